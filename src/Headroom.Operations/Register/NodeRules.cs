using Headroom.Market;

namespace Headroom.Operations;

/// <summary>What may stand at a pricing node in a running market, and which weights hold. See docs/pricing-nodes.md.</summary>
public static class NodeRules
{
    /// <summary>How many days ahead a day-ahead gate is looked for.</summary>
    private const int MostDaysAhead = 31;

    /// <summary>
    /// The nodes that hold at an instant, each with the network version that it comes from. A node keeps all day the weights that it had
    /// when the day began, unless one of its buses has gone. Otherwise a position bought day-ahead at one set of buses would be sold back
    /// at another, and the difference paid from the congestion rent.
    /// </summary>
    public static IEnumerable<Timed<PricingNode>> NodesAt(this MarketRegister register, DateTimeOffset instant)
    {
        if (register.NetworkAt(instant) is not { Value.Nodes.Count: > 0 } current)
        {
            return [];
        }

        var opening = register.NetworkAt(register.Rulebooks[0].Day(register.DayOf(instant)).Start)!;
        var buses = current.Value.Buses.ToHashSet();
        var kept = opening.Value.Nodes.Where(node => buses.IsSupersetOf(node.Weights.Keys)).ToDictionary(node => node.Id);
        return current.Value.Nodes.Select(node => kept.TryGetValue(node.Id, out var first) ? opening.With(first) : current.With(node));
    }

    /// <summary>Refuses a change of network that would give other weights to a day that the calendar has begun to clear.</summary>
    internal static void RequireClearedWeights(MarketRegister before, MarketRegister after, DateTimeOffset now)
    {
        if (before.Settings is not { Calendar: true } settings || before.Networks.All(version => version.Value.Nodes.Count == 0))
        {
            return;
        }

        var cleared = Enumerable.Range(0, MostDaysAhead).Select(before.DayOf(now).AddDays)
            .TakeWhile(day => before.RulebookOn(day).Runs(day)[0].Gate <= now)
            .Where(day => !(day < settings.FirstDay) && !(day > settings.LastDay))
            .Select(before.Rulebooks[0].Day).ToList();
        foreach (var day in cleared)
        {
            var buses = after.NetworkAt(day.Start)!.Value.Buses.ToHashSet();
            var next = after.NodesAt(day.Start).ToDictionary(node => node.Value.Id);
            var changed = before.NodesAt(day.Start).FirstOrDefault(node => buses.IsSupersetOf(node.Value.Weights.Keys)
                && (!next.TryGetValue(node.Value.Id, out var other) || !HaveSameShares(node, other, day)));
            if (changed is not null)
            {
                throw new InputException(
                    $"nodes[{changed.Value.Id}]",
                    $"{day.Date:O} has been cleared at this node's present weights. Keep them, or start this network at "
                    + $"{cleared[^1].End:u} or later.");
            }
        }
    }

    /// <returns>The register, if everything in it may stand where it does.</returns>
    internal static MarketRegister CheckedAtNodes(this MarketRegister register)
    {
        var nodes = register.Networks.SelectMany(version => version.Value.Nodes).Select(node => node.Id).ToHashSet();
        if (nodes.Count == 0)
        {
            return register;
        }

        var check = new FieldChecks([], Periods: 1);
        foreach (var id in register.Networks.SelectMany(version => version.Value.Buses).Intersect(nodes))
        {
            check.Refuse("nodes", $"'{id}' would be a bus in one version of the network and a node in another. Give it a new id.");
        }

        foreach (var version in register.VersionsFrom(DateOnly.MinValue))
        {
            foreach (var resource in version.Resources.Where(resource => nodes.Contains(resource.Bus) && !MayStandAtNode(resource)))
            {
                check.Refuse(
                    $"resources[{resource.Id}].bus",
                    $"'{resource.Bus}' is a pricing node. A plant, and a demand that holds reserve, is registered at the bus where it "
                    + "connects. Set connectedAtNode only if it really feeds the node's buses by their weights.");
            }

            foreach (var load in version.Coordinators.SelectMany(one => one.Loads).Where(load => nodes.Contains(load.Bus)))
            {
                check.Require(
                    load.ConnectedAtNode || !(load.MaxInjectionMw > 0),
                    $"loads[{load.Id}].bus",
                    $"'{load.Bus}' is a pricing node. A load that can inject is registered at the bus where it connects, "
                    + "unless it has connectedAtNode.");
            }
        }

        CheckReserves(check, register.On(DateOnly.MaxValue));
        check.ThrowIfAny();
        return register;
    }

    private static bool MayStandAtNode(Registration resource) =>
        resource is { Virtual: true } or { ConnectedAtNode: true } or { Kind: ResourceKind.Demand, Certifications.Count: 0 };

    private static void CheckReserves(FieldChecks check, MarketRegister register)
    {
        var network = register.LatestNetwork();
        var locations = new Locations(network.Nodes);
        foreach (var resource in register.Resources.Where(resource => resource.Certifications.Count > 0))
        {
            if (locations.Node(resource.Bus) is { } node
                && NodeChecks.BorderThrough(node, register.Regions.Select(region => region.Value), network.Branches) is { } border)
            {
                check.Refuse(
                    $"resources[{resource.Id}].certifications",
                    $"its node '{node.Id}' would lie only partly {border}, so its reserve could not be counted.");
            }
        }
    }

    private static bool HaveSameShares(Timed<PricingNode> one, Timed<PricingNode> other, TradingDay day)
    {
        var step = TimeSpan.FromMinutes(Math.Min(one.PeriodMinutes, other.PeriodMinutes));
        var varies = one.Value.Weights.Values.Concat(other.Value.Weights.Values).Any(weight => weight.Length is not null);
        var steps = varies ? (int)Math.Ceiling((day.End - day.Start) / step) : 1;
        return Enumerable.Range(0, steps).Select(i => day.Start + (i * step))
            .All(at => SharesAt(one, at).SequenceEqual(SharesAt(other, at)));
    }

    /// <summary>Rounded, so that the same weights in other units compare equal.</summary>
    public static IEnumerable<(string Bus, double Share)> SharesAt(this Timed<PricingNode> node, DateTimeOffset instant)
    {
        var last = (node.Value.Weights.Values.Max(weight => weight.Length) ?? 1) - 1;
        return node.Value.Shares(Math.Min(node.PeriodAt(instant), last)).Select(at => (at.Bus, Math.Round(at.Share, 12)));
    }
}
