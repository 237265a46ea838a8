namespace Headroom.Market.Passes;

/// <summary>
/// Market power mitigation by conduct and impact: a clearing on the offers as sent, one with references in place of whatever failed,
/// and one with only what had an impact replaced. A pass that would repeat an earlier one is left out. docs/mitigation.md has the rules.
/// </summary>
internal sealed class MitigationPasses : PassSequence
{
    public const string AsOffered = "as offered";
    public const string AtReferences = "at references";
    public const string Mitigated = "mitigated";

    /// <summary>By resource, those that fail.</summary>
    private readonly Dictionary<string, Conduct> failing;

    public MitigationPasses(MarketCase marketCase)
        : base(marketCase)
    {
        failing = marketCase.Resources.Select(resource => MitigatedOffers.Test(marketCase, resource)).OfType<Conduct>()
            .Where(conduct => conduct.Fails).ToDictionary(conduct => conduct.Offer.Id);
    }

    private MarketRules RulesOfOne => Case.Rules with { Mitigation = null };

    public override Pass? Next(IReadOnlyList<ClearedPass> cleared) => cleared switch
    {
        [] => new Pass(AsOffered, Case with { Rules = RulesOfOne }) { TimeShare = failing.Count > 0 ? 0.5 : 1 },
        [var first] when failing.Count > 0 => new Pass(AtReferences, AllReplaced()) { Start = first.Result, TimeShare = 0.5 },
        [var first, _] when WithImpact(cleared) is [_, ..] some && !IsAll(some) =>
            new Pass(Mitigated, MitigatedOffers.Replace(Case, some) with { Rules = RulesOfOne }) { Start = first.Result },
        _ => null,
    };

    public override IReadOnlyList<MarketResult> ResultsIn(MarketResult published)
    {
        var own = published with { Rules = RulesOfOne, Passes = null, Mitigated = null, MitigationRuns = null };
        return published.MitigationRuns is { } runs ? [runs.AsOffered ?? own, runs.AtReferences ?? own, own] : [own];
    }

    protected override MarketResult Merge(IReadOnlyList<ClearedPass> cleared)
    {
        if (cleared is [var only])
        {
            return only.Result with { Mitigated = [] };
        }

        var mitigated = WithImpact(cleared);
        var published = mitigated.Length == 0 ? 0 : cleared.Count - 1;
        return cleared[published].Result with
        {
            Status = StatusOf(cleared),
            Mitigated = mitigated,
            MitigationRuns = new MitigationRuns
            {
                AsOffered = published == 0 ? null : cleared[0].Result,
                AtReferences = published == 1 ? null : cleared[1].Result,
            },
        };
    }

    private MarketCase AllReplaced() => Case with
    {
        Rules = RulesOfOne,
        Resources = [.. Case.Resources.Select(resource => failing.GetValueOrDefault(resource.Id)?.Offer ?? resource)],
    };

    private MitigatedOffer[] WithImpact(IReadOnlyList<ClearedPass> cleared) => MitigatedOffers.InOrder(Case.Resources
        .Where(resource => failing.ContainsKey(resource.Id))
        .SelectMany(resource => new Impact(Case, resource, failing[resource.Id], cleared[0].Result, cleared[1].Result).Mitigated()));

    private bool IsAll(MitigatedOffer[] mitigated) =>
        mitigated.Length == failing.Values.Sum(conduct => Enumerable.Range(0, Case.Periods).Count(t => conduct.FailuresIn(t).Count > 0));
}
