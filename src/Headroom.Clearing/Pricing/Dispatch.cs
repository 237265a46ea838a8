using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>The security-constrained economic dispatch of one schedule: the linear program that awards and prices come from.</summary>
internal sealed class Dispatch : IDisposable
{
    private readonly StorageModes modes;

    private Dispatch(Problem problem, CommitmentSchedule schedule, IEnumerable<MarketRow> limits)
    {
        Schedule = schedule;
        Model = MarketModel.Of(problem, schedule.States, tangents: null, limits);
        Model.Program.IsBranchedOn = Model.Binaries.Count > 0;
        Model.Program.Bases = problem.Options.Bases;
        modes = new StorageModes(Model, schedule);
    }

    public CommitmentSchedule Schedule { get; }

    public MarketModel Model { get; }

    public Solution Solution { get; private set; } = Solution.Stopped;

    /// <summary>The storage resources, by unit and period, that have been held to one mode.</summary>
    public IReadOnlyDictionary<(int Unit, int Period), StorageMode> Modes => modes.Held;

    /// <summary>Dollars per hour, summed over the periods.</summary>
    public double Cost => Solution.Bound;

    /// <summary>A lower bound on the cost of this commitment, whatever the modes of its storage.</summary>
    public double Bound { get; private set; }

    /// <summary>False if time ran out before the constraints' binaries were proven best.</summary>
    public bool AreBinariesProven { get; private set; } = true;

    /// <summary>Null if some unit cannot follow the schedule, or if time ran out.</summary>
    /// <param name="searchDeadline">When the choice of the constraints' binaries must settle for the best so far.</param>
    public static Dispatch? Of(
        Problem problem, CommitmentSchedule schedule, MarketRow[] limits, Estimate? estimate, Deadline deadline, Deadline searchDeadline)
    {
        var dispatch = new Dispatch(problem, schedule, limits);
        if (estimate is not null)
        {
            dispatch.Model.Guide(estimate);
        }

        dispatch.Solution = dispatch.Model.Solve(deadline);
        dispatch.Bound = dispatch.Cost - dispatch.Model.SlopedSteps.Sum(step => step.Error);
        if (dispatch.Solution.Status == SolveStatus.Optimal && dispatch.Model.Binaries.Count > 0)
        {
            dispatch.HoldBinaries(searchDeadline);
        }

        while (dispatch.Solution.Status == SolveStatus.Optimal && dispatch.Hold(dispatch.Solution.Values))
        {
            do
            {
                dispatch.Solution = dispatch.Model.Solve(deadline);
            }
            while (dispatch.Solution.Status == SolveStatus.Infeasible && dispatch.modes.Retreat());
        }

        if (dispatch.Solution.Status == SolveStatus.Optimal)
        {
            return dispatch;
        }

        dispatch.Dispose();
        return null;
    }

    /// <summary>
    /// Picks the published awards and prices among the optimal ones. Either choice can run into a rule that had not mattered yet.
    /// </summary>
    public (double[] Values, double[] Duals) Publishable()
    {
        while (true)
        {
            var values = AwardTies.Break(Model, Solution);
            var duals = PriceTies.Break(Model, Solution);
            var moved = !values.AsSpan().SequenceEqual(Solution.Values);
            var heldModes = moved && Hold(values);
            var addedLimits = moved && Model.AddMissingLimits(values);
            var addedImbalances = Model.Imbalances.AddWanted(values, Model.Prices(duals));
            if (!addedLimits && !heldModes && !addedImbalances)
            {
                return (values, duals);
            }

            do
            {
                Solution = Model.Solve(default) is { Status: SolveStatus.Optimal } solution
                    ? solution
                    : throw new ClearingException("The dispatch became infeasible while its ties were being broken.");
            }
            while (Hold(Solution.Values));
        }
    }

    public void Dispose() => Model.Dispose();

    private void HoldBinaries(Deadline deadline)
    {
        var binaries = new ConstraintBinaries(Model, deadline);
        Solution = binaries.Run(Solution);
        AreBinariesProven = binaries.IsProven;
        Bound = AreBinariesProven ? Cost - Model.SlopedSteps.Sum(step => step.Error) : Bound;
    }

    /// <summary>Rules out whatever a solution does that only a linear program can, and says whether it did any.</summary>
    private bool Hold(double[] values)
    {
        var heldModes = modes.Hold(values, Solution.Values);
        var heldLines = Model.LineLosses.Hold(values, Solution.Duals, Schedule.Stretches);
        var heldIslands = Model.ResistiveLosses.Hold(values);
        return heldModes || heldLines || heldIslands;
    }
}
