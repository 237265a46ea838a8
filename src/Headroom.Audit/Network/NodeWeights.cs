using Headroom.Market;

namespace Headroom.Audit.Network;

/// <summary>The audit's own reading of pricing nodes. A location is the id of a bus or of a node.</summary>
internal sealed class NodeWeights(MarketCase marketCase)
{
    private readonly Dictionary<string, IReadOnlyDictionary<string, Series>> weights =
        marketCase.Nodes.ToDictionary(node => node.Id, node => node.Weights);

    public bool IsNode(string location) => weights.ContainsKey(location);

    /// <summary>share = weight ÷ Σ weights</summary>
    public (string Bus, double Share)[] Spread(string location, int t)
    {
        if (!weights.TryGetValue(location, out var own))
        {
            return [(location, 1)];
        }

        var total = own.Values.Sum(weight => weight[t]);
        return [.. own.Where(bus => bus.Value[t] != 0).Select(bus => (bus.Key, bus.Value[t] / total))];
    }

    public double Mean(string location, int t, Func<string, double> atBus) => Spread(location, t).Sum(at => at.Share * atBus(at.Bus));

    /// <summary>The bus at which regions and interties see a location's reserve. A valid case leaves no choice that matters.</summary>
    public static string ReserveBus(MarketCase marketCase, string location) =>
        marketCase.Nodes.FirstOrDefault(node => node.Id == location)?.Weights.First(bus => bus.Value[0] > 0).Key ?? location;
}
