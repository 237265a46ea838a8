namespace Headroom.Market;

/// <summary>Keeps self-provision from moving between regions, or from lowering what is bought for anyone else.</summary>
internal static class RegionalSelfProvision
{
    /// <summary>
    /// The case with each coordinator's self-provision in a region cut, pro rata, to its own requirement there. It is unchanged unless the
    /// rulebook has <see cref="RequirementRules.SelfProvisionStaysInRegion"/>.
    /// </summary>
    /// <param name="regions">Those in which reserve is procured. Null is the system alone.</param>
    public static (MarketCase Case, IReadOnlyList<SelfProvisionCut> Cuts) Limit(
        Rulebook rulebook, MarketCase market, SystemFacts? facts = null, IReadOnlyList<string>? regions = null)
    {
        var cuts = new List<SelfProvisionCut>();
        var locations = new Locations(market);
        var provided = (
            from resource in market.Resources
            from offer in resource.Reserves
            where offer.Value.SelfProvidedMw != 0 && rulebook.Requirements.Needs.Any(need => need.Product == offer.Key)
            select (Resource: resource, Product: offer.Key, Mw: Enumerable.Range(0, market.Periods)
                .Select(t => offer.Value.SelfProvidedMw[t]).ToArray()))
            .ToList();
        foreach (var region in rulebook.Requirements.SelfProvisionStaysInRegion && provided.Count > 0 ? regions ?? [Region.System] : [])
        {
            var buses = (market.Regions.FirstOrDefault(listed => listed.Id == region)?.Buses ?? market.Buses).ToHashSet();
            var owners = provided.Where(own => buses.Contains(locations.AnyBusOf(own.Resource.Bus)))
                .ToLookup(own => (own.Resource.Coordinator, own.Product));
            for (var t = 0; t < market.Periods; t++)
            {
                var needs = RequirementFormulas.ByCoordinator(rulebook, market, facts ?? new(), region, t);
                foreach (var owner in owners)
                {
                    var (needMw, totalMw) = (needs[owner.Key.Coordinator][owner.Key.Product], owner.Sum(own => own.Mw[t]));
                    foreach (var own in owner.Where(own => totalMw > needMw + 1e-6 && own.Mw[t] > 0))
                    {
                        var cutMw = own.Mw[t] * (1 - (needMw / totalMw));
                        own.Mw[t] -= cutMw;
                        cuts.Add(new(own.Resource.Id, own.Product, t + 1, cutMw, $"your own requirement in {region} is {needMw:0.###} MW"));
                    }
                }
            }
        }

        var kept = provided.ToDictionary(own => (own.Resource.Id, own.Product), own => Series.From(market.Periods, t => own.Mw[t]));
        Resource Cut(Resource resource) => resource with
        {
            Reserves = resource.Reserves.ToDictionary(
                offer => offer.Key,
                offer =>
                    offer.Value with { SelfProvidedMw = kept.GetValueOrDefault((resource.Id, offer.Key), offer.Value.SelfProvidedMw) }),
        };
        return (cuts.Count == 0 ? market : market with { Resources = [.. market.Resources.Select(Cut)] }, cuts);
    }
}
