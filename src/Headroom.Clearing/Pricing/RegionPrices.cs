using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>Adds to a result what a MW of each product earns wherever in a region it is held.</summary>
internal sealed class RegionPrices
{
    private readonly MarketCase marketCase;
    private readonly OrderedDictionary<string, HashSet<string>> regions;
    private readonly Dictionary<string, string[]> regionsInside = [];

    private RegionPrices(MarketCase marketCase)
    {
        this.marketCase = marketCase;
        regions = new() { [Region.System] = [.. marketCase.Buses] };
        foreach (var region in marketCase.Regions)
        {
            regions[region.Id] = [.. region.Buses];
        }
    }

    public static MarketResult AddTo(MarketResult result, MarketCase marketCase)
    {
        if (marketCase.Products.Count == 0)
        {
            return result;
        }

        var prices = new RegionPrices(marketCase);
        var isAuction = marketCase.Rules.Design != AuctionDesign.CoOptimised;
        return result with
        {
            Periods = [.. result.Periods.Select((period, t) => period with
            {
                RegionPrices = isAuction ? prices.LowestPaid(period) : prices.FromShadowPrices(period, t),
            })],
        };
    }

    /// <summary>Σ shadow price × factor, over the rows that count the product everywhere in the region.</summary>
    private Dictionary<string, IReadOnlyDictionary<string, double>> FromShadowPrices(PeriodResult period, int t)
    {
        var sums = new Dictionary<(string Region, string Product), double>();
        foreach (var row in period.ShadowPrices)
        {
            foreach (var (outer, product, factor) in Counted(row, t))
            {
                var inside = regionsInside.GetOrAdd(outer, () => [.. regions.Keys.Where(id => regions[id].IsSubsetOf(regions[outer]))]);
                Array.ForEach(inside, region => sums[(region, product)] = sums.GetValueOrDefault((region, product)) + (row.Price * factor));
            }
        }

        return regions.Keys.ToDictionary(region => region, IReadOnlyDictionary<string, double> (region) => marketCase.Products.ToDictionary(
            product => product.Id, product => Publication.Price(sums.GetValueOrDefault((region, product.Id)))));
    }

    /// <summary>
    /// An auction may have no shadow prices. A product is left out of a region in which nobody can be paid the market's price.
    /// </summary>
    private Dictionary<string, IReadOnlyDictionary<string, double>> LowestPaid(PeriodResult period)
    {
        var locations = new Locations(marketCase);
        return regions.ToDictionary(region => region.Key, IReadOnlyDictionary<string, double> (region) => marketCase.Resources
            .Where(resource => !resource.CostBased && region.Value.Contains(locations.AnyBusOf(resource.Bus)))
            .SelectMany(resource => period.Resources[resource.Id].Reserves)
            .GroupBy(award => award.Key, award => award.Value.Price)
            .ToDictionary(product => product.Key, product => product.Min()));
    }

    private IEnumerable<(string Region, string Product, double Factor)> Counted(ShadowPrice row, int t) => row.Kind switch
    {
        ConstraintKind.Requirement =>
            from need in marketCase.Requirements.Where(each => each.Id == row.Subject)
            from product in marketCase.Counted(need.Product, need.Counts)
            select (need.Region, product, 1.0),
        ConstraintKind.ZoneEvent =>
            from zoneEvent in marketCase.ZoneEvents.Where(each => each.Id == row.Subject)
            from product in marketCase.Counted(zoneEvent.Product, null)
            select (row.Detail!, product, 1.0),
        ConstraintKind.Constraint =>
            from term in marketCase.Constraints.First(each => each.Id == row.Subject).Terms
            where term.Kind == TermKind.RegionReserve
            select (term.Of, term.Product!, term.Factor[t]),
        _ => [],
    };
}
