namespace Headroom.Operations;

/// <summary>The last resort of real time: what an earlier run said about the same moment.</summary>
public static class AdvisoryDispatch
{
    /// <summary>No run that began longer before an interval than the longest day reaches it.</summary>
    public static readonly TimeSpan LookBack = TimeSpan.FromHours(25);

    /// <summary>The latest real-time run that looked this far ahead, or else the hour-ahead or the day-ahead run.</summary>
    /// <param name="finished">In order of start.</param>
    /// <returns>Null if there is none, or if the run is not of real time.</returns>
    public static Run? Source(Run run, IEnumerable<RunReport> finished) => run.Timeframe != Timeframe.RealTime ? null : finished
        .Where(report => report is { State: RunState.Settled, Fallback: not Fallback.AdvisoryDispatch })
        .Select(report => report.Run)
        .Where(earlier => earlier.Start <= run.Start && earlier.End() > run.Start)
        .OrderBy(earlier => earlier.Rank())
        .LastOrDefault();

    public static RunResult From(Run source, MarketResult result, Run run, IReadOnlyList<string> findings)
    {
        var period = source.Throughout(result).PeriodAt(run.Start);
        var advice = new MarketResult
        {
            Status = result.Status,
            Cost = 0,
            Bound = 0,
            Rules = result.Rules,
            Periods = [result.Periods[period]],
        };
        return new RunResult(advice, Fallback.AdvisoryDispatch, findings) { Advice = new AdvisoryPeriod(source, period) };
    }
}
