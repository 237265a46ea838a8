using Headroom.Market;
using NodaTime;

namespace Headroom.Formats;

/// <summary>Turns the times in a meter file into instants, through both changes of the clocks.</summary>
internal sealed class MeterClock(string? timeZone)
{
    private readonly DateTimeZone? zone = timeZone is null ? null : DateTimeZoneProviders.Tzdb.GetZoneOrNull(timeZone)
        ?? throw new InputException("time zone", $"'{timeZone}' is not an IANA time zone such as 'Europe/Madrid'.");

    private readonly HashSet<LocalDate> changes = [];
    private readonly TimeSpelling spelling = new();
    private (string Text, string Date, DateTime Time) latest;

    /// <summary>The days on which a local time came twice, or an hour was skipped, between one reading and the next.</summary>
    public IEnumerable<DateOnly> ClockChanges => changes.Order().Select(day => day.ToDateOnly());

    /// <summary>Looks ahead through the file's dates, to learn how it writes them.</summary>
    public void Learn(IEnumerable<string?> texts) => spelling.Learn(texts.OfType<string>());

    /// <param name="date">From a column of its own, or empty.</param>
    /// <param name="near">The same meter's time before. A local time that comes twice is the one nearer to it.</param>
    /// <param name="field">Names the cell in an error.</param>
    public DateTimeOffset Read(string text, string date, DateTimeOffset? near, Func<string> field)
    {
        if (text != latest.Text || date != latest.Date)
        {
            latest = (text, date, Parse(text, date, field));
        }

        var time = latest.Time;
        if (time.Kind == DateTimeKind.Utc || zone is null)
        {
            var instant = new DateTimeOffset(time.Ticks, TimeSpan.Zero);
            return time.Kind != DateTimeKind.Utc && (near - instant)?.TotalMinutes is > 55 and < 60
                ? throw new InputException(field(), $"'{text}' goes back an hour, as when the clocks change. Give the time zone.")
                : instant;
        }

        var mapping = zone.MapLocal(LocalDateTime.FromDateTime(time));
        if (mapping.Count == 0)
        {
            throw new InputException(field(), $"'{text}' does not exist in {zone.Id}: the clocks skip it.");
        }

        var (first, last) = (mapping.First().ToDateTimeOffset(), mapping.Last().ToDateTimeOffset());
        var chosen = near is { } before && (last - before).Duration() < (first - before).Duration() ? last : first;
        if (near?.Offset is { } offset && offset != chosen.Offset)
        {
            changes.Add(mapping.LocalDateTime.Date);
        }

        return chosen;
    }

    private DateTime Parse(string text, string date, Func<string> field)
    {
        try
        {
            return spelling.Read(text, date);
        }
        catch (FormatException error)
        {
            var shown = TimeSpelling.IsTimeOfDay(text) ? $"{date} {text}".Trim() : text;
            throw new InputException(field(), $"'{shown[..Math.Min(shown.Length, 60)]}' {error.Message}");
        }
    }
}
