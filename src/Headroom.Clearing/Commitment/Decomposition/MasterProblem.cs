namespace Headroom.Clearing;

/// <summary>
/// The Dantzig–Wolfe master program: each committable unit runs a convex combination of the plans that it has proposed. A unit's first
/// plan is taken as given and the others as differences from it, which keeps the columns sparse.
/// </summary>
internal sealed class MasterProblem : IDisposable
{
    private const double LeastWeight = 1e-7;

    /// <summary>Plans that a unit keeps besides those in use.</summary>
    private const int SparePlans = 2;

    private readonly List<(Plan Plan, int Column)>[] columns;
    private readonly int[] convexityRows;

    /// <param name="plans">By unit: at least one for each that proposes plans.</param>
    public MasterProblem(Incumbent search, Subproblems subproblems, bool?[][] states, Plan[][] plans, IEnumerable<MarketRow> rows)
    {
        Model = new MarketModel(search.Problem, search.Tangents);
        Formulation.AddResources(Model, [.. states.Select((known, unit) => subproblems.IsModelled(unit) ? known : null)]);
        subproblems.AddPooled(Model);
        foreach (var key in plans.SelectMany(ofUnit => ofUnit.Take(1)))
        {
            Model.Program.Offset += key.Cost;
            Deliver(Term.Fixed(true), key, null);
        }

        Formulation.AddSystem(Model);
        foreach (var row in rows)
        {
            Model.Add(row);
        }

        columns = [.. plans.Select(ofUnit => ofUnit.Take(1).Select(key => (key, -1)).ToList())];
        convexityRows = [.. plans.Select(_ => -1)];
        foreach (var plan in plans.SelectMany(ofUnit => ofUnit.Skip(1)))
        {
            Add(plan);
        }
    }

    public MarketModel Model { get; }

    /// <summary>How many plans there are besides each unit's first.</summary>
    public int Plans { get; private set; }

    /// <summary>The net cost of the best plan that a unit has here, at a solution's prices.</summary>
    public double NetCost(int unit, Solution solution, double[][] prices) =>
        columns[unit][0].Plan.NetCost(prices) + (convexityRows[unit] >= 0 ? solution.Duals[convexityRows[unit]] : 0);

    public void Add(Plan plan)
    {
        var unit = plan.Unit.Index;
        var key = columns[unit][0].Plan;
        var program = Model.Program;
        if (convexityRows[unit] < 0)
        {
            // Σ weight ≤ 1, over the unit's plans but its first, which takes the rest
            convexityRows[unit] = program.AddRow(double.NegativeInfinity, 1);
        }

        var column = program.AddColumn(0, double.PositiveInfinity, plan.Cost - key.Cost);
        program.Add(convexityRows[unit], column, 1);
        Deliver(Term.Of(column), plan, key);
        columns[unit].Add((plan, column));
        Plans++;
    }

    public FractionalCommitment CommitmentOf(Unit unit, Solution solution) => columns[unit.Index].Count > 0
        ? FractionalCommitment.Of(unit, Used(unit.Index, solution))
        : new FractionalCommitment(
            unit, [.. Enumerable.Range(0, unit.Periods).Select(t => Model.Units[unit.Index]?.Online[t].In(solution.Values) ?? 1)], []);

    /// <summary>By unit: the plans in use, heaviest first, and the next best at some prices.</summary>
    public Plan[][] PlansWorthKeeping(Solution solution, double[][] prices) =>
    [
        .. columns.Select((ofUnit, unit) =>
        {
            var used = Used(unit, solution).OrderByDescending(part => part.Weight).Select(part => part.Plan).ToArray();
            return ofUnit.Count <= used.Length ? used
                : [.. used.Union(ofUnit.Select(entry => entry.Plan).OrderBy(plan => plan.NetCost(prices)).Take(used.Length + SparePlans))];
        }),
    ];

    public void Dispose() => Model.Dispose();

    private (Plan Plan, double Weight)[] Used(int unit, Solution solution)
    {
        var parts = columns[unit].Select(entry => (entry.Plan, Weight: solution.Values.ElementAtOrDefault(entry.Column))).ToArray();
        if (parts.Length > 0)
        {
            parts[0].Weight = 1 - parts.Sum(part => part.Weight);
        }

        return Array.FindAll(parts, part => part.Weight > LeastWeight);
    }

    private void Deliver(Term weight, Plan plan, Plan? key)
    {
        var unit = plan.Unit;
        for (var t = 0; t < unit.Periods; t++)
        {
            if (plan.Online[t] != (key?.Online[t] ?? true))
            {
                Model.Deliver(t, unit.Presence, weight, plan.Online[t] ? 1 : -1);
            }

            var energy = plan.Output[t] - (key?.Output[t] ?? 0);
            if (Math.Abs(energy) > Tolerances.ZeroMw)
            {
                Model.Deliver(t, unit.Bus, weight, unit.Sign * energy);
                if (unit.LostOutput is { } own)
                {
                    Model.Deliver(t, own, weight, energy);
                }
            }

            for (var k = 0; k < unit.Offers.Length; k++)
            {
                var reserve = plan.Reserves[k][t] - (key?.Reserves[k][t] ?? 0);
                if (Math.Abs(reserve) > Tolerances.ZeroMw)
                {
                    Model.Deliver(t, unit.Offers[k].Commodity, weight, reserve);
                }
            }
        }
    }
}
