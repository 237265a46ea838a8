namespace Headroom.Clearing;

/// <summary>Questions about one unit alone, with no market around it.</summary>
internal static class SingleUnitProblem
{
    public static bool?[] Required(Unit unit) => [.. Enumerable.Range(0, unit.Periods).Select(unit.Required)];

    public static bool IsFeasible(Problem problem, Unit unit) => Solve(problem, unit, _ => { }) is not null;

    /// <summary>Lets each unit whose own limits conflict break them at a penalty, and says whether there was one.</summary>
    public static bool MakeConflictedElastic(Problem problem)
    {
        var conflicted = problem.Units.Where(unit => !unit.Elastic && !IsFeasible(problem, unit)).ToList();
        conflicted.ForEach(unit => unit.Elastic = true);
        return conflicted.Count > 0;
    }

    /// <summary>The commitment of a unit that is best if each period online has so much against it, whatever the unit asks.</summary>
    public static bool[] Nearest(Problem problem, Unit unit, Func<int, double> against) => Solve(problem, unit, v =>
    {
        for (var column = 0; column < v.Program.Columns; column++)
        {
            v.Program.SetCost(column, v.Model.Penalties.Exists(penalty => penalty.Column == column) ? v.Program.Costs[column] : 0);
        }

        for (var t = 0; t < unit.Periods; t++)
        {
            v.Program.AddCost(v.Online[t], against(t));
        }
    })!.Online[0];

    /// <summary>The best commitment of a unit once <paramref name="price"/> has put prices on its terms, or null if it has none.</summary>
    public static CommitmentSchedule? Solve(Problem problem, Unit unit, Action<UnitVariables> price)
    {
        using var model = new MarketModel(problem, new TangentPoints());
        Formulation.AddResources(model, [.. problem.Units.Select(other => other == unit ? Required(unit) : null)]);
        price(model.Units[unit.Index]!);
        var solution = model.Solver.SolveInteger(new IntegerSearch(Gap: 0), default);
        return solution.Status == SolveStatus.Infeasible ? null : CommitmentSchedule.Of([model.Units[unit.Index]!], solution.Values);
    }
}
