namespace Headroom.Market.Passes;

/// <summary>The offers of a case once references have taken the place of what failed in some periods.</summary>
internal static class MitigatedOffers
{
    /// <summary>The case on which a result was cleared and is settled.</summary>
    public static MarketCase AsCleared(MarketCase marketCase, MarketResult result) =>
        Replace(marketCase, result.Mitigated?.Where(entry => entry.Cause != MitigationCause.Reliability) ?? []);

    /// <summary>The same, with the terms on which the reliability pass added units.</summary>
    public static MarketCase AsCommitted(MarketCase marketCase, MarketResult result) => Replace(marketCase, result.Mitigated ?? []);

    public static MarketCase Replace(MarketCase marketCase, IEnumerable<MitigatedOffer> mitigated)
    {
        var periods = mitigated.ToLookup(entry => entry.Resource, entry => entry.Period - 1);
        return periods.Count == 0 ? marketCase : marketCase with
        {
            Resources = [.. marketCase.Resources.Select(resource => periods.Contains(resource.Id)
                ? Test(marketCase, resource, periods[resource.Id].Contains)?.Offer ?? resource
                : resource)],
        };
    }

    /// <param name="periods">Null is all.</param>
    /// <returns>Null if the resource has no reference, or the case no mitigation.</returns>
    public static Conduct? Test(MarketCase marketCase, Resource resource, Func<int, bool>? periods = null) =>
        marketCase.Rules.Mitigation is { } rules && resource.Reference is not null
            ? new Conduct(marketCase, resource, ThresholdsAt(marketCase, rules, resource.Bus), periods ?? (_ => true))
            : null;

    /// <summary>In order of resource and then period.</summary>
    public static MitigatedOffer[] InOrder(IEnumerable<MitigatedOffer> mitigated) =>
        [.. mitigated.OrderBy(entry => entry.Resource, StringComparer.Ordinal).ThenBy(entry => entry.Period)];

    private static MitigationThresholds ThresholdsAt(MarketCase marketCase, MitigationRules rules, string location)
    {
        if (rules.Regions.Count == 0)
        {
            return rules.Thresholds;
        }

        var buses = new Locations(marketCase).BusesOf(location).ToList();
        var smallest = marketCase.Regions.Where(region => rules.Regions.ContainsKey(region.Id) && buses.TrueForAll(region.Buses.Contains))
            .OrderBy(region => region.Buses.Count).ThenBy(region => region.Id, StringComparer.Ordinal).FirstOrDefault();
        return smallest is null ? rules.Thresholds : rules.Regions[smallest.Id];
    }
}
