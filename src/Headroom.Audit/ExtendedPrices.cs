using Headroom.Market;
using Headroom.Market.Passes;

namespace Headroom.Audit;

/// <summary>Under extended pricing both clearings stand on their own, and what is published is one's MW with the other's prices.</summary>
internal static class ExtendedPrices
{
    public static void Check(MarketCase marketCase, MarketResult result, Findings findings)
    {
        var (dispatch, relaxed) = result.Extended!;
        var marginal = marketCase with { Rules = marketCase.Rules with { Pricing = PricingMethod.Marginal } };
        if (ResultAudit.CheckRun(
            "dispatch", marginal, result with { Periods = dispatch, Rules = marginal.Rules, Extended = null }, findings)
            && (marketCase.Rules.Pricing == PricingMethod.ConvexHull
                ? CheckHull(marginal, dispatch, relaxed, findings)
                : ResultAudit.CheckRun("relaxed", RelaxedCommitment.Of(marketCase, dispatch), relaxed, findings)))
        {
            foreach (var (t, published) in result.Periods.Index())
            {
                new PublishedFigures(findings, t, published, dispatch[t], "dispatch").Energy().Flows().ReserveMw();
                new PublishedFigures(findings, t, published, relaxed.Periods[t], "relaxed").NetworkPrices().ReservePrices();
            }
        }
    }

    /// <summary>Convex-hull prices follow from their shadow prices, but are not meant to make any award the best.</summary>
    private static bool CheckHull(MarketCase marketCase, IReadOnlyList<PeriodResult> dispatch, MarketResult hull, Findings findings)
    {
        var matches = ResultAudit.CheckRun("relaxed", marketCase, hull, findings, waived: FindingKind.Optimality);
        foreach (var (t, period) in hull.Periods.Index().Where(_ => matches))
        {
            new PublishedFigures(findings, t, period, dispatch[t], "dispatch").Energy().Flows().ReserveMw();
        }

        return matches;
    }
}
