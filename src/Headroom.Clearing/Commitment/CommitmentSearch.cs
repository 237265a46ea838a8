namespace Headroom.Clearing;

/// <summary>
/// Security-constrained unit commitment. It finds a schedule and proves how good it is, by the cheapest means that will do: a dispatch if
/// nothing is to be chosen, the solver's own branch and bound for a few choices, and otherwise a decomposition, a dive from it, and
/// branch and price.
/// </summary>
internal static class CommitmentSearch
{
    private const int MostRefinements = 4;

    // The root is solved to the gap that was asked for divided by this, within these bounds.
    private const double StepsPerGap = 8, LeastTolerance = 2e-5, MostTolerance = 1e-3;

    /// <summary>Tangents may miss one part in so many of the gap.</summary>
    private const double GapParts = 5;

    /// <summary>With up to so many choices the solver's cuts are affordable, and close a wide gap sooner than a long tree does.</summary>
    private const int SmallModel = 1000;

    /// <summary>Always ends with a schedule.</summary>
    /// <param name="start">The commitment of an earlier pass on much the same case. The search tries it first.</param>
    public static Incumbent Run(Problem problem, Deadline deadline, CommitmentSchedule? start = null)
    {
        while (true)
        {
            var search = new Incumbent(problem, deadline);
            if (start is not null)
            {
                search.Offer(start);
            }

            if (Search(search) && (search.Best is not null || FallbackCommitment.Offer(search)))
            {
                return search;
            }

            search.Dispose();
            if (SingleUnitProblem.MakeConflictedElastic(problem))
            {
                continue;
            }

            // Each unit has a schedule of its own and the market's rows can all be broken, so the solver has misjudged the model: some
            // unit meets its limits only to within the solver's tolerance. The other solver tries, and then no unit's limit is hard.
            if (problem.Solver == problem.Options.Solver)
            {
                problem.Solver = problem.Solver == SolverKind.Highs ? SolverKind.OrTools : SolverKind.Highs;
                continue;
            }

            if (problem.Units.All(unit => unit.Elastic))
            {
                throw new ClearingException("Neither solver found a schedule, although every limit may be broken.");
            }

            problem.Solver = problem.Options.Solver;
            Array.ForEach(problem.Units, unit => unit.Elastic = true);
        }
    }

    /// <summary>False if some unit's own limits conflict.</summary>
    private static bool Search(Incumbent search)
    {
        var options = search.Problem.Options;
        var states = Array.ConvertAll(search.Problem.Units, SingleUnitProblem.Required);
        var choices = states.Sum(unit => unit.Count(state => state is null));
        if (choices == 0 && search.Offer(new CommitmentSchedule([.. states.Select(Known)])) is { } bound)
        {
            search.Prove(bound);
            search.Exhausted = search.Best!.Modes.Count == 0 && search.Problem.Burning.Ordered == 0;
        }

        // With few choices the optimum costs little more than a near miss, so the gap is not used.
        var few = choices <= options.FewChoices;
        if (!few && !Decompose(search, choices))
        {
            return false;
        }

        return search.Done || BranchAndBound.Close(search, few ? 0 : options.Gap);
    }

    private static bool[] Known(bool?[] states) => Array.ConvertAll(states, state => state!.Value);

    /// <summary>
    /// It may leave the gap open, if that turns on storage modes or on a slope. False if some unit's own limits conflict.
    /// </summary>
    private static bool Decompose(Incumbent search, int choices)
    {
        var options = search.Problem.Options;
        var gap = search.Problem.Options.Gap;
        for (var refinements = 0; !search.Done; refinements++)
        {
            var root = Decomposition.Of(search);
            var solution = root?.Converge(Math.Clamp(gap / StepsPerGap, LeastTolerance, MostTolerance));
            if (root is null || double.IsPositiveInfinity(root.Bound))
            {
                return false;
            }

            search.Prove(root.Bound);
            if (solution is null)
            {
                return search.Best is not null || !search.Deadline.Passed || FallbackCommitment.Offer(search, root);
            }

            var (_, estimate) = Dive.Run(search, root, solution);

            // The decomposition sees a slope through its tangents. Where they miss much of the cost, it starts again with more of them.
            var tooCoarse = search.Best is not null && !search.Proven && search.Cost - estimate > gap / GapParts * Math.Abs(search.Cost);
            var refined = tooCoarse && refinements < MostRefinements
                && search.Tangents.Add(search.Best!.Model.Units, search.Best.Solution.Values);
            if (!refined)
            {
                new BranchAndPrice(search).Run(root, solution, choices > SmallModel ? int.MaxValue : options.SmallTreeSolves);
                break;
            }
        }

        return true;
    }
}
