namespace Headroom.Market.Passes;

/// <summary>
/// Prices in which start-up and no-load costs count: a dispatch pass sets the awards, and a pass with the commitment relaxed the prices.
/// </summary>
internal sealed class ExtendedPricingPasses(MarketCase marketCase) : PassSequence(marketCase)
{
    public const string Dispatch = "dispatch";
    public const string Relaxed = "relaxed";

    private bool IsConvexHull => Case.Rules.Pricing == PricingMethod.ConvexHull;

    private MarketCase Marginal => Case with { Rules = Case.Rules with { Pricing = PricingMethod.Marginal } };

    public override Pass? Next(IReadOnlyList<ClearedPass> cleared) => cleared switch
    {
        [] => new Pass(Dispatch, Marginal, IsConvexHull ? PassMethod.ClearForConvexHull : PassMethod.Clear),
        [var dispatch] when IsConvexHull => new Pass(Relaxed, Marginal, PassMethod.ConvexHull) { Schedule = dispatch.Result },
        [var dispatch] => new Pass(Relaxed, RelaxedCommitment.Of(Case, dispatch.Result.Periods), PassMethod.ClearForPrices),
        _ => null,
    };

    public override IReadOnlyList<MarketResult> ResultsIn(MarketResult published) => published.Extended is var (dispatch, relaxed)
        ? [published with { Periods = dispatch, Rules = Marginal.Rules, Extended = null, Passes = null }, relaxed]
        : [];

    protected override MarketResult Merge(IReadOnlyList<ClearedPass> cleared)
    {
        var relaxed = cleared[1].Result;
        var merged = AtPricesOf(cleared[0].Result, relaxed);

        // A convex-hull pass repeats the dispatch's status and warnings, and adds to them if it ran out of time.
        return IsConvexHull ? merged with { Status = relaxed.Status, Warnings = relaxed.Warnings } : merged;
    }

    private static MarketResult AtPricesOf(MarketResult dispatch, MarketResult relaxed) => dispatch with
    {
        Extended = new ExtendedPricingRuns(dispatch.Periods, relaxed),
        Periods = [.. dispatch.Periods.Zip(relaxed.Periods, (awarded, priced) => awarded with
        {
            Buses = priced.Buses,
            Nodes = priced.Nodes,
            Resources = Each(awarded.Resources, priced.Resources, (award, other) => award with
            {
                ContingencyPrice = other.ContingencyPrice,
                Reserves = Each(
                    award.Reserves, other.Reserves, (held, at) => held with { Price = at.Price, CongestionPrice = at.CongestionPrice }),
            }),
            Branches = Each(awarded.Branches, priced.Branches, Repriced),
            DcLines = Each(awarded.DcLines, priced.DcLines, Repriced),
            Interfaces = Each(awarded.Interfaces, priced.Interfaces, Repriced),
            Requirements = Each(awarded.Requirements, priced.Requirements, (outcome, at) => outcome with { Price = at.Price }),
            ShadowPrices = priced.ShadowPrices,
            Constraints = awarded.Constraints is null ? null
                : Each(awarded.Constraints, priced.Constraints!, (outcome, at) => outcome with { Price = at.Price }),
        })],
    };

    private static LineFlow Repriced(LineFlow flow, LineFlow at) => flow with { ShadowPrice = at.ShadowPrice };

    private static Dictionary<string, T> Each<T>(
        IReadOnlyDictionary<string, T> awarded, IReadOnlyDictionary<string, T> priced, Func<T, T, T> merge) =>
        awarded.ToDictionary(pair => pair.Key, pair => merge(pair.Value, priced[pair.Key]));
}
