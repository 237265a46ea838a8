namespace Headroom.Clearing;

/// <summary>
/// The search for a fleet of thermal units and little else: a decomposition, a dive from it, and branch and price. Its master program is
/// then tiny, and the units' plans take in their ramps exactly, which no compact model does as fast.
/// </summary>
internal static class PlanSearch
{
    /// <summary>
    /// It is tuned to these gaps in turn, whatever gap was asked for, and stops once that is proven. A tighter gap thus goes on from where
    /// a looser one ends.
    /// </summary>
    private static readonly double[] Gaps = [1e-3, 1e-4, 1e-9];

    // The root is solved to the gap divided by the first, but no closer than the second.
    private const double StepsPerGap = 8, LeastTolerance = 2e-5;

    /// <summary>Returns the last estimate, for a fallback.</summary>
    /// <param name="mostSolves">How many decompositions a tree may solve.</param>
    public static Estimate Run(Incumbent search, Subproblems subproblems, int mostSolves)
    {
        var root = new Decomposition(search, subproblems);
        var estimate = root.Estimate;
        foreach (var gap in Gaps)
        {
            do
            {
                root = root.Subproblems.IsCurrent ? root : new Decomposition(search, new Subproblems(search.Problem, search.Tangents));
                var solution = root.Converge(Math.Max(gap / StepsPerGap, LeastTolerance));
                search.Prove(root.Bound);
                estimate = solution?.Estimate ?? root.Estimate;
                if (solution is null || search.Done)
                {
                    return estimate;
                }

                PlanDive.Run(search, root, solution);
                if (!search.Done && !search.RefineTangents())
                {
                    new PlanTree(search, gap).Run(root, solution, mostSolves);
                }
            }
            while (!search.Done && !root.Subproblems.IsCurrent);

            if (search.Done || search.Bound < search.CutoffAt(gap))
            {
                break;
            }
        }

        return estimate;
    }
}
