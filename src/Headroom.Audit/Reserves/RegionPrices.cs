using Headroom.Market;

namespace Headroom.Audit.Reserves;

/// <summary>
/// A region's price is what the rows that cover all of it pay. After reserve auctions it is the lowest that any offer there is paid.
/// </summary>
internal static class RegionPrices
{
    public static void Check(MarketCase marketCase, MarketResult result, Findings findings)
    {
        Region[] regions = [new() { Id = Region.System, Buses = marketCase.Buses }, .. marketCase.Regions];
        var coverages = new Dictionary<(ConstraintKind, string, string?), (Coverage Coverage, Series Factor)[]>();
        foreach (var (t, period) in result.Periods.Index())
        {
            // A result of version 0.1 has none.
            if (period.RegionPrices is not { } published)
            {
                continue;
            }

            var rows = period.ShadowPrices.SelectMany(row =>
            {
                var key = (row.Kind, row.Subject, row.Detail);
                coverages[key] = coverages.GetValueOrDefault(key) ?? [.. Coverage.AllOf(marketCase, row)];
                return coverages[key].Select(each => (each.Coverage, Price: row.Price * each.Factor[t]));
            }).ToList();
            ResultShape.ExpectKeys(findings, t, "regionPrices", published, regions.Select(region => region.Id));
            foreach (var region in regions.Where(region => published.GetValueOrDefault(region.Id) is not null))
            {
                var covering = rows.Where(row => region.Buses.All(row.Coverage.Buses.Contains)).ToList();
                var expected = marketCase.Rules.Design != AuctionDesign.CoOptimised ? LowestPaid(marketCase, period, region)
                    : marketCase.Products.ToDictionary(
                        product => product.Id,
                        product => covering.Where(row => row.Coverage.Products.Contains(product.Id)).Sum(row => row.Price));
                ResultShape.ExpectKeys(findings, t, $"regionPrices.{region.Id}", published[region.Id], expected.Keys);
                foreach (var (product, price) in published[region.Id].Where(each => expected.ContainsKey(each.Key)))
                {
                    findings.ExpectPrice(region.Id, t, $"its {product} price", price, expected[product]);
                }
            }
        }
    }

    private static Dictionary<string, double> LowestPaid(MarketCase marketCase, PeriodResult period, Region region)
    {
        var buses = region.Buses.ToHashSet();
        var nodes = marketCase.Nodes.Where(node => node.Weights.Any(weight => weight.Value != 0 && buses.Contains(weight.Key)));
        HashSet<string> inside = [.. buses, .. nodes.Select(node => node.Id)];
        var lowest = new Dictionary<string, double>();
        foreach (var resource in marketCase.Resources.Where(resource => !resource.CostBased && inside.Contains(resource.Bus)))
        {
            foreach (var (product, award) in period.Resources[resource.Id].Reserves)
            {
                lowest[product] = Math.Min(award.Price, lowest.GetValueOrDefault(product, double.PositiveInfinity));
            }
        }

        return lowest;
    }
}
