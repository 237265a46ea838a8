using Headroom.Audit.Network;
using Headroom.Audit.Reserves;
using Headroom.Market;

namespace Headroom.Audit.Bills;

/// <summary>Obligations at each region's own user rate, from docs/regional-rates.md.</summary>
internal sealed class RegionalObligationLines
{
    private const double NoMw = 1e-6;

    private readonly IntervalBill bill;
    private readonly MarketPeriod market;
    private readonly NodeWeights nodes;

    /// <summary>Bus → the region that has its own rates there.</summary>
    private readonly Dictionary<string, string> regionOf = [];

    /// <summary>Region → its pools, with those of <c>system</c> last.</summary>
    private readonly OrderedDictionary<string, List<ReservePool>> pools = [];

    private RegionalObligationLines(IntervalBill bill, MarketPeriod market)
    {
        this.bill = bill;
        this.market = market;
        nodes = new NodeWeights(market.Case);
        var largestFirst = market.Case.Regions.OrderByDescending(each => each.Buses.Count).ThenBy(each => each.Id, StringComparer.Ordinal);
        foreach (var region in largestFirst.Where(HasNeedAndDemand).Where(region => !region.Buses.Any(regionOf.ContainsKey)))
        {
            region.Buses.ToList().ForEach(bus => regionOf[bus] = region.Id);
            pools[region.Id] = [];
        }
    }

    /// <summary>Null where one rate holds everywhere.</summary>
    public static RegionalObligationLines? For(IntervalBill bill)
    {
        var market = bill.Interval.Periods.LastOrDefault(each => each.Case.Products.Count > 0);
        var lines = bill.Rules.RegionalUserRates == true && market is not null ? new RegionalObligationLines(bill, market) : null;
        if (lines is not { pools.Count: > 0 })
        {
            return null;
        }

        lines.FillPools();
        return lines;
    }

    /// <param name="key">Of one product, with no party and no subject.</param>
    /// <param name="weights">Each coordinator's obligation at one rate, before trades.</param>
    /// <returns>The product's cost ÷ all its net obligations.</returns>
    public double Add(
        LineKey key, Dictionary<string, double> weights, Dictionary<string, double> creditsMw, List<Draw> draws, List<Trade> trades)
    {
        var poolOf = pools.ToDictionary(own => own.Key, own => own.Value.Single(pool => pool.Product == key.Product));
        var obligationsMw = poolOf.ToDictionary(
            own => own.Key, own => ObligationShares.ProRata(own.Value.HeldMw, Located(weights, draws, Bearing(own.Key, draws, poolOf))));
        double ShareOf(string region, Trade trade)
        {
            double OwedMw(string where) => Math.Max(0, obligationsMw[where].GetValueOrDefault(trade.Buyer));
            Func<string, double> weight = pools.Keys.Sum(OwedMw) > NoMw ? OwedMw : where => poolOf[where].HeldMw;
            return pools.Keys.Sum(weight) is > NoMw and var total ? weight(region) / total : 0;
        }

        var unusedMw = new Dictionary<string, double>(creditsMw);
        var allNetMwh = 0.0;
        foreach (var region in pools.Keys)
        {
            var pool = poolOf[region];
            var owedMw = ObligationShares.AfterTrades(
                bill, obligationsMw[region], trades.Select(trade => trade with { Mw = trade.Mw * ShareOf(region, trade) }));
            var usableMw = region == Region.System
                ? unusedMw
                : unusedMw.ToDictionary(own => own.Key, own => Math.Min(own.Value, pool.SelfProvidedMw.GetValueOrDefault(own.Key)));
            var netMwh = ObligationLines.NetMwh(bill, owedMw, usableMw);
            foreach (var (coordinator, mwh) in netMwh)
            {
                unusedMw.Accrue(coordinator, (mwh / bill.When.Hours) - owedMw[coordinator]);
            }

            var demand = (region == Region.System ? draws : Inside(region, draws)).ByCoordinator();
            var rate = ObligationLines.Share(bill, key with { Subject = region }, pool.Cost, netMwh, demand);
            bill.RegionUserRates.TryAdd(region, []);
            bill.RegionUserRates[region][key.Product] = rate;
            allNetMwh += netMwh.Values.Sum();
        }

        return allNetMwh < DueLines.NoMwh ? 0 : poolOf.Values.Sum(pool => pool.Cost) / allNetMwh;
    }

    /// <summary>weight × the share of the coordinator's demand that lies in a part, or of all demand if it has none</summary>
    private static Dictionary<string, double> Located(Dictionary<string, double> weights, List<Draw> all, List<Draw> part)
    {
        var allMwh = all.ByCoordinator();
        var partMwh = part.ByCoordinator();
        var shareOfAll = all.Sum(draw => draw.Mwh) is >= DueLines.NoMwh and var total ? part.Sum(draw => draw.Mwh) / total : 0;
        double ShareOf(string coordinator) => allMwh.GetValueOrDefault(coordinator) < DueLines.NoMwh
            ? shareOfAll
            : partMwh.GetValueOrDefault(coordinator) / allMwh[coordinator];
        var located = weights.ToDictionary(own => own.Key, own => own.Value * ShareOf(own.Key));
        return located.Values.Sum() <= NoMw ? partMwh : located;
    }

