namespace Headroom.Operations;

/// <summary>
/// A value that applies from one instant up to another. Its lists have a figure for each period from <paramref name="Start"/>, and their
/// last figure holds from then on.
/// </summary>
public sealed record Timed<T>(T Value, DateTimeOffset Start, DateTimeOffset End, double PeriodMinutes = 60)
{
    public bool Covers(DateTimeOffset instant) => Start <= instant && instant < End;

    public bool Overlaps(DateTimeOffset start, DateTimeOffset end) => Start < end && start < End;

    public int PeriodAt(DateTimeOffset instant) =>
        (int)Math.Clamp((instant - Start).Ticks / TimeSpan.FromMinutes(PeriodMinutes).Ticks, 0, int.MaxValue);

    public Timed<TOther> With<TOther>(TOther value) => new(value, Start, End, PeriodMinutes);
}
