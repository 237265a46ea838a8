namespace Headroom.Clearing;

/// <summary>
/// Security-constrained unit commitment. It finds a schedule and proves how good it is, by the cheapest means that will do: a dispatch if
/// nothing is to be chosen, the solver's own branch and bound for a few choices, and otherwise a search by parts, which is
/// <see cref="PlanSearch"/> for a thermal fleet and <see cref="CoreSearch"/> for a market day.
/// </summary>
internal static class CommitmentSearch
{
    // A fleet is thermal if the units that are modelled in full, and a period's steps of plain offers, are at most these shares of the
    // units that propose plans, and a period has at most so many of the market's rows.
    private const double ThermalModelledShare = 0.02, ThermalStepsShare = 0.5, ThermalRowsPerPeriod = 4;

    /// <summary>Resources × periods.</summary>
    private const int LargeDispatch = 20_000;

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
        if (choices == 0 && search.Offer(new CommitmentSchedule([.. states.Select(Known)]), DispatchEstimate(search)) is { } bound)
        {
            search.Prove(bound);
            search.Exhausted = search.Best!.Modes.Count == 0 && search.Problem.Burning.Ordered == 0;
        }

        // With few choices the optimum costs little more than a near miss, so the gap is not used.
        var few = choices <= options.FewChoices;
        if (!few && !SearchByParts(search, choices))
        {
            return false;
        }

        return search.Done || BranchAndBound.Close(search, few && choices <= SmallModel ? 0 : options.Gap);
    }

    /// <summary>The simplex method's work grows with the square of a dispatch's size, unless it starts near the prices.</summary>
    private static Estimate? DispatchEstimate(Incumbent search)
    {
        var problem = search.Problem;
        if (problem.Units.Length * problem.Periods < LargeDispatch || search.Best is not null)
        {
            return null;
        }

        var subproblems = new Subproblems(problem, search.Tangents);
        return EveryUnitHasPlan(problem, subproblems) ? InteriorMaster.Estimate(search, subproblems) : null;
    }

    private static bool[] Known(bool?[] states) => Array.ConvertAll(states, state => state!.Value);

    /// <summary>
    /// It may leave the gap open, if that turns on storage modes or on a slope. False if some unit's own limits conflict.
    /// </summary>
    private static bool SearchByParts(Incumbent search, int choices)
    {
        var problem = search.Problem;
        var subproblems = new Subproblems(problem, search.Tangents);
        if (!EveryUnitHasPlan(problem, subproblems))
        {
            return false;
        }

        var mostSolves = choices > SmallModel ? int.MaxValue : problem.Options.SmallTreeSolves;
        var estimate = problem.Options.SearchesPlans ?? IsThermal(problem, subproblems)
            ? PlanSearch.Run(search, subproblems, mostSolves)
            : CoreSearch.Run(search, subproblems, mostSolves);
        return search.Best is not null || !search.Deadline.Passed || FallbackCommitment.Offer(search, subproblems, estimate);
    }

    private static bool IsThermal(Problem problem, Subproblems subproblems)
    {
        var planning = subproblems.Programs.Count(program => program is not null);
        return problem.Units.Count(unit => subproblems.IsModelled(unit.Index)) <= ThermalModelledShare * planning
            && subproblems.PooledSteps <= ThermalStepsShare * planning * problem.Periods
            && problem.StandingRows.Length <= ThermalRowsPerPeriod * problem.Periods;
    }

    /// <summary>A relaxation of the commitment would not notice that a unit has no whole one.</summary>
    private static bool EveryUnitHasPlan(Problem problem, Subproblems subproblems)
    {
        var plans = subproblems.BestPlans([.. Enumerable.Repeat(new double[problem.Commodities], problem.Periods)]);
        return problem.Workers.Each(plans.Length, unit => subproblems.Programs[unit] is not null
            ? plans[unit] is not null
            : !subproblems.Required[unit].Contains(null) || SingleUnitProblem.IsFeasible(problem, problem.Units[unit])).All(has => has);
    }
}
