using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>
/// Who pays for the units that the reliability pass added: first those who left the day-ahead market short, and then all demand.
/// docs/reliability-commitment.md states the rule.
/// </summary>
internal sealed class ReliabilityCost
{
    private readonly List<(Interval When, Dictionary<string, double> ShortMwh, Demand Demand)> windows = [];

    /// <summary>The capacity that was added, times its hours.</summary>
    private double addedMwh;

    public static bool IsAdded(ClearedPeriod cleared, string resource) =>
        cleared.Timeframe == Timeframe.DayAhead && cleared.Result.Resources.GetValueOrDefault(resource)?.ReliabilityCommitted == true;

    /// <summary>Takes in the next window of the day.</summary>
    public void Add(MeterWindow window, IReadOnlyList<Metered> meters, Demand demand)
    {
        var dayAhead = window.Periods.Where(cleared => cleared.Timeframe == Timeframe.DayAhead).ToList();
        var mwh = dayAhead.Sum(cleared =>
            cleared.When.Hours * cleared.Case.Resources.Where(unit => IsAdded(cleared, unit.Id)).Sum(unit => unit.MaxMw[cleared.Period]));
        if (mwh > 0)
        {
            addedMwh += mwh;
            windows.Add((window.When, ShortMwh(dayAhead, meters), demand));
        }
    }

    /// <param name="cost">The part of the day's make-whole payments that arose in the time that was added.</param>
    public void Recover(decimal cost, Pool pool, Interval day, Demand dayDemand)
    {
        if (cost == 0)
        {
            return;
        }

        // rate = cost ÷ max(MWh added, Σ MWh short)
        var sharedMwh = Math.Max(addedMwh, windows.Sum(window => window.ShortMwh.Values.Sum()));
        var rate = sharedMwh < Negligible.Mwh ? 0 : (double)cost / sharedMwh;
        foreach (var (when, shortMwh, demand) in windows)
        {
            foreach (var (coordinator, mwh) in shortMwh.OrderBy(own => own.Key, StringComparer.Ordinal))
            {
                var item = Item.For(coordinator, Charges.UnderScheduling, SettlementStage.Meter, when);
                cost += pool.Add(item with { Estimated = demand.IsEstimated(coordinator) }, -mwh, rate);
            }
        }

        if (Cents.Nearest(cost) != 0)
        {
            pool.Share(cost, dayDemand.Mwh, dayDemand, Item.Shared(Charges.ReliabilityUplift, SettlementStage.Day, day));
        }
    }

    /// <summary>Coordinator → what its demand drew beyond its day-ahead schedules, plus its net virtual supply.</summary>
    private static Dictionary<string, double> ShortMwh(List<ClearedPeriod> dayAhead, IReadOnlyList<Metered> meters)
    {
        var scheduled = dayAhead.SelectMany(cleared => cleared.Positions.Values, (cleared, position) =>
            (Position: position, Mwh: position.InjectionMw * cleared.When.Hours));
        var drawn = meters.Select(meter => (meter.Position, Mwh: -meter.ActualMw * meter.When.Hours));
        return scheduled.Concat(drawn).Where(each => each.Position.IsDemand || each.Position.IsVirtual)
            .GroupBy(each => each.Position.Coordinator)
            .ToDictionary(
                own => own.Key,
                own => own.GroupBy(each => each.Position.IsVirtual).Sum(kind => Math.Max(0, kind.Sum(each => each.Mwh))));
    }
}
