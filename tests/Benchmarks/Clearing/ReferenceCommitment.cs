using Headroom.Clearing;
using Headroom.Market;

namespace Headroom.Benchmarks;

/// <summary>
/// The baseline for commitment: pglib-uc's reference formulation, handed whole to the same HiGHS. Line limits that its answer breaks are
/// added and it is solved again from that answer.
/// </summary>
internal static class ReferenceCommitment
{
    public static Outcome Solve(MarketCase market, ClearingOptions options)
    {
        var (deadline, problem) = (Deadline.After(options.TimeLimit, default), new Problem(market, options));
        using var model = new MarketModel(problem, new TangentPoints());
        Formulation.AddResources(
            model, [.. problem.Units.Select(unit => unit.Resource.Commitment is null ? SingleUnitProblem.Required(unit) : null)]);
        foreach (var unit in problem.Units.Where(unit => unit.Resource.Commitment is not null))
        {
            new ReferenceUnit(model, unit).Add();
        }

        Formulation.AddSystem(model);
        model.Imbalances.AddAll();

        // pglib-uc, which has no network, allows no shortage of any kind.
        foreach (var penalty in model.Penalties.Where(_ => market.Branches.Count == 0))
        {
            model.Program.SetBounds(penalty.Column, 0, 0);
        }

        var (search, bound) = (new IntegerSearch(options.Gap), double.NegativeInfinity);
        while (true)
        {
            var solution = model.Solver.SolveInteger(search, deadline);
            bound = Math.Max(bound, solution.Bound);
            var secure = solution.Values.Length > 0 && !model.AddMissingLimits(solution.Values);
            if (secure || solution.Status != SolveStatus.Optimal)
            {
                double? cost = secure ? model.Program.Objective(solution.Values) : null;
                return new Outcome(
                    deadline.Elapsed.TotalSeconds, solution.Status == SolveStatus.Optimal, cost, double.IsFinite(bound) ? bound : null);
            }

            search = search with { Start = [.. model.Program.Integers.Select(column => (column, Math.Round(solution.Values[column])))] };
        }
    }
}
