using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>
/// A diving heuristic, which turns the master's solution into a schedule. Few units have a fractional commitment. The largest of them are
/// fixed, the rest propose new plans around those, and so on, so that ever smaller units make up for each choice. The dive ends early if
/// running all that is still fractional is cheap.
/// </summary>
internal static class PlanDive
{
    private const double ShareHeldAtOnce = 0.25;

    /// <summary>Each step is solved to this share of the cost.</summary>
    private const double Tolerance = 1e-4;

    /// <summary>It ends once it could gain no more than this share of what it has already added to the bound.</summary>
    private const double WorthwhileShare = 0.25;

    /// <summary>Rounding up is given up once it is known to add this share to the cost.</summary>
    private const double WorstRounding = 0.02;

    /// <summary>With more limits than this binding in a period, a schedule is dispatched faster than it is decomposed.</summary>
    private const int CongestedLimits = 1;

    /// <summary>Offers the schedule that it finds, if that looks better than the best so far.</summary>
    /// <returns>How many decompositions it solved.</returns>
    public static int Run(Incumbent search, Decomposition root, MasterSolution start)
    {
        var problem = search.Problem;
        var dive = root;
        var last = (MasterSolution?)start;
        var best = start.IsIntegral ? start : null;
        var solved = 0;
        MasterSolution? Solve(Decomposition held, double cutoff = double.PositiveInfinity)
        {
            var solution = held.Converge(Tolerance, Math.Min(cutoff, Math.Min(search.Cost, best?.Cost ?? cutoff)));
            solved++;

            // A smaller gain might be none once both were dispatched.
            var isBetter = solution is { IsIntegral: true } && !(best?.Cost <= solution.Cost + (Tolerance * Math.Abs(solution.Cost)));
            best = isBetter ? solution : best;
            return solution;
        }

        // Rounding everything up is tried at ever longer intervals.
        var nextTrial = 0;
        for (var step = 0; last is { IsIntegral: false, Converged: true } && last.Cost < search.Cost && !search.Deadline.Passed; step++)
        {
            if (step == nextTrial)
            {
                nextTrial = (2 * step) + 2;
                bool[][] online = [.. last.Commitments.Select(commitment => RoundedUp(problem, dive, last, commitment))];
                if (last.Binding.Count(row => row.Kind == ConstraintKind.Flow) > CongestedLimits * problem.Periods)
                {
                    search.Offer(new CommitmentSchedule(online), last.Estimate);
                    solved++;
                }
                else
                {
                    Solve(dive.WithCommitmentFixed(online), last.Cost + (WorstRounding * Math.Abs(last.Cost)));
                }
            }

            var cost = Math.Min(search.Cost, best?.Cost ?? search.Cost);
            if (search.Closes(cost, search.Bound) || cost - last.Cost < WorthwhileShare * (last.Cost - search.Bound))
            {
                break;
            }

            var undecided = last.Commitments.Where(each => !each.IsIntegral).OrderByDescending(each => each.Unit.Max.Max()).ToArray();
            dive = dive.Restricted(undecided.Take((int)Math.Ceiling(ShareHeldAtOnce * undecided.Length))
                .Select(commitment => (commitment.Unit.Index, Array.ConvertAll(commitment.Nearest(problem), state => (bool?)state))));
            last = Solve(dive);
        }

        if (best?.Cost < search.Cost)
        {
            best.OfferTo(search);
        }

        return solved;
    }

    /// <summary>Runs a unit whenever any of its plans does.</summary>
    private static bool[] RoundedUp(Problem problem, Decomposition dive, MasterSolution solution, FractionalCommitment commitment)
    {
        var unit = commitment.Unit.Index;
        var plan = commitment.IsIntegral
            ? null
            : dive.Subproblems.Programs[unit]?.To(solution.Prices, commitment.RoundedUp(dive.States[unit]));
        return plan?.Online ?? commitment.Nearest(problem);
    }
}
