using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>
/// Each region pays for the reserve that meets its own requirements, at its own user rate. Whatever else is held forms the pool of
/// <c>system</c>, which falls on the demand that its region's reserve does not already cover. docs/regional-rates.md states the rules.
/// </summary>
internal sealed class RegionalRates
{
    private readonly MeterWindow window;
    private readonly Pool ledger;
    private readonly ClearedPeriod market;
    private readonly List<Area> regions;

    /// <summary>The buses in no region, and the pool of <c>system</c>.</summary>
    private readonly Area rest;

    private RegionalRates(MeterWindow window, ClearedPeriod market, List<Region> listed, Dictionary<string, decimal> costs, Pool ledger)
    {
        this.window = window;
        this.market = market;
        this.ledger = ledger;
        regions = listed.ConvertAll(Procured);

        bool IsElsewhere(string bus) => !regions.Exists(region => region.Contains(bus));
        var otherCosts = costs.ToDictionary(cost => cost.Key, cost => cost.Value - regions.Sum(region => region.Products[cost.Key].Cost));
        foreach (var region in regions)
        {
            Procurement.Substitute(window, region.Products, whole => WithNeedsOf(whole, region.Id));
        }

        var common = Procurement.Gather(window, otherCosts, resource => IsElsewhere(BusOf(resource)), whole => whole);
        foreach (var own in regions.SelectMany(region => region.Products.Values))
        {
            if (IsNeededBeyondRegions(own.Product))
            {
                own.ReleaseSurplus(common[own.Product]);
            }

            common[own.Product].NeedLess(own.HeldMw);
        }

        Procurement.Substitute(window, common, whole => whole);
        rest = new Area(Region.System, IsElsewhere, common);
    }

    /// <summary>Region → product → $/MW per hour, for the products that have been charged.</summary>
    public IReadOnlyDictionary<string, IReadOnlyDictionary<string, double>> Rates =>
        regions.Append(rest).ToDictionary(area => area.Id, IReadOnlyDictionary<string, double> (area) => area.Rates);

    /// <summary>Null where one rate holds everywhere.</summary>
    /// <param name="costs">Product → what its suppliers were paid in the window, whose lines are the latest in the books.</param>
    public static RegionalRates? Of(MeterWindow window, Dictionary<string, decimal> costs, Books books, Demand demand)
    {
        if (books.Rules.RegionalUserRates != true || window.Periods.LastOrDefault(each => each.Case.Products.Count > 0) is not { } market)
        {
            return null;
        }

        var withNeeds = market.Case.Requirements.Where(need => need.MinMw?[market.Period] > 0).Select(need => need.Region).ToHashSet();
        var listed = new List<Region>();
        foreach (var region in market.Case.Regions.Where(region => withNeeds.Contains(region.Id))
            .OrderByDescending(region => region.Buses.Count).ThenBy(region => region.Id, StringComparer.Ordinal))
        {
            var buses = region.Buses.ToHashSet();
            if (Within(market, demand, buses.Contains).Exists && !listed.Exists(larger => buses.Overlaps(larger.Buses)))
            {
                listed.Add(region);
            }
        }

        return listed.Count == 0 ? null : new RegionalRates(window, market, listed, costs, books.Reserves);
    }

    /// <summary>Charges a product in every region, and returns its mean user rate.</summary>
    /// <param name="product">As it is over the whole market.</param>
    /// <param name="obligationsMw">As they would be at one rate, before trades. Here they are only weights.</param>
    public double Charge(
        Procurement product, Dictionary<string, double> obligationsMw, Demand demand, IEnumerable<Trade> trades, SettlementStage stage)
    {
        var id = product.Product;
        List<Area> areas = [.. regions, rest];
        var local = regions.ConvertAll(region => Within(market, demand, region.Contains));
        var owedMw = areas.Zip(local.Append(Uncovered(id, demand))).ToDictionary(
            each => each.First, each => Obligations.Shared(each.First.Products[id].HeldMw, Weights(obligationsMw, each.Second, demand)));
        MoveTraded(id, trades, owedMw);

        var creditMw = new Dictionary<string, double>(product.SelfProvidedMw);
        var totalMwh = 0.0;
        foreach (var (area, bearers) in areas.Zip(local.Append(demand)))
        {
            var netMwh = new Dictionary<string, double>();
            foreach (var (coordinator, mw) in owedMw[area])
            {
                var leftMw = creditMw.GetValueOrDefault(coordinator);
                var heldHereMw = area == rest ? leftMw : area.Products[id].SelfProvidedMw.GetValueOrDefault(coordinator);
                var usedMw = Math.Max(0, Math.Min(mw, Math.Min(leftMw, heldHereMw)));
                creditMw.Accrue(coordinator, -usedMw);
                netMwh[coordinator] = (mw - usedMw) * window.When.Hours;
            }

            var item = Item.Shared(Charges.ReserveObligation, stage, window.When) with { Product = id, Subject = area.Id };
            area.Rates[id] = Obligations.Recover(area.Products[id].Cost, netMwh, ledger, bearers, item);
            totalMwh += netMwh.Values.Sum();
        }

        return totalMwh < Negligible.Mwh ? 0 : Math.Round((double)areas.Sum(area => area.Products[id].Cost) / totalMwh, 9);
    }