    private static bool IsPaidToSuppliers(string charge) => charge is Charges.Reserve or Charges.NoPay;

    private bool HasNeedAndDemand(Region region)
    {
        var buses = region.Buses.ToHashSet();
        var mwh = bill.Draws.Sum(draw => draw.Mwh * nodes.Mean(draw.Owner.Bus, market.T, bus => buses.Contains(bus) ? 1 : 0));
        return mwh >= DueLines.NoMwh && market.Case.Requirements.Any(each => each.Region == region.Id && each.MinMw?[market.T] > 0);
    }

    private string RegionOf(string bus) => regionOf.GetValueOrDefault(bus, Region.System);

    private string RegionOf(Resource resource) => RegionOf(NodeWeights.ReserveBus(market.Case, resource.Bus));

    private void FillPools()
    {
        var suppliers = bill.Interval.Periods.SelectMany(each => each.Reserves).SelectMany(own => own)
            .DistinctBy(held => held.Resource.Id).ToDictionary(held => held.Resource.Id, held => RegionOf(held.Resource));
        var payments = bill.Due.Lines
            .Where(line => line.Key.Product != "" && bill.When.Contains(line.Key.When.Start) && IsPaidToSuppliers(line.Key.Charge))
            .ToLookup(line => suppliers.GetValueOrDefault(line.Key.Subject, Region.System));
        List<ReservePool> HeldIn(string region) => ReservePools.Held(
            bill,
            payments[region].GroupBy(line => line.Key.Product).ToDictionary(paid => paid.Key, paid => paid.Sum(line => line.Value.Dollars)),
            resource => RegionOf(resource) == region,
            region == Region.System ? null : region);

        var common = HeldIn(Region.System);
        foreach (var region in pools.Keys.ToList())
        {
            pools[region] = HeldIn(region);
            ReservePools.PassOn(bill, pools[region], region);
            foreach (var (own, shared) in pools[region].Zip(common))
            {
                HandOverSurplus(own, shared);
                shared.OwnNeedMw = Math.Max(0, shared.OwnNeedMw - own.HeldMw);
            }
        }

        ReservePools.PassOn(bill, common, region: null);
        pools[Region.System] = common;
    }

    /// <summary>Only where the system's requirements or a zone event count the product.</summary>
    private void HandOverSurplus(ReservePool own, ReservePool shared)
    {
        var marketCase = market.Case;
        var counted = marketCase.Requirements
            .Where(each => each.Region == Region.System && (each.LargestRisk is not null || each.MinMw?[market.T] > 0))
            .SelectMany(each => Coverage.Of(marketCase, each).Products)
            .Concat(marketCase.ZoneEvents.SelectMany(each => Coverage.AtLeastAsGoodAs(marketCase, each.Product)));
        var mw = own.HeldMw - own.OwnNeedMw;
        if (mw <= ReservePools.RoundingMw || !counted.Contains(own.Product))
        {
            return;
        }

        var share = own.BoughtMw - mw < ReservePools.RoundingMw ? 1 : mw / own.BoughtMw;
        shared.HeldMw += mw;
        shared.BoughtMw += share * own.BoughtMw;
        shared.Cost += share * own.Cost;
        own.HeldMw -= mw;
        own.BoughtMw *= 1 - share;
        own.Cost *= 1 - share;
    }

    private List<Draw> Inside(string region, List<Draw> draws) => Weighted(draws, where => where == region ? 1 : 0);

    private List<Draw> Weighted(List<Draw> draws, Func<string, double> byRegion) =>
        draws.ConvertAll(draw => draw with { Mwh = draw.Mwh * nodes.Mean(draw.Owner.Bus, market.T, bus => byRegion(RegionOf(bus))) })
            .FindAll(draw => draw.Mwh > 0);

    /// <summary>A region's pool falls on its demand, and the system's on demand × max(0, 1 − own pool ÷ share of all MW).</summary>
    private List<Draw> Bearing(string region, List<Draw> draws, Dictionary<string, ReservePool> poolOf)
    {
        if (region != Region.System)
        {
            return Inside(region, draws);
        }

        var mwPerMwh = poolOf.Values.Sum(pool => pool.HeldMw) / Math.Max(DueLines.NoMwh, draws.Sum(draw => draw.Mwh));
        var uncovered = pools.Keys.ToDictionary(where => where, where =>
            where != Region.System && mwPerMwh * Inside(where, draws).Sum(draw => draw.Mwh) is > 0 and var shareMw
                ? Math.Max(0, 1 - (poolOf[where].HeldMw / shareMw))
                : 1);
        var bearing = Weighted(draws, where => uncovered[where]);
        return bearing.Sum(draw => draw.Mwh) >= DueLines.NoMwh ? bearing : draws;
    }
}
