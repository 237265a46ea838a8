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

/// <summary>The pools of a meter interval, one for each product, over the whole market or a part of it.</summary>
internal static class ReservePools
{
    /// <summary>Less than this is neither passed on nor left behind.</summary>
    public const double RoundingMw = 1e-4;

    /// <summary>As they stand after the last market.</summary>
    /// <param name="costs">Product → what the resources that count were paid.</param>
    /// <param name="region">The one whose requirements alone count. Null is all requirements and zone events.</param>
    public static List<ReservePool> Held(IntervalBill bill, Dictionary<string, double> costs, Func<Resource, bool> counts, string? region)
    {
        var periods = bill.Interval.Periods;
        List<ReservePool> pools =
        [
            .. periods.SelectMany(market => market.Case.Products).Select(product => product.Id).Distinct()
                .Select(id => new ReservePool(id) { Cost = costs.GetValueOrDefault(id) }),
        ];
        var poolOf = pools.ToDictionary(pool => pool.Product);
        var needs = periods.ToDictionary(market => market, market => NeedsOf(market, region));
        foreach (var (when, last) in bill.Interval.Stretches)
        {
            var weight = when.Hours / bill.When.Hours;
            foreach (var held in last.Reserves.SelectMany(own => own).Where(held => counts(held.Resource)))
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

        return pools;
    }

    /// <summary>MW that were bought in place of a worse product pass to it.</summary>
    public static void PassOn(IntervalBill bill, List<ReservePool> pools, string? region)
    {
        foreach (var pool in pools)
        {
            var needs = NeedsOf(bill.Interval.Periods.Last(market => market.Trades(pool.Product)), region);
            foreach (var better in needs.StandIns(pool.Product))
            {
                Pass(pools.Single(each => each.Product == better), pool);
            }
        }
    }

    private static ProductNeeds NeedsOf(MarketPeriod market, string? region) => new(
        region is null
            ? market.Case
            : market.Case with { Requirements = [.. market.Case.Requirements.Where(each => each.Region == region)], ZoneEvents = [] },
        market.T);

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
