using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>
/// Convex-hull prices: the multipliers of the best Lagrangian bound, which leave resources the least lost opportunity cost in all.
/// </summary>
internal static class ConvexHullPrices
{
    /// <summary>How near the Lagrangian bound must come to the master problem.</summary>
    private const double RelativeTolerance = 1e-10;

    /// <returns>The dispatch at those prices, with the bound that they prove.</returns>
    public static MarketResult Of(MarketResult dispatch, CoOptimisation clearing)
    {
        var search = clearing.Search;
        var root = new Decomposition(search, new Subproblems(search.Problem, search.Tangents));
        if (root.Converge(RelativeTolerance) is not { Converged: true, ShadowPrices: var shadowPrices })
        {
            return dispatch with
            {
                Status = ClearingStatus.TimeLimit,
                Warnings = [.. dispatch.Warnings, "The convex-hull prices were not found in time, so these are the marginal prices."],
            };
        }

        var bound = Math.Min(dispatch.Cost, Publication.Mw(root.Bound * search.Problem.Hours));
        return dispatch with { Periods = clearing.Publication.At(shadowPrices).Periods, Bound = bound };
    }
}
