using Headroom.Market;

namespace Headroom.Audit.Network;

/// <summary>A contingency that loses resources or DC lines, with any branches, and leaves every island whole.</summary>
internal sealed record SupplyOutage(BranchOutage Branches, IReadOnlySet<string> Resources, DcLine[] DcLines)
{
    public string Id => Branches.Id;

    public static bool IsOne(Contingency contingency) => contingency.Resources is [_, ..] || contingency.DcLines is [_, ..];

    public static SupplyOutage[] AllOf(MarketCase marketCase, Topology topology)
    {
        SupplyOutage Of(Contingency each) => new(
            new BranchOutage(each.Id, [.. each.Branches.Distinct().Select(id => topology.Branches[id]).Where(i => topology.InService[i])]),
            (each.Resources ?? []).ToHashSet(),
            [.. marketCase.DcLines.Where(line => each.DcLines?.Contains(line.Id) == true)]);

        var listed = marketCase.Contingencies.Where(IsOne).ToList();
        var alone = listed.Where(each => each is { Branches: [], DcLines: null or [], Resources: [_] })
            .Select(each => each.Resources![0]).ToHashSet();
        var added = marketCase.Resources.Where(_ => marketCase.Rules.EveryUnit == true)
            .Where(each => each.Kind != ResourceKind.Demand && !each.Virtual && !alone.Contains(each.Id))
            .Select(each => new Contingency { Id = Contingency.TripId(each.Id), Resources = [each.Id] });
        return [.. listed.Concat(added).Select(Of).Where(outage => !topology.Splits(outage.Branches.Lost))];
    }

    /// <summary>By bus: what a MW injected there is worth once the contingency has happened, from a period's shadow prices.</summary>
    public double[] Prices(MarketCase marketCase, Topology topology, PowerFlow powerFlow, IReadOnlyList<ShadowPrice> rows)
    {
        var weights = new double[marketCase.Branches.Count];
        foreach (var row in rows.Where(row => row.Detail == Id))
        {
            var members = row.Kind == ConstraintKind.Flow ? [KeyValuePair.Create(row.Subject, 1.0)]
                : marketCase.Interfaces.Where(each => row.Kind == ConstraintKind.Interface && each.Id == row.Subject)
                    .SelectMany(each => each.Branches);
            foreach (var (branch, weight) in members.Where(member => topology.Branches.ContainsKey(member.Key)))
            {
                weights[topology.Branches[branch]] += weight * row.Price;
            }
        }

        var islands = rows.Where(row => row.Kind == ConstraintKind.Contingency && row.Subject == Id).ToLookup(row => row.Detail);
        return [.. Branches.BusPrices(powerFlow, weights)
            .Select((price, bus) => price + islands[marketCase.Buses[topology.ReferenceOf[bus]]].Sum(row => row.Price))];
    }
}
