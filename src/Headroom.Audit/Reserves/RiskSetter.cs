using Headroom.Market;

namespace Headroom.Audit.Reserves;

/// <summary>A unit or a group whose loss a requirement must cover.</summary>
internal sealed record RiskSetter(string Name, IReadOnlyList<string> Members)
{
    public static RiskSetter[] Of(MarketCase marketCase, Requirement requirement)
    {
        if (requirement.LargestRisk is not { } risk)
        {
            return [];
        }

        var region = Coverage.Of(marketCase, requirement).Buses;
        bool IsInside(Resource resource) => marketCase.Nodes.FirstOrDefault(node => node.Id == resource.Bus) is { } node
            ? node.Weights.Any(weight => region.Contains(weight.Key) && weight.Value != 0)
            : region.Contains(resource.Bus);
        var units = risk.Resources
            ?? marketCase.Resources.Where(each => each.Kind != ResourceKind.Demand && !each.Virtual && IsInside(each))
                .Select(each => each.Id);
        return [.. units.Select(id => new RiskSetter(id, [id])), .. risk.Groups.Select(group => new RiskSetter(group.Key, group.Value))];
    }
}
