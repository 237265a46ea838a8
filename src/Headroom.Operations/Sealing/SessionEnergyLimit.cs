namespace Headroom.Operations;

/// <summary>
/// A limit on energy that was offered for longer than a session holds for what is left of it, or each session would sell it anew.
/// </summary>
internal static class SessionEnergyLimit
{
    /// <param name="offers">Best first.</param>
    public static Resource Apply(
        Run run, Rulebook rulebook, Resource resource, IReadOnlyList<Timed<Resource>> offers, IReadOnlyList<Timed<ResourceSchedule>> plan)
    {
        if (run.Session is null || resource.MaxEnergyMwh is not { } limitMwh)
        {
            return resource;
        }

        var offeredFrom = new[] { offers.First(offer => offer.Covers(run.Start)).Start, rulebook.Day(run.Day).Start }.Max();
        var earlierPeriods = (int)((run.Start - offeredFrom).TotalMinutes / run.PeriodMinutes);
        double ScheduledMw(DateTimeOffset at) =>
            InitialConditions.ScheduleAt(plan, at) is { } schedule ? Math.Max(0, schedule.Value.Mw[schedule.PeriodAt(at)]) : 0;
        double ScheduledMwh(int first, int count) =>
            Enumerable.Range(first, count).Select(run.StartOf).Sum(ScheduledMw) * run.PeriodMinutes / 60;

        // What it is already scheduled for stays within reach, so that the plan can still be kept.
        var leftMwh = Math.Max(limitMwh - ScheduledMwh(-earlierPeriods, earlierPeriods), ScheduledMwh(0, run.Periods));
        return resource with { MaxEnergyMwh = Math.Min(limitMwh, leftMwh) };
    }
}
