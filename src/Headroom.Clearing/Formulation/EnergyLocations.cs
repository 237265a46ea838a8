using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>
/// The commodities that are energy: each bus, then each pricing node. No row names a node. Energy there is so many shares of energy at
/// buses, so its coefficient in a row, like its price, is the weighted mean of theirs.
/// </summary>
internal sealed class EnergyLocations
{
    private readonly Grid grid;
    private readonly Dictionary<string, int> nodes = [];

    /// <summary>By location, then period; one entry where all periods are alike.</summary>
    private readonly List<(int Bus, double Share)[][]> shares;

    public EnergyLocations(MarketCase marketCase, Grid grid)
    {
        this.grid = grid;
        shares = [.. Enumerable.Range(0, grid.Buses.Length).Select(bus => new[] { new[] { (bus, 1.0) } })];
        foreach (var node in marketCase.Nodes.OrderBy(node => node.Id, StringComparer.Ordinal))
        {
            var periods = Enumerable.Range(0, node.Weights.Values.Max(weight => weight.Length) ?? 1);
            nodes[node.Id] = shares.Count;
            shares.Add([.. periods.Select(t => Array.ConvertAll(node.Shares(t), at => (grid.Bus(at.Bus), at.Share)))]);
        }

        Count = shares.Count;
    }

    public int Count { get; }

    /// <summary>The commodity of energy at a bus or a node.</summary>
    public int Of(string location) => nodes.TryGetValue(location, out var node) ? node : grid.Bus(location);

    public bool IsNode(int commodity) => commodity < Count && commodity >= grid.Buses.Length;

    /// <summary>Where a MW at a location goes.</summary>
    public (int Bus, double Share)[] Shares(int t, int location) => shares[location] is [var always] ? always : shares[location][t];

    /// <summary>Adds an amount of any commodity to a list of them. A node's goes to its buses.</summary>
    public void Add(double[] amounts, int t, int commodity, double amount)
    {
        if (!IsNode(commodity))
        {
            amounts[commodity] += amount;
            return;
        }

        foreach (var (bus, share) in Shares(t, commodity))
        {
            amounts[bus] += share * amount;
        }
    }

    /// <summary>Of any commodity.</summary>
    public double Coefficient(MarketRow row, int commodity)
    {
        if (!IsNode(commodity))
        {
            return row.Coefficient(commodity);
        }

        var mean = 0.0;
        foreach (var (bus, share) in Shares(row.Period, commodity))
        {
            mean += share * row.Coefficient(bus);
        }

        return mean;
    }

    /// <summary>Fills in each node's price from those of its buses.</summary>
    /// <param name="prices">By period, then commodity.</param>
    public double[][] WithNodePrices(double[][] prices)
    {
        for (var node = grid.Buses.Length; node < Count; node++)
        {
            for (var t = 0; t < prices.Length; t++)
            {
                prices[t][node] = 0;
                foreach (var (bus, share) in Shares(t, node))
                {
                    prices[t][node] += share * prices[t][bus];
                }
            }
        }

        return prices;
    }
}
