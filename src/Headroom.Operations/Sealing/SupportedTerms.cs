namespace Headroom.Operations;

/// <summary>
/// What was accepted under one rulebook may reach a run under another, and a requirement may name a unit that takes no part. Neither may
/// stop the run.
/// </summary>
internal static class SupportedTerms
{
    public static MarketCase Of(MarketCase marketCase, List<SealingNote> notes)
    {
        if (marketCase.Rules.Design == AuctionDesign.CoOptimised)
        {
            var suppliers = marketCase.Resources.Where(each => each.Kind != ResourceKind.Demand).Select(each => each.Id).ToHashSet();
            return marketCase with
            {
                Requirements = [.. marketCase.Requirements.Select(need =>
                    need.LargestRisk is { } risk ? need with { LargestRisk = Among(risk, suppliers) } : need)],
            };
        }

        return marketCase with
        {
            Resources = [.. marketCase.Resources.Select(resource => WithoutSteps(resource, notes))],
            Requirements = [.. marketCase.Requirements.Select(need => WithoutRisk(need, notes))],
        };
    }

    private static LargestRisk Among(LargestRisk risk, HashSet<string> suppliers)
    {
        var groups = new Dictionary<string, IReadOnlyList<string>>();
        foreach (var (name, members) in risk.Groups.Where(group => group.Value.Any(suppliers.Contains)))
        {
            // A resource may since have been registered under the group's name.
            groups[suppliers.Contains(name) ? $"{name} (group)" : name] = [.. members.Where(suppliers.Contains)];
        }

        return risk with { Resources = risk.Resources?.Where(suppliers.Contains).ToList(), Groups = groups };
    }

    private static Resource WithoutSteps(Resource resource, List<SealingNote> notes)
    {
        if (resource.Reserves.Values.All(offer => offer.Steps.Count == 0))
        {
            return resource;
        }

        var text = $"The reserve steps of '{resource.Id}' are left out: this market now holds reserve auctions, which take none.";
        notes.Add(new(AlertKinds.SubmissionCut, resource.Id, resource.Coordinator, text));
        return resource with { Reserves = resource.Reserves.ToDictionary(offer => offer.Key, offer => offer.Value with { Steps = [] }) };
    }

    private static Requirement WithoutRisk(Requirement need, List<SealingNote> notes)
    {
        if (need.LargestRisk is null)
        {
            return need;
        }

        notes.Add(new(AlertKinds.OrderWithoutEffect, need.Id, null, $"Reserve auctions cannot follow the largest risk of '{need.Id}'."));
        return need with { LargestRisk = null, MinMw = need.MinMw ?? 0 };
    }
}
