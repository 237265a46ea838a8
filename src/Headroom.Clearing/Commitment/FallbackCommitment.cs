using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>
/// A schedule for when time ran out before any was found: each unit runs as it would choose to at the best prices known, and then units are
/// started or stopped until the load can be met, and met across the network.
/// </summary>
internal static class FallbackCommitment
{
    /// <summary>Dollars per hour, which keep a unit that is modelled in full online wherever it can be.</summary>
    private const double OnlineReward = 1e4;

    /// <summary>A unit runs where an estimate has it online by more than this.</summary>
    private const double LeastShareRun = 0.05;

    /// <param name="estimate">Whatever runs in it runs in the schedule.</param>
    /// <returns>False if some unit's own limits conflict.</returns>
    public static bool Offer(Incumbent search, Subproblems? subproblems = null, Estimate? estimate = null)
    {
        var problem = search.Problem;
        subproblems ??= new Subproblems(problem, search.Tangents);
        estimate ??= new MeritOrder(problem).Estimate;
        var prices = estimate.Prices(problem);
        var own = problem.Workers.Each(problem.Units.Length, index =>
        {
            var unit = problem.Units[index];
            var states = SingleUnitProblem.Required(unit);
            if (subproblems.Programs[index] is { } program)
            {
                bool?[] wanted = [.. states.Select((state, t) => estimate.Online[index]?[t] > LeastShareRun ? true : state)];
                var plan = program.To(prices, wanted) ?? program.To(prices, states);
                return plan is null ? null : new CommitmentSchedule([plan.Online]);
            }

            return subproblems.IsModelled(index) && (states.Contains(null) || HasLeastMw(unit))
                ? SingleUnitProblem.Solve(problem, unit, v => Array.ForEach(v.Online, online => v.Program.AddCost(online, -OnlineReward)))
                : new CommitmentSchedule([Array.ConvertAll(states, state => state!.Value)]);
        });
        search.Prove(problem.Units.Sum(LeastCost) - problem.DcLines.Sum(line => MostRevenue(line, problem.Periods)));
        if (own.Contains(null))
        {
            return false;
        }

        var schedule = new CommitmentSchedule([.. own.Select(s => s!.Online[0])], [.. own.Select(s => s!.Modes[0])]);
        PriorityList.Repair(problem, schedule.Online, subproblems.Programs.OfType<UnitDynamicProgram>(), prices);
        if (search.Offer(schedule, estimate) is null)
        {
            return false;
        }

        NetworkRepair.Run(search, subproblems);
        return true;
    }

    /// <summary>Storage with a least MW may have few sequences of modes that it can follow, so one is found for it.</summary>
    private static bool HasLeastMw(Unit unit) => unit.Resource.Storage is { } storage
        && Enumerable.Range(0, unit.Periods).Any(t => unit.Resource.MinMw[t] > 0 || storage.MinChargeMw[t] > 0);

    private static double MostRevenue(DcLine line, int periods) => Enumerable.Range(0, periods).Sum(t =>
    {
        var (least, most) = DcLines.Range(line, t);
        return Math.Max(Math.Abs(line.Price[t]), Math.Abs(line.ReversePrice?[t] ?? 0)) * Math.Max(Math.Abs(least), Math.Abs(most));
    });

    /// <summary>What a unit would cost if it did only what pays: a weak bound, but one that takes no time.</summary>
    private static double LeastCost(Unit unit) => Enumerable.Range(0, unit.Periods).Sum(t =>
    {
        var floor = unit.Resource.Storage is null ? unit.Floor[t] : 0;
        var energy = EnergyCurve.Cost(unit, t, floor) + EnergyCurve.Between(unit, t, floor, unit.Max[t])
            .Sum(s => Math.Min(0, s.Price) * s.Width);
        var charging = unit.Resource.Storage is { } storage ? Math.Max(0, storage.ChargePrice[t]) * storage.MaxChargeMw[t] : 0;
        return Math.Min(0, energy + (unit.Resource.Commitment?.NoLoadCost[t] ?? 0)) - charging
            + unit.Offers.Sum(offer => Math.Min(0, offer.LowestPrice(t)) * offer.Most(t));
    });
}
