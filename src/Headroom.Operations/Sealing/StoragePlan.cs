namespace Headroom.Operations;

/// <summary>
/// A run that sees only a short way ahead would empty a store. So it must end at the level that day-ahead planned, or above.
/// </summary>
internal static class StoragePlan
{
    /// <summary>Of what the store could take in, the share that the plan may ask for, which leaves it room to hold reserve.</summary>
    private const double Reach = 0.9;

    public static Resource Apply(Run run, Resource resource, IReadOnlyList<Timed<ResourceSchedule>> plan)
    {
        var storage = resource.Storage!;
        var hours = run.PeriodMinutes / 60;
        var periods = Enumerable.Range(0, run.Periods);
        var initial = Math.Clamp(storage.InitialMwh, 0, periods.Max(t => storage.MaxMwh[t]));
        if (run.Timeframe == Timeframe.DayAhead)
        {
            return resource with { Storage = storage with { InitialMwh = initial } };
        }

        var dayAhead = plan.Where(schedule => schedule.Value.Timeframe == Timeframe.DayAhead).ToList();
        var planned =
            periods.Select(t => InitialConditions.Scheduled(dayAhead, run.StartOf(t + 1))?.StoredMwh).LastOrDefault(mwh => mwh is not null);
        double Intake(int t) => Reach * hours * ((storage.MaxChargeMw[t] * storage.ChargeEfficiency[t]) + storage.InflowMw[t]);
        var reachable = periods.Aggregate(
            initial, (mwh, t) => Math.Min(storage.MaxMwh[t], (mwh * Math.Pow(1 - storage.LossPerHour[t], hours)) + Intake(t)));
        var final = planned is { } level ? Math.Clamp(level, 0, reachable) : default(double?);
        return resource with { Storage = storage with { InitialMwh = initial, FinalMinMwh = final, FinalMaxMwh = null } };
    }
}
