using Headroom.Market;

namespace Headroom.Audit.Bills;

/// <summary>
/// The make-whole of added units falls on load that scheduled less than it drew and on net virtual supply, up to their share of the
/// capacity added, and the rest on all demand.
/// </summary>
internal sealed class ReliabilityLines
{
    private readonly Dictionary<TimeRange, Dictionary<string, double>> shortMwh = [];
    private double addedMwh;

    public static bool IsAdded(MarketPeriod market, string resource) => market.Run.Timeframe == Timeframe.DayAhead
        && market.Result.Resources.TryGetValue(resource, out var award) && award.ReliabilityCommitted == true;

    public void TakeIn(IntervalBill bill)
    {
        var loadMwh = new Dictionary<string, double>();
        var virtualMwh = new Dictionary<string, double>();
        var before = addedMwh;
        foreach (var market in bill.Interval.Periods.Where(each => each.Run.Timeframe == Timeframe.DayAhead))
        {
            foreach (var scheduled in market.Energy.Values)
            {
                addedMwh += scheduled.Resource is { } unit && IsAdded(market, unit.Id) ? unit.MaxMw[market.T] * market.When.Hours : 0;
                if (scheduled.IsVirtual || scheduled.Consumes)
                {
                    (scheduled.IsVirtual ? virtualMwh : loadMwh).Accrue(scheduled.Coordinator, scheduled.Mw * market.When.Hours);
                }
            }
        }

        foreach (var (_, meter) in bill.OwnedMeters.Where(each => each.Value.Owner is { Consumes: true, IsVirtual: false }))
        {
            loadMwh.Accrue(meter.Owner.Coordinator, -meter.ActualMw * bill.When.Hours);
        }

        if (addedMwh > before)
        {
            shortMwh[bill.When] = loadMwh.Keys.Union(virtualMwh.Keys).ToDictionary(
                id => id, id => Math.Max(0, loadMwh.GetValueOrDefault(id)) + Math.Max(0, virtualMwh.GetValueOrDefault(id)));
        }
    }

    /// <param name="demand">Coordinator → MWh over the day.</param>
    public void Add(DueLines due, double cost, TimeRange whole, Dictionary<string, double> demand, double slack)
    {
        var shared = Math.Max(addedMwh, shortMwh.Values.Sum(own => own.Values.Sum()));
        foreach (var (when, own) in shortMwh.Where(each => each.Value.Values.Sum() >= DueLines.NoMwh))
        {
            due.Share(LineKey.For("", Charges.UnderScheduling, SettlementStage.Meter, when), cost * own.Values.Sum() / shared, own, slack);
        }

        if (cost != 0)
        {
            var rest = cost + due.Total(Charges.UnderScheduling);
            var key = LineKey.For("", Charges.ReliabilityUplift, SettlementStage.Day, whole);
            due.Share(key, rest, demand, slack + (shared * DueLines.LastPlace));
        }
    }
}
