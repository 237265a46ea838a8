namespace Headroom.Clearing;

/// <summary>
/// Hands the solver the tight integer model, and again with more limits or tangents for as long as its answer shows a need.
/// </summary>
internal static class BranchAndBound
{
    private const double IntegerTolerance = 1e-9;

    /// <summary>Searches the whole problem until the gap is closed. Returns false if some unit has no schedule at all.</summary>
    public static bool Close(Incumbent search, double gap)
    {
        var problem = search.Problem;
        var states = Array.ConvertAll(search.Problem.Units, SingleUnitProblem.Required);
        do
        {
            var ordered = problem.Burning.Ordered;
            using var model = MarketModel.Of(problem, states, search.Tangents, search.Limits);
            var relaxation = model.Solve(search.Deadline);
            if (relaxation.Status != SolveStatus.Optimal)
            {
                return relaxation.Status != SolveStatus.Infeasible;
            }

            search.Prove(relaxation.Bound);
            search.Limits = [.. search.Limits.Union(model.MarketRows.Select(pair => pair.Row))];
            model.Imbalances.AddAll();
            var solution = IsWhole(model, relaxation.Values) ? relaxation : model.Solver.SolveInteger(
                new IntegerSearch(gap)
                {
                    Start = search.Best?.Schedule.StartFor(model),
                    Watch = bound =>
                    {
                        search.Report(bound);
                        return gap > 0 && search.Closes(search.Cost, bound);
                    },
                },
                search.Deadline);
            if (solution.Status == SolveStatus.Infeasible)
            {
                return false;
            }

            search.Prove(solution.Bound);
            if (solution.Values.Length > 0 && !(gap > 0 && search.Proven))
            {
                var schedule = CommitmentSchedule.Of(model.Units, solution.Values) with
                {
                    Stretches = model.LineLosses.Stretches(solution.Values),
                };
                var learned = Learn(search, model, solution.Values);
                var followed = search.Offer(schedule) is not null;
                learned |= problem.Burning.Ordered > ordered;
                search.Exhausted = solution.Status == SolveStatus.Optimal && followed && !learned;
                if (!followed && !learned)
                {
                    return false;
                }
            }
        }
        while (!search.Done);
        return true;
    }

    private static bool IsWhole(MarketModel model, double[] values) =>
        model.Program.Integers.All(column => values[column] is < IntegerTolerance or > 1 - IntegerTolerance);

    /// <summary>
    /// Notes the limits that a solution breaks and the outputs at which it misjudges a slope, and says whether there were any.
    /// </summary>
    private static bool Learn(Incumbent search, MarketModel model, double[] values)
    {
        model.LineLosses.NoteBurning(values);
        var learned = model.AddMissingLimits(values);
        search.Limits = [.. search.Limits.Union(model.MarketRows.Select(pair => pair.Row))];
        return search.Tangents.Add(model.Units, values) || learned;
    }
}
