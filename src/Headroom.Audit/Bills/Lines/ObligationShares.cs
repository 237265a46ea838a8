using Headroom.Market;

namespace Headroom.Audit.Bills;

/// <summary>Each coordinator's part of the MW held in a product, under the product's allocation, and what trades do to it.</summary>
internal static class ObligationShares
{
    public static Dictionary<string, double> Of(
        IntervalBill bill, ReservePool pool, Dictionary<string, double> demand, Lazy<CausedNeeds> causation) =>
        bill.Rules.Allocations.GetValueOrDefault(pool.Product) switch
        {
            CostAllocation.Demand => ProRata(pool.HeldMw, demand),
            CostAllocation.Imbalance => ByImbalance(bill, pool, demand),
            var metric => ProRata(pool.HeldMw, causation.Value.Shares(bill.When.Start, metric) ?? demand),
        };

    public static Dictionary<string, double> AfterTrades(IntervalBill bill, Dictionary<string, double> beforeMw, IEnumerable<Trade> trades)
    {
        var obligationsMw = new Dictionary<string, double>(beforeMw);
        var tradedMw = new Dictionary<string, double>();
        foreach (var trade in trades)
        {
            var mw = trade.Mw * bill.When.ShareIn(trade.Start, trade.End);
            tradedMw.Accrue(trade.Seller, mw);
            tradedMw.Accrue(trade.Buyer, -mw);
        }

        // Trades never take an obligation below 0.
        foreach (var (coordinator, mw) in tradedMw)
        {
            var owedMw = obligationsMw.GetValueOrDefault(coordinator);
            obligationsMw[coordinator] = Math.Max(Math.Min(0, owedMw), owedMw + mw);
        }

        return obligationsMw;
    }

    public static Dictionary<string, double> ProRata(double mw, Dictionary<string, double> weights) =>
        weights.Values.Sum() is > 0 and var total ? weights.ToDictionary(each => each.Key, each => mw * each.Value / total) : [];

    /// <summary>The MW that were called go to those who were short of energy, up to their shortfall, and the rest by demand.</summary>
    private static Dictionary<string, double> ByImbalance(IntervalBill bill, ReservePool pool, Dictionary<string, double> demand)
    {
        var shortMw = bill.OwnedMeters.Select(each => each.Value).GroupBy(meter => meter.Owner.Coordinator)
            .ToDictionary(own => own.Key, own => Math.Max(0, -own.Sum(meter => meter.DeviationMw)));
        var instructedMw = bill.Interval.Mean(stretch => stretch.Last.Energy.Values
            .SelectMany(scheduled => ReserveRoom.Called(stretch.Last, scheduled, bill.Rules))
            .Where(called => called.Product == pool.Product)
            .Sum(called => called.Mw));
        var recordedMw = bill.Checks.SelectMany(own => own)
            .Where(check => check.Kind == ReserveCheckKind.Call && check.Product == pool.Product)
            .Sum(call => ReserveRoom.DeliveredMw(call, bill.When));
        var causedMw = Math.Min(Math.Max(instructedMw, recordedMw), Math.Min(pool.HeldMw, shortMw.Values.Sum()));

        var obligationsMw = ProRata(pool.HeldMw - causedMw, demand);
        foreach (var (coordinator, mw) in ProRata(causedMw, shortMw))
        {
            obligationsMw.Accrue(coordinator, mw);
        }

        return obligationsMw;
    }
}
