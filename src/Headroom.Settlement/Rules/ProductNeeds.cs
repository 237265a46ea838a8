using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>Reads from a case's cumulative requirements how much of each product is needed in its own right.</summary>
internal static class ProductNeeds
{
    /// <summary>The better products that some requirement or zone event of a product counts, nearest first.</summary>
    public static IReadOnlyList<string> StandIns(MarketCase market, string product)
    {
        var counted = market.Requirements.Where(need => need.Product == product && need.MinMw is not null).Select(need => need.Counts)
            .Concat(market.ZoneEvents.Where(zoneEvent => zoneEvent.Product == product).Select(_ => (IReadOnlyList<string>?)null))
            .SelectMany(counts => market.Counted(product, counts))
            .ToHashSet();
        return [.. market.Products.Select(listed => listed.Id).TakeWhile(id => id != product).Where(counted.Contains).Reverse()];
    }

    /// <summary>Product → its cumulative need less the own needs of those that stand in for it.</summary>
    public static Dictionary<string, double> Own(MarketCase market, int period)
    {
        var needs = new Dictionary<string, double>();
        foreach (var product in market.Products.Select(listed => listed.Id))
        {
            needs[product] = Math.Max(0, Cumulative(market, product, period) - StandIns(market, product).Sum(better => needs[better]));
        }

        return needs;
    }

    private static double Cumulative(MarketCase market, string product, int period)
    {
        var minima = market.Requirements.Where(need => need.Product == product && need.MinMw is not null)
            .Select(need => (need.Id, need.Region, Mw: need.MinMw!.Value[period]))
            .OrderByDescending(need => need.Mw).ThenBy(need => need.Id, StringComparer.Ordinal)
            .ToLookup(need => need.Region == Region.System);
        var system = market.ZoneEvents.Where(zoneEvent => zoneEvent.Product == product)
            .Select(zoneEvent => zoneEvent.NetNeedMw(Region.System, market.Periods)[period])
            .Concat(minima[true].Select(need => need.Mw));

        var taken = new HashSet<string>();
        var regional = 0.0;
        foreach (var need in minima[false])
        {
            var buses = market.Regions.First(region => region.Id == need.Region).Buses;
            if (!taken.Overlaps(buses))
            {
                taken.UnionWith(buses);
                regional += need.Mw;
            }
        }

        return system.Append(regional).Max();
    }
}
