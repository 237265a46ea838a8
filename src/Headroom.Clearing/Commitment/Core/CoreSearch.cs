namespace Headroom.Clearing;

/// <summary>
/// The search for a market day, with its reserves, batteries and bids. Rough prices show which commitments are in doubt. A dive and a tree
/// then work on the tight model of that core, whose dispatch is free in every period and so needs no plans.
/// </summary>
internal static class CoreSearch
{
    /// <summary>The core is widened until what lies outside it lowers the first bound by no more than this share.</summary>
    private const double OutsideShare = 1e-4;

    /// <summary>The share of the cost to which a decomposition is solved where the interior-point method gives no estimate.</summary>
    private const double SimplexTolerance = 0.005;

    /// <summary>
    /// From so many resources × periods on, the core takes long, and rounding the estimate up costs little. That gives a first schedule.
    /// </summary>
    private const int LargeMarket = 150_000;

    /// <summary>Returns the last estimate, for a fallback.</summary>
    /// <param name="mostSolves">How many linear programs a tree may solve.</param>
    public static Estimate Run(Incumbent search, Subproblems subproblems, int mostSolves)
    {
        // The dispatch of an earlier pass's schedule knows the prices and the limits already.
        var estimate = search.Best is { } start
            ? Estimate.Of(start.Model, start.Solution, subproblems.Required)
            : InteriorMaster.Estimate(search, subproblems) ?? EstimateBySimplex(search, subproblems);
        if (search.Best is null && search.Problem.Units.Length * search.Problem.Periods >= LargeMarket)
        {
            FallbackCommitment.Offer(search, subproblems, estimate);
        }

        while (!search.Done)
        {
            using var relaxation = new CoreRelaxation(search, subproblems, estimate);
            var (root, bound) = relaxation.Complete(search.Timing(() => relaxation.Solve([], null)), OutsideShare, double.PositiveInfinity);
            search.Prove(bound);
            estimate = root is null ? estimate : relaxation.Read(root);
            if (root is null || search.Done)
            {
                break;
            }

            CoreDive.Run(search, relaxation, root);
            if (search.Done || !search.RefineTangents())
            {
                new CoreTree(search, relaxation).Run(mostSolves);
                break;
            }

            subproblems = new Subproblems(search.Problem, search.Tangents);
        }

        return estimate;
    }

    private static Estimate EstimateBySimplex(Incumbent search, Subproblems subproblems)
    {
        var root = new Decomposition(search, subproblems);
        var solution = root.Converge(SimplexTolerance);
        search.Prove(root.Bound);
        return solution?.Estimate ?? root.Estimate;
    }
}
