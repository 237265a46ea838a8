using System.Text.Json.Serialization;

namespace Headroom.Operations;

[JsonConverter(typeof(JsonStringEnumConverter<RightHours>))]
public enum RightHours
{
    [JsonStringEnumMemberName("all")]
    All,

    [JsonStringEnumMemberName("on-peak")]
    OnPeak,

    [JsonStringEnumMemberName("off-peak")]
    OffPeak,
}

[JsonConverter(typeof(JsonStringEnumConverter<RightsState>))]
public enum RightsState
{
    [JsonStringEnumMemberName("open")]
    Open,

    /// <summary>It takes no more bids, and is being cleared or waits for an earlier auction.</summary>
    [JsonStringEnumMemberName("closed")]
    Closed,

    /// <summary>It has no result that passes the audit, and waits for staff.</summary>
    [JsonStringEnumMemberName("held")]
    Held,

    [JsonStringEnumMemberName("issued")]
    Issued,

    [JsonStringEnumMemberName("cancelled")]
    Cancelled,
}

/// <summary>The trading days, both included, and the hours of each in which a right pays.</summary>
public sealed record RightsTerm(DateOnly FirstDay, DateOnly LastDay, RightHours Hours = RightHours.All)
{
    /// <summary>The last day of the shortest term that begins on a day.</summary>
    public static DateOnly MonthFrom(DateOnly firstDay) => firstDay.AddMonths(1).AddDays(-1);

    public IEnumerable<DateOnly> Days() =>
        Enumerable.Range(0, Math.Max(0, LastDay.DayNumber - FirstDay.DayNumber + 1)).Select(FirstDay.AddDays);
}

/// <summary>What staff state when they open an auction.</summary>
/// <param name="Gate">When bids close. It is no later than the day-ahead gate of the term's first day.</param>
/// <param name="LimitShare">The share of each limit that is for sale.</param>
public sealed record RightsOffering(RightsTerm Term, DateTimeOffset Gate, double LimitShare = 1);

/// <summary>An auction of rights, or an allotment by staff.</summary>
/// <param name="Rules">The rulebook's when it was entered, so that no amendment changes the hours of a right that has been sold.</param>
public sealed record RightsIssue(string Id, RightsTerm Term, RightsRules Rules, RightsState State)
{
    /// <summary>Joins an issue's id and a bid's into that of their right, so neither may hold it.</summary>
    public const char Separator = ':';

    /// <summary>Null for an allotment.</summary>
    public DateTimeOffset? Gate { get; init; }

    public double LimitShare { get; init; } = 1;

    /// <summary>Where staff have ended its rights early, their last day. The day before its first voids them.</summary>
    public DateOnly? EndedOn { get; init; }

    /// <summary>Why it is held.</summary>
    public IReadOnlyList<string> Findings { get; init; } = [];

    /// <summary>The coordinators whose bids staff left out, when they had it cleared again.</summary>
    public IReadOnlyList<string> LeftOut { get; init; } = [];

    /// <summary>Of its latest change, among all changes to the market's rights.</summary>
    public long Revision { get; init; }

    /// <summary>Set until coordinators have been told of that change: the first day whose bill it may alter.</summary>
    public DateOnly? UnannouncedFrom { get; init; }

    /// <summary>The days on which its rights pay, once they are issued.</summary>
    public RightsTerm InForce() => Term with { LastDay = EndedOn ?? Term.LastDay };

    /// <summary>Its bids no longer stand: they have become rights, or nothing.</summary>
    public bool IsOver() => State is RightsState.Issued or RightsState.Cancelled;

    public bool PaysBetween(DateOnly first, DateOnly last) =>
        State == RightsState.Issued && Term.FirstDay <= last && first <= InForce().LastDay && Term.FirstDay <= InForce().LastDay;

    /// <param name="hour">By the local clock.</param>
    internal bool Includes(DateOnly day, int hour)
    {
        var isPeak = hour >= Rules.PeakStartHour && hour < Rules.PeakEndHour
            && DaysSinceMonday(day) < Rules.PeakDaysPerWeek && !Rules.Holidays.Contains(day);
        return day >= Term.FirstDay && day <= (EndedOn ?? Term.LastDay)
            && (Term.Hours == RightHours.All || isPeak == (Term.Hours == RightHours.OnPeak));
    }

    /// <summary>Every day and local hour in which it pays.</summary>
    internal IEnumerable<(DateOnly Day, int Hour)> LocalHours() =>
        InForce().Days().SelectMany(day => Enumerable.Range(0, 24).Where(hour => Includes(day, hour)), (day, hour) => (day, hour));

    internal bool Overlaps(RightsIssue other) =>
        Id != other.Id && Term.FirstDay <= other.Term.LastDay && LocalHours().Any(at => other.Includes(at.Day, at.Hour));

    /// <summary>How long it pays on a day, which the change of the clocks can make an hour more or less.</summary>
    internal double HoursOn(Rulebook calendar, DateOnly day) =>
        HoursOf(calendar, day).Where(hour => Includes(day, hour.Local)).Sum(hour => (hour.End - hour.Start).TotalHours);

    /// <summary>A trading day's hours, each with what the local clock shows.</summary>
    internal static IEnumerable<(DateTimeOffset Start, DateTimeOffset End, int Local)> HoursOf(Rulebook calendar, DateOnly date)
    {
        var day = calendar.Day(date);
        for (var start = day.Start; start < day.End; start = start.AddHours(1))
        {
            yield return (start, new[] { start.AddHours(1), day.End }.Min(), calendar.LocalTime(start).Hour);
        }
    }

    private static int DaysSinceMonday(DateOnly day) => ((int)day.DayOfWeek + 6) % 7;
}
