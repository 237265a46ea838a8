namespace Headroom.Operations;

/// <summary>
/// The operator calls the deviation market after an intraday session: a run for each period that no later session clears, all with one
/// gate (Forum, "Deviation market").
/// </summary>
/// <param name="Runs">In order of start, and at least one.</param>
public sealed record DeviationCall(IReadOnlyList<Run> Runs)
{
    /// <summary>The call that follows by itself from a run that has finished. Null if none does.</summary>
    public static DeviationCall? After(Rulebook rulebook, RunReport report) =>
        report is { State: RunState.Settled, ExpectedDeviationMw: { } mw, PublishedAt: { } published }
        && mw > rulebook.Intraday?.DeviationMarket?.ThresholdMw
            ? Of(rulebook, report.Run, published)
            : null;

    /// <summary>The same, unless it has been made already.</summary>
    public static DeviationCall? After(MarketState market, RunReport report) =>
        After(market.Register.RulebookOn(report.Run.Day), report) is { } call && !HasBeenMade(market, report.Run) ? call : null;

    /// <summary>The call that staff make, whatever deviation the session left. Null if it has been made already.</summary>
    public static DeviationCall? ByStaff(MarketState market, RunReport report, DateTimeOffset now)
    {
        var session = report.Run;
        var rulebook = market.Register.RulebookOn(session.Day);
        if (session.Session is not { IsDeviationMarket: false } || rulebook.Intraday?.DeviationMarket is null)
        {
            throw new RefusalException(Refusal.WrongState, $"Run '{session.Id}' is not a session that a deviation market may follow.");
        }

        if (!report.IsFinished())
        {
            throw new RefusalException(Refusal.WrongState, $"Session '{session.Id}' has not finished, so its schedules may yet change.");
        }

        return Of(rulebook, session, now) is not { } call
            ? throw new RefusalException(
                Refusal.WrongState, $"Real time or a later session clears all the time of '{session.Id}' that there is time to offer for.")
            : HasBeenMade(market, session) ? null : call;
    }

    /// <summary>The mean of |forecast − scheduled load|, over the periods that a session leaves to its deviation market.</summary>
    /// <returns>Null for a run that no deviation market can follow.</returns>
    internal static double? ExpectedMw(Run run, Rulebook rulebook, IReadOnlyList<Load> scheduled, IReadOnlyList<Load> forecast)
    {
        if (run.Session is not { IsDeviationMarket: false } || rulebook.Intraday?.DeviationMarket is null)
        {
            return null;
        }

        double SizeMw(int t) => Math.Abs(forecast.Sum(load => load.Mw[t]) - scheduled.Sum(load => load.Mw[t]));
        return Horizon(run, rulebook).ToList() is [_, ..] periods ? Math.Round(periods.Average(SizeMw), 6) : null;
    }

    public string NoticeKey() => $"{Runs[0].Id}/called/{Runs[0].Gate:O}";

    public Notice ToNotice() => new(
        $"The deviation market is called for {Runs[0].Start:u} to {Runs[^1].End():u}. "
            + $"Generators may offer until {Runs[0].Gate:u} to its runs: {string.Join(", ", Runs.Select(run => run.Id))}.",
        Runs[0].Id);

    private static IntradaySession Following(Run session) => session.Session! with { IsDeviationMarket = true };

    private static bool HasBeenMade(MarketState market, Run session) => market.Calendar.HasOpened(Following(session), session.Day);

    private static DeviationCall? Of(Rulebook rulebook, Run session, DateTimeOffset called)
    {
        var gate = called.AddMinutes(rulebook.Intraday!.DeviationMarket!.OfferMinutes);
        var realTimeGate = TimeSpan.FromMinutes(rulebook.RealTime?.GateMinutes ?? 0);
        List<Run> runs =
        [
            .. from start in Horizon(session, rulebook).Select(session.StartOf)
               where gate < start - realTimeGate
               select new Run(Timeframe.HourAhead, start, Periods: 1, session.PeriodMinutes, BindingPeriods: 1, gate, session.Day)
               {
                   Session = Following(session),
               },
        ];
        return runs.Count == 0 ? null : new DeviationCall(runs);
    }

    /// <summary>A session's periods up to the start of the next.</summary>
    private static IEnumerable<int> Horizon(Run session, Rulebook rulebook)
    {
        var next = rulebook.Runs(session.Day).Where(run => run.Session?.Number > session.Session!.Number)
            .Select(run => run.Start).Append(session.BindingEnd()).Min();
        return Enumerable.Range(0, session.BindingPeriods).Where(t => session.StartOf(t + 1) <= next);
    }
}
