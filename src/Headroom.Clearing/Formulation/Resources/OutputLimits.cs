using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>Output and reserves within the unit's range, which is narrower next to a start or a stop.</summary>
internal static class OutputLimits
{
    public static void Add(UnitVariables v)
    {
        var unit = v.Unit;
        for (var t = 0; t < unit.Periods; t++)
        {
            if (v.Online[t].IsZero || unit.Resource.Storage is not null)
            {
                continue;
            }

            AddReserveRoom(v, t);
            if (!v.Online[t].IsOne && (v.Reserves(t, raising: false).Count == 0 || unit.Floor[t] > unit.Min[t]))
            {
                v.Program.AtLeast(Sum.Of(v.Output[t]).Minus(v.Online[t], unit.Floor[t]), 0);
            }

            if (v.CommitmentFixed)
            {
                var ceiling = unit.Elastic ? Most(v, t, unit.StartMax, unit.StopMax) : Most(v, t, unit.StartLimit, unit.StopLimit);
                v.Program.SetBounds(v.Output[t].Column, unit.Floor[t], Math.Max(unit.Floor[t], ceiling));
                v.Program.AtLeast(Sum.Of(Term.Fixed(ceiling)), unit.Floor[t]);
            }
            else
            {
                AddTrajectories(v, t);
            }
        }
    }

    /// <summary>The published <c>minimum</c> row and, once the commitment is known, the <c>maximum</c> row.</summary>
    public static void AddReserveRoom(UnitVariables v, int t)
    {
        if (v.Reserves(t, raising: false) is { Count: > 0 } lower)
        {
            v.Publish(
                ConstraintKind.Minimum, t, v.Program.AtLeast(Sum.Of(v.Output[t]).Plus(lower, -1).Minus(v.Online[t], v.Unit.Min[t]), 0));
        }

        if (v.CommitmentFixed && v.Reserves(t, raising: true) is { Count: > 0 } raise)
        {
            v.Publish(
                ConstraintKind.Maximum, t, v.Program.AtMost(Sum.Of(v.Output[t]).Plus(raise), Most(v, t, v.Unit.StartMax, v.Unit.StopMax)));
        }
    }

    /// <summary>
    /// Keeps a sum under <paramref name="top"/> while online, under afterStart[i] i periods after a start, and under beforeStop[j] j
    /// periods before the last one online. Starts and stops that the minimum up time keeps apart share a row (Knueven, Ostrowski and Watson
    /// 2020).
    /// </summary>
    public static void Cap(UnitVariables v, int t, List<Term> sum, double top, List<double> afterStart, List<double> beforeStop)
    {
        var apart = v.Unit.Elastic ? 1 : v.Unit.UpPeriods;
        Sum Row(int starts, int stops)
        {
            var row = Sum.Of(sum).Minus(v.Online[t], top);
            for (var i = 0; i < starts; i++)
            {
                row.Plus(v.Start[t - i], top - afterStart[i]);
            }

            for (var j = 0; j < stops; j++)
            {
                row.Plus(v.Stop[t + 1 + j], top - beforeStop[j]);
            }

            return row;
        }

        var starts = Math.Min(apart, afterStart.Count(cap => cap < top));
        var stops = Math.Min(apart, beforeStop.Count(cap => cap < top));
        if (starts + stops <= apart)
        {
            v.Program.AtMost(Row(starts, stops), 0);
        }
        else if (apart == 1)
        {
            v.Program.AtMost(Row(1, 0).Plus(v.Stop[t + 1], Math.Max(0, afterStart[0] - beforeStop[0])), 0);
            v.Program.AtMost(Row(0, 1).Plus(v.Start[t], Math.Max(0, beforeStop[0] - afterStart[0])), 0);
        }
        else
        {
            v.Program.AtMost(Row(starts, apart - starts), 0);
            v.Program.AtMost(Row(apart - stops, stops), 0);
        }
    }

    private static double Most(UnitVariables v, int t, double[] onStart, double[] onStop) =>
        Math.Min(v.Start[t].IsOne ? onStart[t] : v.Unit.Max[t], v.Stop[t + 1].IsOne ? onStop[t] : v.Unit.Max[t]);

    private static void AddTrajectories(UnitVariables v, int t)
    {
        var unit = v.Unit;
        var top = v.Unit.Max[t];
        var raise = v.Reserves(t, raising: true);
        if (unit.Elastic)
        {
            Cap(v, t, [v.Output[t], .. raise], top, [unit.StartMax[t]], [unit.StopMax[t]]);
            return;
        }

        var afterStart = new List<double>();
        var beforeStop = new List<double>();
        for (var (s, climb) = (t, 0.0); s >= 0 && unit.StartLimit[s] + climb < top; climb += unit.RampUp[s--])
        {
            afterStart.Add(unit.StartLimit[s] + climb);
        }

        for (var (s, fall) = (t, 0.0); s + 1 < unit.Periods && unit.StopLimit[s] + fall < top; fall += unit.RampDown[++s])
        {
            beforeStop.Add(unit.StopLimit[s] + fall);
        }

        List<double> withReserves =
            [unit.StartMax[t], .. unit.Resource.ReservesUseRamp && unit.StartMax[t] < top ? afterStart.Skip(1) : []];
        if (raise.Count > 0)
        {
            Cap(v, t, [v.Output[t], .. raise], top, withReserves, [unit.StopMax[t]]);
        }

        var implied = raise.Count > 0 && afterStart.SequenceEqual(withReserves.Where(cap => cap < top))
            && beforeStop.TrueForAll(cap => cap == unit.StopMax[t]);
        if (!implied)
        {
            Cap(v, t, [v.Output[t]], top, afterStart, beforeStop);
        }
    }
}
