namespace Headroom.Market;

/// <summary>The contingencies that lose a resource or a DC line, and so call on reserve.</summary>
internal static class SupplyContingencies
{
    public const double DefaultPenalty = 1_000;

    public static bool LosesSupply(this Contingency contingency) => contingency.Resources?.Count > 0 || contingency.DcLines?.Count > 0;

    public static bool CanBeLost(Resource resource) => resource is { Kind: not ResourceKind.Demand, Virtual: false };

    /// <summary>Those listed, and those that the rules add.</summary>
    public static IEnumerable<Contingency> Of(MarketCase marketCase)
    {
        var listed = marketCase.Contingencies.Where(LosesSupply).ToList();
        var alone = listed.Where(each => each is { Branches: [], Resources: [_], DcLines: null or [] })
            .Select(each => each.Resources![0]).ToHashSet();
        var units = marketCase.Resources.Where(each => marketCase.Rules.EveryUnit == true && CanBeLost(each) && !alone.Contains(each.Id));
        return listed.Concat(units.Select(unit => new Contingency { Id = Contingency.TripId(unit.Id), Resources = [unit.Id] }));
    }
}
