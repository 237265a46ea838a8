using Headroom.Market;

namespace Headroom.Audit.Bills;

/// <summary>One product over a meter interval, in mean MW and in dollars.</summary>
internal sealed class ReservePool(string product)
{
    public string Product => product;

    public double HeldMw { get; set; }

    public double BoughtMw { get; set; }

    /// <summary>What is needed of it beyond the products that stand in for it.</summary>
    public double OwnNeedMw { get; set; }

    public double Cost { get; set; }

    /// <summary>By coordinator.</summary>
    public Dictionary<string, double> SelfProvidedMw { get; } = [];
}

/// <summary>Each product's cost is recovered from net obligations at one user rate.</summary>
internal static class ObligationLines
{
    /// <summary>Less than this is neither passed on nor left behind.</summary>
    private const double RoundingMw = 1e-4;

    /// <param name="obligationsMw">Coordinator → its part of a product, before self-provision. A negative one is a credit.</param>
    /// <returns>Product → user rate.</returns>
    public static Dictionary<string, double> Add(
        IntervalBill bill, SettlementStage stage, Func<ReservePool, Dictionary<string, double>> obligationsMw)
    {
        var userRates = new Dictionary<string, double>();
        foreach (var pool in Pools(bill))
        {
            double NetMwh(string coordinator, double mw)
            {
                var failedMw = bill.FailedSelfProvisionMw.GetValueOrDefault((coordinator, pool.Product));
                var creditMw = Math.Min(mw, pool.SelfProvidedMw.GetValueOrDefault(coordinator) - failedMw);
                return (mw - Math.Max(0, creditMw)) * bill.When.Hours;
            }

            var net = obligationsMw(pool).ToDictionary(owed => owed.Key, owed => NetMwh(owed.Key, owed.Value));
            var goesByDemand = net.Values.Sum() < DueLines.NoMwh && Math.Abs(pool.Cost) >= DueLines.HalfACent;
            var key = LineKey.For("", Charges.ReserveObligation, stage, bill.When) with { Product = pool.Product };
            userRates[pool.Product] = bill.Due.Share(key, pool.Cost, goesByDemand ? bill.Demand : net);
        }

        return userRates;
    }

    /// <summary>After the last market, and once MW that were bought in place of a worse product have passed to it.</summary>
    private static List<ReservePool> Pools(IntervalBill bill)
    {
        var periods = bill.Interval.Periods;
        List<ReservePool> pools =
        [
            .. periods.SelectMany(market => market.Case.Products).Select(product => product.Id).Distinct()
                .Select(id => new ReservePool(id) { Cost = bill.ReserveCosts.GetValueOrDefault(id) }),
        ];
        var poolOf = pools.ToDictionary(pool => pool.Product);
        var needs = periods.ToDictionary(market => market, market => new ProductNeeds(market.Case, market.T));
        foreach (var (when, last) in bill.Interval.Stretches)
        {
            var weight = when.Hours / bill.When.Hours;
            foreach (var held in last.Reserves.SelectMany(own => own))
            {
                var pool = poolOf[held.Product];
                pool.HeldMw += weight * held.Mw;
                pool.BoughtMw += weight * held.SoldMw;
                pool.SelfProvidedMw.Accrue(held.Resource.Coordinator, weight * held.SelfProvidedMw);
            }

            foreach (var pool in pools)
            {
                var market = last.Markets.LastOrDefault(each => each.Trades(pool.Product));
                pool.OwnNeedMw += market is null ? 0 : weight * needs[market].OwnMw(pool.Product);
            }
        }

        foreach (var pool in pools)
        {
            foreach (var better in needs[periods.Last(market => market.Trades(pool.Product))].StandIns(pool.Product))
            {
                Pass(poolOf[better], pool);
            }
        }

        return pools;
    }

    /// <summary>A product that holds less than its own need takes what a better one bought beyond its own, at its mean price.</summary>
    private static void Pass(ReservePool giver, ReservePool taker)
    {
        var mw = Math.Min(taker.OwnNeedMw - taker.HeldMw, Math.Min(giver.HeldMw - giver.OwnNeedMw, giver.BoughtMw));
        if (mw <= RoundingMw)
        {
            return;
        }

        mw = giver.BoughtMw - mw < RoundingMw ? giver.BoughtMw : mw;
        var cost = giver.Cost * mw / giver.BoughtMw;
        foreach (var (pool, sign) in new[] { (giver, -1), (taker, 1) })
        {
            pool.HeldMw += sign * mw;
            pool.BoughtMw += sign * mw;
            pool.Cost += sign * cost;
        }
    }
}
