namespace Headroom.Operations;

/// <summary>The network's contingencies as a run can secure them.</summary>
internal static class ContingenciesInRun
{
    /// <summary>A resource that is not in the run cannot be lost, and a name that nobody has registered is probably a slip.</summary>
    public static MarketCase Of(MarketCase marketCase, IEnumerable<ResourceHandover> registered, List<SealingNote> notes)
    {
        var inRun = marketCase.Resources.Where(SupplyContingencies.CanBeLost).Select(resource => resource.Id).ToHashSet();
        var known = registered.Where(one => one.Registration.Kind != ResourceKind.Demand).Select(one => one.Registration.Id).ToHashSet();
        foreach (var contingency in marketCase.Contingencies)
        {
            notes.AddRange((contingency.Resources ?? []).Except(known).Select(id => new SealingNote(
                AlertKinds.UnknownContingency,
                contingency.Id,
                null,
                $"Contingency '{contingency.Id}' names a resource that is not a registered generator or storage resource, '{id}'.")));
        }

        return Losing(marketCase, contingency => contingency with { Resources = contingency.Resources?.Where(inRun.Contains).ToList() });
    }

    /// <summary>For the merit order, which buys no reserve: the losses that reserve was bought for ahead are left to it.</summary>
    public static MarketCase OfBranchesOnly(MarketCase marketCase) =>
        Losing(marketCase, contingency => contingency with { Resources = null, DcLines = null });

    /// <summary>Changes each contingency that loses supply, and drops any that then loses nothing.</summary>
    public static MarketCase Losing(MarketCase marketCase, Func<Contingency, Contingency> change) => marketCase with
    {
        Contingencies = [.. marketCase.Contingencies
            .Select(listed => (Listed: listed, Left: listed.LosesSupply() ? change(listed) : listed))
            .Where(each => !each.Listed.LosesSupply() || each.Left.Branches.Count > 0 || each.Left.LosesSupply())
            .Select(each => each.Left)],
    };
}
