namespace Headroom.Grains;

/// <summary>
/// The time by which gates close. It never goes back. A simulation runs it fast, while Orleans keeps its own timers on the real clock.
/// </summary>
/// <remarks>
/// The system clock is checked against the monotonic one, which no one can set. If it jumps, market time goes on by the monotonic clock
/// until the system clock comes back or staff accept the jump. Any other provider is driven on purpose, and may take steps of any size.
/// </remarks>
public sealed class MarketClock
{
    /// <summary>Well above what time synchronisation corrects in one step, and well below a real-time interval.</summary>
    private static readonly TimeSpan LargestStep = TimeSpan.FromSeconds(30);

    private readonly Lock guard = new();
    private readonly TimeProvider time;
    private readonly DateTimeOffset started;

    /// <summary>The last reading that was believed, and the monotonic clock's at that moment.</summary>
    private (DateTimeOffset Time, long Timestamp) believed;
    private DateTimeOffset latest;

    public MarketClock(TimeProvider time)
    {
        this.time = time;
        IsSystemClock = time == TimeProvider.System;
        started = time.GetUtcNow();
        believed = (started, time.GetTimestamp());
    }

    public DateTimeOffset Now => Read().MarketTime;

    /// <summary>Tests set it, to stand a clock of their own in for the system's.</summary>
    internal bool IsSystemClock { get; init; }

    public ClockReading Read()
    {
        lock (guard)
        {
            var shown = (Time: time.GetUtcNow(), Timestamp: time.GetTimestamp());
            var steady = believed.Time + time.GetElapsedTime(believed.Timestamp, shown.Timestamp);
            var jumped = IsSystemClock && (shown.Time - steady).Duration() > LargestStep;
            believed = jumped ? believed : shown;
            var now = jumped ? steady : shown.Time;
            latest = now > latest ? now : latest;
            return new ClockReading(latest, shown.Time, jumped ? Math.Round((shown.Time - steady).TotalSeconds) : null);
        }
    }

    /// <summary>
    /// What ended by this moment can no longer be acted on. A driven clock's steps stand for time that the market lives through, so on
    /// such a clock only what ended before the server started is past.
    /// </summary>
    internal DateTimeOffset Present(DateTimeOffset now) => IsSystemClock ? now : started;

    /// <summary>Takes up from other processes. A system clock that is well off from theirs has jumped.</summary>
    /// <param name="reached">How far market time has got.</param>
    /// <param name="expected">What their clocks show by now, if that is known.</param>
    internal void ResumeFrom(DateTimeOffset reached, DateTimeOffset? expected)
    {
        lock (guard)
        {
            var shown = time.GetUtcNow();
            latest = reached > latest ? reached : latest;
            believed = (expected ?? (reached > shown ? reached : shown), time.GetTimestamp());
        }
    }

    /// <summary>Believes the system clock again. If that is behind, market time stands still until it has caught up.</summary>
    internal void AcceptJump()
    {
        lock (guard)
        {
            believed = (time.GetUtcNow(), time.GetTimestamp());
        }
    }

    internal ITimer Alarm(Action ring) => time.CreateTimer(_ => ring(), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
}

/// <summary>One silo's clocks.</summary>
/// <param name="JumpSeconds">How far the system clock has jumped, forward if positive. While it is set, this silo's gates are
/// stopped.</param>
public sealed record ClockReading(DateTimeOffset MarketTime, DateTimeOffset SystemTime, double? JumpSeconds = null);
