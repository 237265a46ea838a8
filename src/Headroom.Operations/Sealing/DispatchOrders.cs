namespace Headroom.Operations;

/// <summary>Fixes a unit's output in the periods in which staff dispatch it by hand.</summary>
internal static class DispatchOrders
{
    /// <param name="orders">Latest first.</param>
    public static Resource Apply(Run run, Resource unit, IReadOnlyList<ManualDispatch> orders, IReadOnlyList<ResourceOutage> outages)
    {
        if (!orders.Any(order => order.Overlaps(run.Start, run.End())))
        {
            return unit;
        }

        // What it can have reached by each period, from its initial output and then from each fixed one.
        var fixedMw = new double?[run.Periods];
        var starts = unit.InitialHours() < 0;
        var lowestMw = starts ? 0 : unit.InitialMw ?? double.NegativeInfinity;
        var highestMw = starts ? 0 : unit.InitialMw ?? double.PositiveInfinity;
        for (var t = 0; t < run.Periods; t++)
        {
            lowestMw -= unit.RampDown(t) * run.PeriodMinutes;
            highestMw = starts ? unit.StartupLimitMw(t, run.PeriodMinutes) : highestMw + (unit.RampUp(t) * run.PeriodMinutes);
            starts = unit.Commitment?.FixedOnline?[t] == false;
            if (!starts && orders.FirstOrDefault(order => order.Overlaps(run.StartOf(t), run.StartOf(t + 1))) is { } order)
            {
                var reachedMw = Math.Max(lowestMw, Math.Min(order.Mw, highestMw));
                fixedMw[t] = lowestMw = highestMw = Math.Min(reachedMw, ResourceOutage.LimitMw(outages, run, t));
            }
        }

        Series Fixed(Series otherwise) => Series.From(run.Periods, t => fixedMw[t] ?? otherwise[t]);
        var maxMw = Fixed(unit.MaxMw);
        var last = unit.Energy is [.., var step] ? step : new EnergyStep { UpToMw = 0, Price = 0 };
        return unit with
        {
            MinMw = Fixed(unit.MinMw),
            MaxMw = maxMw,
            SelfScheduleMw = Series.From(run.Periods, t => Math.Min(unit.SelfScheduleMw[t], Math.Max(0, maxMw[t]))),
            MaxEnergyMwh = null,

            // MW beyond its offer are priced as its last.
            Energy = [.. unit.Energy.SkipLast(1), last with { UpToMw = Series.From(run.Periods, t => Math.Max(last.UpToMw[t], maxMw[t])) }],
        };
    }
}
