using Headroom.Audit.Resources;

namespace Headroom.Audit.Money;

/// <summary>A unit that the operator committed is paid what the market left of its offered cost.</summary>
internal static class MakeWhole
{
    /// <param name="revenue">Period → what the market paid it.</param>
    public static double Owed(ResourceSchedule schedule, double hours, Func<int, double> revenue)
    {
        var periods = schedule.Awards.Length;
        int[] counted = [.. Enumerable.Range(0, periods).Where(t => !IsSelfCommitted(schedule, t))];
        if (schedule.Resource.Commitment is not { MustRun: false } || !counted.Any(schedule.Online))
        {
            return 0;
        }

        bool IsOperatorsRun(int start) =>
            !Enumerable.Range(start, periods - start).TakeWhile(schedule.Online).Any(t => IsSelfCommitted(schedule, t));
        var starts = counted.Where(t => schedule.Starts(t) && IsOperatorsRun(t)).Sum(schedule.StartupCost);
        return Math.Max(0, starts + counted.Sum(t => schedule.CostPerHour(t) * hours - revenue(t)));
    }

    private static bool IsSelfCommitted(ResourceSchedule schedule, int t) =>
        schedule.Online(t)
        && schedule.Resource.Commitment?.FixedOnline?[t] != true
        && (schedule.Resource.SelfScheduleMw[t] > 0
        || schedule.Holdings.Any(holding => holding.Awards[t].SelfProvidedMw > 0 && !holding.CanBeOffline));
}
