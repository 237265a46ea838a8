using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>
/// Output moves between periods by at most its ramp. The start and stop terms make each row the tightest for its two periods (Damcı-Kurt
/// et al.), and vanish when the unit is online in both.
/// </summary>
internal static class Ramps
{
    public static ConstraintFamily Family { get; } = new(
        unit => unit.Resource.Commitment is not null
            || Enumerable.Range(0, unit.Periods).Any(t => RiseCanBind(unit, t) || FallCanBind(unit, t)),
        Add);

    private static bool RiseCanBind(Unit unit, int t) => unit.Max[t] - (t > 0 ? unit.Floor[t - 1] : unit.InitialMw) > unit.RampUp[t];

    private static bool FallCanBind(Unit unit, int t) => (t > 0 ? unit.Max[t - 1] : unit.InitialMw) - unit.Floor[t] > unit.RampDown[t];

    private static void Add(UnitVariables v)
    {
        var unit = v.Unit;
        if (!unit.CanStopAtOnce && !v.Stop[0].IsZero)
        {
            // (initial − shut-down limit)·stop[0] ≤ 0
            v.Program.AtMost(Sum.Of(v.Stop[0], unit.FirstStopExcess).Minus(v.Breach(ConstraintKind.RampDown, 0)), 0);
        }

        for (var t = 0; t < unit.Periods; t++)
        {
            var mayRunInBoth = !v.Online[t].IsZero && !v.OnlineBefore(t).IsZero;
            if (mayRunInBoth && RiseCanBind(unit, t))
            {
                AddRampUp(v, t);
            }

            if (mayRunInBoth && FallCanBind(unit, t))
            {
                AddRampDown(v, t);
            }

            if (unit.Elastic)
            {
                AddStartAndStopLimits(v, t);
            }
        }
    }

    // p[t] − p[t−1] ≤ (floor[t−1] + RU)·online[t] − floor[t−1]·online[t−1] + (SU − floor[t−1] − RU)·start[t]
    private static void AddRampUp(UnitVariables v, int t)
    {
        var unit = v.Unit;
        var withReserves = unit.Resource.ReservesUseRamp;
        var floorBefore = t > 0 ? unit.Floor[t - 1] : unit.InitialMw!.Value;
        var reach = floorBefore + unit.RampUp[t];
        var startLimit = withReserves ? unit.StartMax[t] : unit.StartLimit[t];
        var rise = Sum.Of(v.Output[t]).Plus(withReserves ? v.Reserves(t, raising: true) : []).Minus(OutputBefore(v, t));
        var excess = rise.Minus(v.Online[t], reach).Plus(v.OnlineBefore(t), floorBefore).Minus(v.Start[t], startLimit - reach);
        Limit(v, ConstraintKind.RampUp, t, excess);
    }

    // p[t−1] − p[t] ≤ (floor[t] + RD)·online[t−1] − floor[t]·online[t] + (SD − floor[t] − RD)·stop[t]
    private static void AddRampDown(UnitVariables v, int t)
    {
        var unit = v.Unit;
        var reach = unit.Floor[t] + unit.RampDown[t];
        var stopLimit = t > 0 ? unit.StopLimit[t - 1] : unit.InitialMw!.Value;
        var fall = Sum.Of(OutputBefore(v, t)).Minus(v.Output[t]);
        var excess = fall.Minus(v.OnlineBefore(t), reach).Plus(v.Online[t], unit.Floor[t]).Minus(v.Stop[t], stopLimit - reach);
        Limit(v, ConstraintKind.RampDown, t, excess);
    }

    /// <summary>An elastic unit may break its start-up and shut-down limits too, so for it they are rows and not bounds.</summary>
    private static void AddStartAndStopLimits(UnitVariables v, int t)
    {
        var unit = v.Unit;
        Sum OverMaximum() => Sum.Of(v.Output[t]).Minus(v.Online[t], unit.Max[t]);
        if (!v.Start[t].IsZero)
        {
            // p[t] ≤ max·online[t] − (max − SU)·start[t]
            Limit(v, ConstraintKind.RampUp, t, OverMaximum().Plus(v.Start[t], unit.Max[t] - unit.StartLimit[t]));
        }

        if (!v.Stop[t + 1].IsZero)
        {
            // p[t] ≤ max·online[t] − (max − SD)·stop[t+1]
            Limit(v, ConstraintKind.RampDown, t + 1, OverMaximum().Plus(v.Stop[t + 1], unit.Max[t] - unit.StopLimit[t]));
        }
    }

    private static Term OutputBefore(UnitVariables v, int t) => t > 0 ? v.Output[t - 1] : Term.Fixed(v.Unit.InitialMw!.Value);

    private static void Limit(UnitVariables v, ConstraintKind kind, int t, Sum excess) =>
        v.Publish(kind, t, v.Program.AtMost(excess.Minus(v.Breach(kind, t)), 0));
}
