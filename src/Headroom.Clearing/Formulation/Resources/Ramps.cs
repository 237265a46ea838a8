using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>
/// Output moves between periods by at most its ramp. The start and stop terms make each row the tightest for its two periods (Damcı-Kurt
/// et al.), and vanish when the unit is online in both.
/// </summary>
internal static class Ramps
{
    public static void Add(UnitVariables v)
    {
        var unit = v.Unit;
        if (unit.FirstStopExcess > 1e-7 && !v.Stop[0].IsZero)
        {
            v.Program.AtMost(Sum.Of(v.Stop[0], unit.FirstStopExcess).Minus(v.Breach(ConstraintKind.RampDown, 0)), 0);
        }

        for (var t = 0; t < unit.Periods; t++)
        {
            if (!v.Online[t].IsZero && !v.OnlineBefore(t).IsZero && (t > 0 || unit.InitialMw is not null))
            {
                AddRows(v, t);
            }

            // An elastic unit may break its start-up and shut-down limits too, so for it they are rows and not bounds.
            if (unit.Elastic && !v.Start[t].IsZero)
            {
                var row = Sum.Of(v.Output[t]).Minus(v.Online[t], unit.Max[t]).Plus(v.Start[t], unit.Max[t] - unit.StartLimit[t]);
                Limit(v, ConstraintKind.RampUp, t, row);
            }

            if (unit.Elastic && !v.Stop[t + 1].IsZero)
            {
                var row = Sum.Of(v.Output[t]).Minus(v.Online[t], unit.Max[t]).Plus(v.Stop[t + 1], unit.Max[t] - unit.StopLimit[t]);
                Limit(v, ConstraintKind.RampDown, t + 1, row);
            }
        }
    }

    private static void AddRows(UnitVariables v, int t)
    {
        var unit = v.Unit;
        var now = v.Output[t];
        var online = v.Online[t];
        var onlineBefore = v.OnlineBefore(t);
        var initial = unit.InitialMw ?? 0;
        var (before, least, most) = t > 0 ? (v.Output[t - 1], unit.Floor[t - 1], unit.Max[t - 1]) : (Term.Fixed(initial), initial, initial);
        if (unit.Max[t] - least > unit.RampUp[t])
        {
            var reach = least + unit.RampUp[t];
            var useRamp = unit.Resource.ReservesUseRamp;
            var row = Sum.Of(now).Plus(useRamp ? v.Reserves(t, raising: true) : []).Minus(before).Minus(online, reach)
                .Plus(onlineBefore, least);
            Limit(v, ConstraintKind.RampUp, t, row.Minus(v.Start[t], (useRamp ? unit.StartMax : unit.StartLimit)[t] - reach));
        }

        if (most - unit.Floor[t] > unit.RampDown[t])
        {
            var reach = unit.Floor[t] + unit.RampDown[t];
            var row = Sum.Of(before).Minus(now).Minus(onlineBefore, reach).Plus(online, unit.Floor[t]);
            Limit(v, ConstraintKind.RampDown, t, row.Minus(v.Stop[t], (t > 0 ? unit.StopLimit[t - 1] : initial) - reach));
        }
    }

    private static void Limit(UnitVariables v, ConstraintKind kind, int t, Sum excess) =>
        v.Publish(kind, t, v.Program.AtMost(excess.Minus(v.Breach(kind, t)), 0));
}