    private static Demand Within(ClearedPeriod market, Demand demand, Func<string, bool> contains) =>
        demand.Part((position, mwh) => mwh * market.Locations.ShareWithin(position.Bus, market.Period, contains));

    /// <summary>A region's own requirements, as if it were the whole system.</summary>
    private static MarketCase WithNeedsOf(MarketCase whole, string region) => whole with
    {
        Requirements = [.. whole.Requirements.Where(need => need.Region == region).Select(need => need with { Region = Region.System })],
        ZoneEvents = [],
    };

    /// <summary>
    /// An obligation lies where its coordinator's demand does or, if it has none, where all demand does. A part in which none lies goes
    /// by its demand.
    /// </summary>
    private static Dictionary<string, double> Weights(Dictionary<string, double> obligationsMw, Demand part, Demand whole)
    {
        var meanShare = whole.Exists ? part.Mwh.Values.Sum() / whole.Mwh.Values.Sum() : 0;
        double Share(string coordinator) => whole.Mwh.GetValueOrDefault(coordinator) is >= Negligible.Mwh and var mwh
            ? part.Mwh.GetValueOrDefault(coordinator) / mwh
            : meanShare;
        var weights = obligationsMw.ToDictionary(owed => owed.Key, owed => owed.Value * Share(owed.Key));
        return weights.Values.Sum() > Negligible.Mw ? weights : part.Mwh;
    }

    private Area Procured(Region region)
    {
        var buses = region.Buses.ToHashSet();
        bool IsInside(Resource resource) => buses.Contains(BusOf(resource));
        var suppliers = window.Periods.SelectMany(cleared => cleared.Holdings.Values).Select(holding => holding.Resource)
            .DistinctBy(resource => resource.Id).Where(IsInside).Select(resource => resource.Id).ToHashSet();
        var costs = ledger.LinesFrom(window.When.Start).Where(line => suppliers.Contains(line.Subject))
            .GroupBy(line => line.Product).ToDictionary(paid => paid.Key, paid => paid.Sum(line => line.Quantity * line.Price));
        return new Area(region.Id, buses.Contains, Procurement.Gather(window, costs, IsInside, whole => WithNeedsOf(whole, region.Id)));
    }

    private string BusOf(Resource resource) => market.Locations.AnyBusOf(resource.Bus);

    private bool IsNeededBeyondRegions(string product) =>
        market.Case.ZoneEvents.Any(zoneEvent => market.Case.Counted(zoneEvent.Product).Contains(product))
        || market.Case.Requirements.Any(need => need.Region == Region.System
            && (need.MinMw?[market.Period] > 0 || need.LargestRisk is not null)
            && market.Case.Counted(need.Product, need.Counts).Contains(product));

    /// <summary>Demand, less in each region the part for which that region's own pool holds the market's mean MW per MWh.</summary>
    private Demand Uncovered(string product, Demand demand)
    {
        var heldMw = regions.Append(rest).Sum(area => area.Products[product].HeldMw);
        var totalMwh = demand.Mwh.Values.Sum();
        var covered = regions.ConvertAll(region =>
        {
            var shareMw = demand.Exists ? heldMw * Within(market, demand, region.Contains).Mwh.Values.Sum() / totalMwh : 0;
            return (region.Contains, Share: shareMw > 0 ? Math.Min(1, region.Products[product].HeldMw / shareMw) : 0);
        });
        var uncovered = demand.Part((position, mwh) =>
            mwh * (1 - covered.Sum(region => region.Share * market.Locations.ShareWithin(position.Bus, market.Period, region.Contains))));
        return uncovered.Exists ? uncovered : demand;
    }

    /// <summary>A trade names no region, so it moves obligation where its buyer owes any or else where the MW are held.</summary>
    private void MoveTraded(string product, IEnumerable<Trade> trades, Dictionary<Area, Dictionary<string, double>> owedMw)
    {
        var heldMw = owedMw.Keys.ToDictionary(area => area, area => area.Products[product].HeldMw);
        var parts = new List<(Area Area, Trade Trade)>();
        foreach (var trade in trades.Where(trade => trade.Product == product))
        {
            var weights = owedMw.ToDictionary(area => area.Key, area => Math.Max(0, area.Value.GetValueOrDefault(trade.Buyer)));
            weights = weights.Values.Sum() > Negligible.Mw ? weights : heldMw;
            if (weights.Values.Sum() is > Negligible.Mw and var total)
            {
                parts.AddRange(weights.Select(area => (area.Key, trade with { Mw = trade.Mw * area.Value / total })));
            }
        }

        foreach (var area in parts.GroupBy(part => part.Area, part => part.Trade))
        {
            Trades.MoveObligations(window.When, product, area, owedMw[area.Key]);
        }
    }

    /// <param name="Products">Its pool in each.</param>
    private sealed record Area(string Id, Func<string, bool> Contains, Dictionary<string, Procurement> Products)
    {
        public Dictionary<string, double> Rates { get; } = [];
    }
}
