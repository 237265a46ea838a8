namespace Headroom.Operations;

/// <summary>A stretch of downtime in which the calendar's hour-ahead and real-time runs never opened.</summary>
public sealed record MissedRuns(DateTimeOffset Start, DateTimeOffset End, int Count)
{
    public Notice ToNotice() => new(
        $"The market was down, and {Count} runs from {Start:u} to {End:u} did not open. The schedules of the markets before them stand.");

    public Alert ToAlert() => new(AlertKinds.Downtime, $"{Start:u}", ToNotice().Text);

    /// <summary>Takes in one more run, which may start earlier than the last, since timeframes open at different notice.</summary>
    internal static MissedRuns With(MissedRuns? missed, Run run) => new(
        missed?.Start < run.Start ? missed.Start : run.Start,
        missed?.End > run.Lapses() ? missed.End : run.Lapses(),
        (missed?.Count ?? 0) + 1);
}
