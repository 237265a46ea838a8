using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>
/// The prices that leave resources the least to regret in all: those that prove the decomposition's best bound.
/// </summary>
internal static class ConvexHullPrices
{
    public static MarketResult Reprice(MarketResult dispatch, Publication publication, Incumbent search)
    {
        var root = Decomposition.Of(search)!;
        var solution = root.Converge(tolerance: 1e-10);
        var priced = dispatch with { Rules = dispatch.Rules with { Pricing = PricingMethod.Marginal } };
        if (solution is not { Converged: true })
        {
            return ExtendedPrices.Merge(dispatch, priced) with
            {
                Status = ClearingStatus.TimeLimit,
                Warnings = [.. dispatch.Warnings, "The convex-hull prices were not found in time, so these are the marginal prices."],
            };
        }

        var bound = Math.Min(dispatch.Cost, Publication.Mw(root.Bound * search.Problem.Hours));
        return ExtendedPrices.Merge(dispatch, priced with { Periods = publication.At(solution.ShadowPrices).Periods, Bound = bound });
    }
}
