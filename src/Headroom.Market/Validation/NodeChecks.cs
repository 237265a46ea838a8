namespace Headroom.Market;

internal static class NodeChecks
{
    private const double MostWeight = 1e9;

    /// <returns>Where a load or a resource may stand: the buses and the nodes.</returns>
    public static HashSet<string> Check(FieldChecks check, MarketCase marketCase, HashSet<string> buses)
    {
        if (marketCase.Nodes.Count == 0)
        {
            return buses;
        }

        var before = check.Problems.Count;
        var ids = check.Ids("nodes", marketCase.Nodes.Select(node => node.Id));
        foreach (var node in marketCase.Nodes)
        {
            var at = check.At($"nodes[{node.Id}]");
            at.Require(!buses.Contains(node.Id), "id", $"'{node.Id}' is also a bus. A node needs an id of its own.");
            Weights(at, node, buses);
        }

        if (check.Problems.Count == before)
        {
            Reserves(check, marketCase);
        }

        return [.. buses, .. ids];
    }

    /// <summary>The first region or intertie that has some of a node's buses on each side, in words; null if there is none.</summary>
    public static string? BorderThrough(PricingNode node, IEnumerable<Region> regions, IEnumerable<Branch> branches)
    {
        var buses = node.Buses().ToHashSet();
        bool Splits(IEnumerable<string> side) => buses.Overlaps(side) && !buses.IsSubsetOf(side);
        return buses.Count == 1 ? null
            : regions.FirstOrDefault(region => Splits(region.Buses)) is { } split ? $"in region '{split.Id}'"
            : branches.FirstOrDefault(branch => branch.Intertie is { } tie && Splits(tie.ExternalBuses)) is { } crossed
                ? $"beyond intertie '{crossed.Id}'"
            : null;
    }

    private static void Weights(FieldChecks check, PricingNode node, HashSet<string> buses)
    {
        var before = check.Problems.Count;
        check.AllKnown("weights", node.Weights.Keys, buses, "bus");
        foreach (var (bus, weight) in node.Weights)
        {
            check.Between($"weights.{bus}", weight, 0, MostWeight);
        }

        var varies = node.Weights.Values.Any(weight => weight.Length is not null);
        for (var t = 0; t < (varies ? check.Periods : 1) && check.Problems.Count == before; t++)
        {
            check.Require(
                node.Weights.Values.Any(weight => weight[t] > 0),
                "weights",
                $"are all 0{(varies ? $" in period {t + 1}" : "")}. Some bus must have a weight.");
        }
    }

    /// <summary>A requirement or an intertie counts all of a resource's reserve or none.</summary>
    private static void Reserves(FieldChecks check, MarketCase marketCase)
    {
        var sellers = marketCase.Resources.Where(resource => resource.Reserves.Count > 0).ToLookup(resource => resource.Bus);
        Branch[] ties = [.. marketCase.Branches.Where(branch => branch.Intertie is not null)];
        foreach (var node in marketCase.Nodes.Where(node => sellers.Contains(node.Id)))
        {
            if (BorderThrough(node, marketCase.Regions, ties) is { } border)
            {
                check.Refuse(
                    $"resources[{sellers[node.Id].First().Id}].reserves",
                    $"node '{node.Id}' lies only partly {border}. Offer reserve at a bus, or at a node that lies wholly on one side.");
            }
        }
    }
}
