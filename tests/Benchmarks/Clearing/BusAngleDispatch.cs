using Headroom.Clearing;
using Headroom.Market;

namespace Headroom.Benchmarks;

/// <summary>
/// The baseline for dispatch: an angle and a balance for each bus and a row for each limit, handed whole to the same HiGHS.
/// </summary>
internal static class BusAngleDispatch
{
    private const double Free = double.PositiveInfinity;

    /// <param name="market">One period of generators with flat steps, as the PEGASE cases have.</param>
    public static Outcome Solve(MarketCase market, ClearingOptions options)
    {
        var (deadline, grid, program) = (Deadline.After(options.TimeLimit, default), new Grid(market), new LinearProgram());
        var angles = grid.Buses.Select((_, bus) =>
            Term.Of(grid.Slacks.Contains(bus) ? program.AddColumn(0, 0) : program.AddColumn(-Free, Free))).ToArray();
        var balances = Array.ConvertAll(grid.Buses, _ => new Sum());
        foreach (var load in market.Loads)
        {
            balances[grid.Bus(load.Bus)].Minus(Term.Fixed(load.Mw[0]));
        }

        foreach (var unit in market.Resources.Select(resource => new Unit(market, resource, 0, grid.Bus(resource.Bus), 0)))
        {
            program.Offset += Headroom.Clearing.EnergyCurve.Cost(unit, 0, unit.Min[0]) + (unit.Resource.Commitment?.NoLoadCost[0] ?? 0);
            balances[unit.Bus].Plus(Term.Fixed(unit.Min[0]), unit.Sign);
            foreach (var step in Headroom.Clearing.EnergyCurve.Between(unit, 0, unit.Min[0], unit.Max[0]))
            {
                var price = step.Slope == 0 ? step.Price : throw new NotSupportedException($"{unit.Id} has a sloped offer.");
                balances[unit.Bus].Plus(Term.Of(program.AddColumn(0, step.Width, price)), unit.Sign);
            }
        }

        foreach (var (index, branch) in grid.Branches.Index())
        {
            // Angles are in radians times the base power.
            double Angle(double degrees) => market.BaseMva * double.DegreesToRadians(degrees);
            var (from, to, shift) = (grid.From[index], grid.To[index], Term.Fixed(Angle(branch.PhaseShiftDegrees)));
            Sum WithFlow(Sum sum, double sign) =>
                sum.Plus(angles[from], sign / branch.Reactance).Minus(angles[to], sign / branch.Reactance)
                    .Minus(shift, sign / branch.Reactance);
            WithFlow(balances[from], -1);
            WithFlow(balances[to], 1);
            if (branch.LimitMw is { } limit)
            {
                program.AddRow(-limit[0], WithFlow(new Sum(), 1), limit[0]);
            }

            if ((branch.MinAngleDegrees ?? branch.MaxAngleDegrees) is not null)
            {
                program.AddRow(
                    Angle(branch.MinAngleDegrees ?? -Free), Sum.Of(angles[from]).Minus(angles[to]), Angle(branch.MaxAngleDegrees ?? Free));
            }
        }

        Array.ForEach(balances, balance => program.Exactly(balance, 0));
        using var solver = new HighsSolver(program);
        var solution = solver.SolveLinear(deadline);
        double? cost = solution.Status == SolveStatus.Optimal ? solution.Bound : null;
        return new Outcome(deadline.Elapsed.TotalSeconds, cost is not null, cost, cost);
    }
}
