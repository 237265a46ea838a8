namespace Headroom.Operations;

/// <summary>Where credit meets a run.</summary>
public static class CreditInRun
{
    /// <summary>Real time takes no virtual bid, and does not wait for a check.</summary>
    public static bool HasGateCheck(Run run) => run.Timeframe != Timeframe.RealTime;

    /// <summary>
    /// Coordinator → its stakes in a result, for those whose positions are kept. Day-ahead that is everyone where the rulebook has
    /// credit, so that a limit which is set later finds what has cleared already.
    /// </summary>
    public static Dictionary<string, Stake[]> Cleared(
        SealedRun sealedRun, MarketResult result, MarketRegister register, CreditAccounts accounts)
    {
        var run = sealedRun.Run;
        var everyone = run.Timeframe == Timeframe.DayAhead && CreditCalendar.RulesOf(register, run.Day) is not null;
        var kept = (everyone ? register.Coordinators.Select(one => one.Id) : accounts.Where(account => account.Checked)).ToList();
        var stakes = kept.Count == 0 ? [] : RunPosition.StakesIn(sealedRun, result, register);
        return kept.ToDictionary(id => id, id => stakes.GetValueOrDefault(id, []));
    }
}
