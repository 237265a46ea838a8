using Headroom.Audit.Reserves;
using Headroom.Market;

namespace Headroom.Audit.Money;

/// <param name="NetMw">Coordinator → its obligation less its self-provision.</param>
internal sealed record ProductObligations(string Product, double CostPerHour, Dictionary<string, double> NetMw);

/// <summary>Who owes each product, and what it cost once better products that stood in for it have passed to it.</summary>
internal sealed class Obligations(MarketCase marketCase, ReserveHolding[] holdings)
{
    /// <summary>Less than this is neither passed on nor left behind.</summary>
    private const double RoundingMw = 1e-4;

    private readonly ILookup<string, ReserveHolding> held = holdings.ToLookup(holding => holding.Product.Id);

    private readonly ILookup<string, Need> needs = marketCase.Requirements.Where(each => each.MinMw is not null)
        .Select(each => new Need(each.Id, each.Product, each.Region == Region.System, each.MinMw!.Value, Coverage.Of(marketCase, each)))
        .Concat(marketCase.ZoneEvents.Where(each => each.NeedsMw.ContainsKey(Region.System))
            .Select(
                each => new Need(each.Id, each.Product, true, each.NeedsMw[Region.System], Coverage.Of(marketCase, each, Region.System))))
        .ToLookup(need => need.Product);

    /// <param name="demand">Coordinator → MW.</param>
    public IEnumerable<ProductObligations> In(int t, Dictionary<string, double> demand)
    {
        var pools = new List<Pool>();
        foreach (var product in marketCase.Products)
        {
            pools.Add(Gather(product.Id, t, pools));
        }

        var total = demand.Values.Sum();
        foreach (var pool in pools)
        {
            var own = held[pool.Product]
                .ToLookup(holding => holding.Schedule.Resource.Coordinator, holding => holding.Awards[t].SelfProvidedMw);
            var net = demand.ToDictionary(each => each.Key, each => Math.Max(0, each.Value / total * pool.HeldMw - own[each.Key].Sum()));
            yield return new ProductObligations(pool.Product, pool.Cost, net);
        }
    }

    private Pool Gather(string product, int t, List<Pool> better)
    {
        Pool[] standIns = [.. better.Where(pool => needs[product].Any(need => need.Coverage.Products.Contains(pool.Product))).Reverse()];
        var pool = new Pool(product, Math.Max(0, CumulativeNeed(product, t) - standIns.Sum(each => each.OwnNeedMw)))
        {
            HeldMw = held[product].Sum(holding => holding.Awards[t].Mw),
            BoughtMw = held[product].Sum(holding => holding.SoldMw(t)),
            Cost = held[product].Sum(holding => holding.SoldMw(t) * holding.Awards[t].Price),
        };
        foreach (var giver in standIns)
        {
            var mw = Math.Min(pool.OwnNeedMw - pool.HeldMw, Math.Min(giver.HeldMw - giver.OwnNeedMw, giver.BoughtMw));
            if (mw > RoundingMw)
            {
                mw = mw > giver.BoughtMw - RoundingMw ? giver.BoughtMw : mw;
                var cost = mw * giver.Cost / giver.BoughtMw;
                giver.Add(-mw, -cost);
                pool.Add(mw, cost);
            }
        }

        return pool;
    }

    private double CumulativeNeed(string product, int t)
    {
        var taken = new HashSet<string>();
        var regional = 0.0;
        foreach (var need in needs[product].Where(need => !need.IsSystem).OrderByDescending(need => need.Mw[t])
            .ThenBy(need => need.Id, StringComparer.Ordinal))
        {
            if (!taken.Overlaps(need.Coverage.Buses))
            {
                taken.UnionWith(need.Coverage.Buses);
                regional += need.Mw[t];
            }
        }

        return needs[product].Where(need => need.IsSystem).Select(need => need.Mw[t]).Append(regional).Max();
    }

    private sealed record Need(string Id, string Product, bool IsSystem, Series Mw, Coverage Coverage);

    private sealed record Pool(string Product, double OwnNeedMw)
    {
        public double HeldMw { get; set; }

        public double BoughtMw { get; set; }

        public double Cost { get; set; }

        public void Add(double mw, double cost)
        {
            HeldMw += mw;
            BoughtMw += mw;
            Cost += cost;
        }
    }
}
