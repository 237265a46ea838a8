using Headroom.Market;
using Headroom.Market.Passes;

namespace Headroom.Settlement;

/// <summary>A stretch of time in which no market's period begins or ends.</summary>
/// <param name="Last">The period of the last market that cleared it.</param>
internal sealed record Segment(Interval When, ClearedPeriod Last)
{
    /// <summary>The last period that coordinators scheduled for themselves: the others see only a forecast of their loads.</summary>
    public ClearedPeriod? Scheduled => Last.AndEarlier().FirstOrDefault(cleared => !cleared.ServesForecast);
}

/// <summary>An interval over which meters and obligations are settled, as a rule an hour.</summary>
/// <param name="Periods">The periods within it, market by market and then in order of time.</param>
internal sealed record MeterWindow(Interval When, IReadOnlyList<ClearedPeriod> Periods, IReadOnlyList<Segment> Segments)
{
    public bool IsSafeguarded => Periods[0].IsSafeguarded;

    /// <summary>Lays the binding periods of runs over one another. A window that no run covers is left out.</summary>
    public static IEnumerable<MeterWindow> Of(
        IEnumerable<ClearedRun> runs, Interval day, TimeSpan length, IReadOnlyList<PriceCorrection> corrections)
    {
        var periods = runs.SelectMany(BindingPeriod.Of).Where(period => period.When.Overlaps(day))
            .OrderBy(period => period.Rank).ThenBy(period => period.When.Start).ToList();
        var isSafeguarded = periods.Exists(period => period.Run.Case.Settlement is not null);
        var windows = from period in periods
                      from when in day.Split(length, touching: period.When)
                      group period by when;
        foreach (var window in windows.OrderBy(window => window.Key.Start))
        {
            var when = window.Key;
            var laid = new List<ClearedPeriod>();
            foreach (var period in window)
            {
                foreach (var piece in period.When.Within(when).CutAt(Boundaries(laid)).ToList())
                {
                    var before = laid.FindLast(cleared => cleared.When.Overlaps(piece));
                    laid.Add(before?.Rank != period.Rank
                        ? new ClearedPeriod(period, piece, before, corrections, isSafeguarded)
                        : throw new InputException(
                            "runs", $"the {before.Timeframe} period from {piece.Start:u} to {piece.End:u} is cleared twice"));
                }
            }

            yield return new MeterWindow(when, laid, [.. Cut(when, laid)]);
        }
    }

    /// <summary>The mean of a figure over the window, with 0 wherever no market ran.</summary>
    public double Mean(Func<Segment, double> figure) => Segments.Sum(segment => figure(segment) * segment.When.Hours) / When.Hours;

    private static IEnumerable<DateTimeOffset> Boundaries(List<ClearedPeriod> laid) =>
        laid.SelectMany(cleared => new[] { cleared.When.Start, cleared.When.End });

    private static IEnumerable<Segment> Cut(Interval when, List<ClearedPeriod> laid) =>
        from piece in when.CutAt(Boundaries(laid))
        let last = laid.FindLast(cleared => cleared.When.Contains(piece.Start))
        where last is not null
        select new Segment(piece, last);
}

/// <summary>A period of a run that is settled.</summary>
/// <param name="OwnerTimes">Resource → whose time it is, worked out once for all the run's periods.</param>
internal sealed record BindingPeriod(ClearedRun Run, int Index, Interval When, Dictionary<string, OwnerTime> OwnerTimes)
{
    public int Rank => IntradaySession.Rank(Run.Timeframe, Run.Session);

    public static IEnumerable<BindingPeriod> Of(ClearedRun run)
    {
        run = run with { Case = MitigatedOffers.AsCleared(run.Case, run.Result) };
        var length = TimeSpan.FromMinutes(run.Case.PeriodMinutes);
        DateTimeOffset At(int period) => run.Start.ToUniversalTime().AddTicks(length.Ticks * period);
        var count = run.BindingPeriods ?? (run.Timeframe == Timeframe.DayAhead ? run.Case.Periods - run.FirstBindingPeriod : 1);
        var ownerTimes = new Dictionary<string, OwnerTime>();
        return Enumerable.Range(run.FirstBindingPeriod, count)
            .Select(period => new BindingPeriod(run, period, new Interval(At(period), At(period + 1)), ownerTimes));
    }
}
