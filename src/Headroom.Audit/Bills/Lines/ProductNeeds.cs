using Headroom.Audit.Reserves;
using Headroom.Market;

namespace Headroom.Audit.Bills;

/// <summary>What one period's cumulative requirements need of each product in its own right (docs/settlement.md).</summary>
internal sealed class ProductNeeds(MarketCase marketCase, int t)
{
    private readonly Dictionary<string, double> ownMw = [];

    /// <summary>The better products that count in one of a product's minimum requirements or zone events, nearest first.</summary>
    public IEnumerable<string> StandIns(string product)
    {
        var counted = Minima(product).SelectMany(each => each.Counts ?? [.. Coverage.AtLeastAsGoodAs(marketCase, product)]).ToHashSet();
        if (marketCase.ZoneEvents.Any(each => each.Product == product))
        {
            counted.UnionWith(Coverage.AtLeastAsGoodAs(marketCase, product));
        }

        return marketCase.Products.Select(each => each.Id).TakeWhile(id => id != product).Where(counted.Contains).Reverse();
    }

    /// <summary>own need = max(0, cumulative need − Σ own needs of its stand-ins)</summary>
    public double OwnMw(string product)
    {
        if (!ownMw.TryGetValue(product, out var mw))
        {
            mw = Math.Max(0, Math.Max(SystemMw(product), RegionalMw(product)) - StandIns(product).Sum(OwnMw));
            ownMw[product] = mw;
        }

        return mw;
    }

    private IEnumerable<Requirement> Minima(string product) =>
        marketCase.Requirements.Where(each => each.Product == product && each.MinMw is not null);

    private double SystemMw(string product) => Minima(product).Where(each => each.Region == Region.System)
        .Select(each => each.MinMw!.Value[t])
        .Concat(marketCase.ZoneEvents.Where(each => each.Product == product)
            .Select(each => CorrectiveActions.NeedAfter(each, Region.System, t)))
        .Append(0)
        .Max();

    /// <summary>The sum over regions that share no bus, taken largest first.</summary>
    private double RegionalMw(string product)
    {
        var taken = new HashSet<string>();
        var mw = 0.0;
        var largestFirst = Minima(product).Where(each => each.Region != Region.System)
            .OrderByDescending(each => each.MinMw!.Value[t])
            .ThenBy(each => each.Id, StringComparer.Ordinal);
        foreach (var requirement in largestFirst)
        {
            var buses = marketCase.Regions.First(region => region.Id == requirement.Region).Buses;
            if (!taken.Overlaps(buses))
            {
                taken.UnionWith(buses);
                mw += requirement.MinMw!.Value[t];
            }
        }

        return mw;
    }
}
