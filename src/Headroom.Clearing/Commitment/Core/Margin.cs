namespace Headroom.Clearing;

/// <summary>
/// The part of a large market that would answer a change in the core's commitments: the offers priced near the going price, and the settled
/// units that move most with it. A dive holds all the rest, storage included, where a solution has it. That makes each step several times
/// faster, and can only overstate the cost of the schedule that it finds.
/// </summary>
/// <param name="Held">By unit: the plan of one that is held.</param>
/// <param name="Prices">By period, then commodity.</param>
internal sealed record Margin(Plan?[] Held, double[][] Prices)
{
    /// <summary>An offer is near a price within this share of it.</summary>
    private const double NearShare = 0.1;

    /// <summary>So many settled units stay free.</summary>
    private const int FreeUnits = 40;

    public static Margin Of(Core core, Subproblems subproblems, MarketModel model, Solution solution)
    {
        var prices = model.Prices(solution.Duals);
        Plan?[] At(double factor) => subproblems.BestPlans(Estimate.Scaled(prices, factor), core.States);
        var lower = At(1 - NearShare);
        var higher = At(1 + NearShare);
        double MovedMw(Unit unit) => lower[unit.Index] is { } low && higher[unit.Index] is { } high
            ? low.Deliveries().Zip(high.Deliveries(), (one, other) => Math.Abs(one - other)).Sum()
            : 0;
        bool IsSettled(Unit unit) => !core.States[unit.Index].Contains(null) && !unit.IsNamed;
        UnitVariables[] settled = [.. model.Units.OfType<UnitVariables>().Where(v => IsSettled(v.Unit))];
        var held = new Plan?[model.Units.Length];
        var free = settled.Select(v => (Variables: v, Mw: MovedMw(v.Unit))).Where(unit => unit.Mw > 0).OrderByDescending(unit => unit.Mw);
        foreach (var v in settled.Except(free.Take(FreeUnits).Select(unit => unit.Variables)))
        {
            held[v.Unit.Index] = v.PlanIn(solution.Values);
        }

        return new Margin(held, prices);
    }

    /// <summary>How much of a step of a plain offer is taken: all, none, or null if it is near the price.</summary>
    /// <param name="sign">What one of its MW injects.</param>
    public bool? IsTaken(int t, int location, double sign, double price)
    {
        var earned = sign * Prices[t][location];
        return Math.Abs(earned - price) <= (NearShare * Math.Abs(earned)) + Tolerances.Feasibility ? null : earned > price;
    }
}
