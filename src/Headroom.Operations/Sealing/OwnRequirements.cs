namespace Headroom.Operations;

/// <summary>A coordinator's part of a region's need for a product.</summary>
public sealed record OwnRequirement(string Coordinator, string Region, string Product, Series Mw);

/// <summary>Each coordinator's own requirements. Under a rulebook whose self-provision stays in its region, they cap it.</summary>
internal static class OwnRequirements
{
    public static SealedRun Apply(SealedRun run, Rulebook rulebook, SystemFacts facts, IReadOnlyList<string> regions)
    {
        if (rulebook.Requirements.Needs.Count == 0 || run.Run.ServesForecast())
        {
            return run;
        }

        // Reserve that was sold in an earlier market only looks like self-provision, and is not cut.
        var own =
            Changed(run.Case, (resource, product, t) => -run.CarriedMw.GetValueOrDefault(resource)?.GetValueOrDefault(product)[t] ?? 0);
        var cuts = RegionalSelfProvision.Limit(rulebook, own, facts, regions).Cuts;
        var cutMw = cuts.ToLookup(cut => (cut.Resource, cut.Product, cut.Period - 1), cut => cut.Mw);
        return run with
        {
            Case = cuts.Count == 0 ? run.Case : Changed(run.Case, (resource, product, t) => -cutMw[(resource, product, t)].Sum()),
            Cuts = cuts,
            OwnRequirements = [.. regions.SelectMany(region => In(region, run.Case, rulebook, facts))],
        };
    }

    private static IEnumerable<OwnRequirement> In(string region, MarketCase marketCase, Rulebook rulebook, SystemFacts facts)
    {
        var periods =
            Enumerable.Range(0, marketCase.Periods).Select(t => RequirementFormulas.ByCoordinator(rulebook, marketCase, facts, region, t))
                .ToList();
        return from coordinator in periods[0]
               from product in coordinator.Value.Keys
               let mw = Series.From(marketCase.Periods, t => Math.Round(periods[t][coordinator.Key][product], 3))
               where mw != 0
               select new OwnRequirement(coordinator.Key, region, product, mw);
    }

    private static MarketCase Changed(MarketCase marketCase, Func<string, string, int, double> byMw) => marketCase with
    {
        Resources = [.. marketCase.Resources.Select(resource => resource with
        {
            Reserves = resource.Reserves.ToDictionary(offer => offer.Key, offer => offer.Value with
            {
                SelfProvidedMw =
                    Series.From(marketCase.Periods, t => Math.Max(0, offer.Value.SelfProvidedMw[t] + byMw(resource.Id, offer.Key, t))),
            }),
        })],
    };
}
