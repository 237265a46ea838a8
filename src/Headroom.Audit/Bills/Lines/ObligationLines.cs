using Headroom.Market;

namespace Headroom.Audit.Bills;

/// <summary>One period's user rates, by product and by region and product.</summary>
internal sealed record DueRates(Dictionary<string, double> Mean, Dictionary<string, Dictionary<string, double>> ByRegion);

/// <summary>Each product's cost is recovered from net obligations, at one user rate unless regions have their own.</summary>
internal static class ObligationLines
{
    /// <param name="allocate">
    /// From a product and the demand that bears it: each coordinator's part, before trades and self-provision. A negative one is a credit.
    /// </param>
    /// <returns>Product → user rate.</returns>
    public static Dictionary<string, double> Add(
        IntervalBill bill, SettlementStage stage, Func<ReservePool, Dictionary<string, double>, Dictionary<string, double>> allocate)
    {
        var pools = ReservePools.Held(bill, bill.ReserveCosts, _ => true, region: null);
        ReservePools.PassOn(bill, pools, region: null);
        var regional = RegionalObligationLines.For(bill);
        var userRates = new Dictionary<string, double>();
        foreach (var pool in pools)
        {
            var draws = ObligedDemand.Of(bill, pool.Product);
            var demand = draws.ByCoordinator();
            var obligationsMw = allocate(pool, demand);
            var trades = bill.Day.Trades.Where(trade => trade.Product == pool.Product).ToList();
            var creditsMw = pool.SelfProvidedMw.ToDictionary(
                own => own.Key, own => Math.Max(0, own.Value - bill.FailedSelfProvisionMw.GetValueOrDefault((own.Key, pool.Product))));
            var key = LineKey.For("", Charges.ReserveObligation, stage, bill.When) with { Product = pool.Product };
            userRates[pool.Product] = regional?.Add(key, obligationsMw, creditsMw, draws, trades)
                ?? Share(bill, key, pool.Cost, NetMwh(bill, ObligationShares.AfterTrades(bill, obligationsMw, trades), creditsMw), demand);
        }

        return userRates;
    }

    /// <summary>Self-provision takes no obligation below 0.</summary>
    public static Dictionary<string, double> NetMwh(
        IntervalBill bill, Dictionary<string, double> obligationsMw, Dictionary<string, double> creditsMw) => obligationsMw.ToDictionary(
        owed => owed.Key,
        owed => (owed.Value - Math.Max(0, Math.Min(owed.Value, creditsMw.GetValueOrDefault(owed.Key)))) * bill.When.Hours);

    /// <returns>The rate.</returns>
    public static double Share(
        IntervalBill bill, LineKey key, double cost, Dictionary<string, double> netMwh, Dictionary<string, double> demand)
    {
        var goesByDemand = netMwh.Values.Sum() < DueLines.NoMwh && Math.Abs(cost) >= DueLines.HalfACent;
        return bill.Due.Share(key, cost, goesByDemand ? demand : netMwh);
    }
}
