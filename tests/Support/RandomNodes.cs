using Headroom.Market;

namespace Headroom.Tests.Support;

/// <summary>Pricing nodes for a random case. They have dice of their own, so the case underneath stays that of its seed.</summary>
internal static class RandomNodes
{
    /// <summary>Moves about half of the loads and resources to nodes, some of which span islands or change from period to period.</summary>
    public static MarketCase WithNodes(this MarketCase marketCase, int seed, bool moveResources = true)
    {
        var dice = new Dice(seed + 2_000_000, coarse: seed % 2 == 1);
        Series Weight(double least) => dice.Chance(0.3) ? Series.From(marketCase.Periods, _ => dice.Pick(least, 1, 4)) : dice.Pick(1, 2, 5);
        PricingNode Node(string id, IEnumerable<string> among) => new()
        {
            Id = id,
            Weights = dice.Shuffled(among).Take(dice.Whole(1, 4)).Index()
                .ToDictionary(bus => bus.Item, bus => Weight(bus.Index == 0 ? 2 : 0)),
        };

        List<PricingNode> nodes = [Node("zone", marketCase.Buses), Node("hub", marketCase.Buses)];
        string[][] sides =
        [
            .. marketCase.Regions.Select(region => region.Buses.ToArray()),
            .. marketCase.Branches.Select(branch => branch.Intertie?.ExternalBuses.ToArray() ?? []),
        ];
        string Moved(Resource resource)
        {
            if (resource.Reserves.Count == 0)
            {
                return dice.Pick("zone", "hub");
            }

            var neighbours = marketCase.Buses.Where(bus => sides.All(side => side.Contains(bus) == side.Contains(resource.Bus)));
            nodes.Add(Node($"at-{resource.Id}", neighbours));
            return nodes[^1].Id;
        }

        var moved = marketCase with
        {
            Loads = [.. marketCase.Loads.Select(load => dice.Chance(0.6) ? load with { Bus = dice.Pick("zone", "hub") } : load)],
            Resources =
                [.. marketCase.Resources.Select(each => moveResources && dice.Chance(0.5) ? each with { Bus = Moved(each) } : each)],
            Nodes = nodes,
        };
        CaseValidation.Check(moved);
        return moved;
    }
}
