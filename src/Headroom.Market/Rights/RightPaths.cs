namespace Headroom.Market;

/// <summary>The paths between the buses and nodes of an auction's network.</summary>
internal sealed class RightPaths
{
    private const double NoShare = 1e-9;

    private readonly Dictionary<string, (string Bus, double Share)[]> shares;
    private readonly Dictionary<string, Dictionary<string, double>> islandShares;

    public RightPaths(MarketCase network)
    {
        var locations = new Locations(network);
        var islandOf = Islands.ReferenceOf(network, branch => branch.IsInService(0));
        shares = network.Buses.Concat(network.Nodes.Select(node => node.Id)).ToDictionary(id => id, id => locations.Shares(id, 0));
        islandShares = shares.ToDictionary(
            location => location.Key,
            location => location.Value.GroupBy(at => islandOf[at.Bus]).ToDictionary(own => own.Key, own => own.Sum(at => at.Share)));
    }

    public bool Has(string location) => shares.ContainsKey(location);

    /// <summary>Where a MW at a location goes.</summary>
    public (string Bus, double Share)[] Shares(string location) => shares[location];

    /// <summary>Whether the branches can carry a transfer: in each island it takes out as much as it puts in.</summary>
    public bool Joins(string source, string sink)
    {
        var into = islandShares[source];
        var outOf = islandShares[sink];
        return into.Count == outOf.Count && into.All(island => Math.Abs(island.Value - outOf.GetValueOrDefault(island.Key)) < NoShare);
    }
}
