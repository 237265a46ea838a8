using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>Output and reserves within the unit's range, which is narrower next to a start or a stop.</summary>
internal static class OutputLimits
{
    public static ConstraintFamily Family { get; } = new(unit => unit.Resource.Storage is null, Add);

    /// <summary>The published <c>minimum</c> row and, once the commitment is known, the <c>maximum</c> row.</summary>
    public static void AddReserveRoom(UnitVariables v, int t)
    {
        if (v.SharingReserves(t, raising: false) is { Count: > 0 } lower)
        {
            // p − lower ≥ min·online
            var row = v.Program.AtLeast(Sum.Of(v.Output[t]).Plus(lower, -1).Minus(v.Online[t], v.Unit.Min[t]), 0);
            v.Publish(ConstraintKind.Minimum, t, row);
        }

        if (v.CommitmentFixed && v.SharingReserves(t, raising: true) is { Count: > 0 } raise)
        {
            // p + raise ≤ max
            var row = v.Program.AtMost(Sum.Of(v.Output[t]).Plus(raise), Most(v, t, v.Unit.StartMax, v.Unit.StopMax));
            v.Publish(ConstraintKind.Maximum, t, row);
        }
    }

    /// <summary>
    /// Keeps a sum under <paramref name="top"/> while online, under afterStart[i] i periods after a start, and under beforeStop[j] j
    /// periods before the last one online. Starts and stops that the minimum up time keeps apart share a row (Knueven, Ostrowski and Watson
    /// 2020).
    /// </summary>
    public static void Cap(UnitVariables v, int t, List<Term> sum, double top, List<double> afterStart, List<double> beforeStop)
    {
        // sum ≤ top·online[t] − Σ (top − afterStart[i])·start[t−i] − Σ (top − beforeStop[j])·stop[t+1+j]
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

        var shortestRun = v.Unit.Elastic ? 1 : v.Unit.UpPeriods;
        var starts = Math.Min(shortestRun, afterStart.Count(cap => cap < top));
        var stops = Math.Min(shortestRun, beforeStop.Count(cap => cap < top));
        if (starts + stops <= shortestRun)
        {
            v.Program.AtMost(Row(starts, stops), 0);
        }
        else if (shortestRun == 1)
        {
            // A run of one period has both limits, so each row also takes off what the other limit lies below its own.
            v.Program.AtMost(Row(1, 0).Plus(v.Stop[t + 1], Math.Max(0, afterStart[0] - beforeStop[0])), 0);
            v.Program.AtMost(Row(0, 1).Plus(v.Start[t], Math.Max(0, beforeStop[0] - afterStart[0])), 0);
        }
        else
        {
            v.Program.AtMost(Row(starts, shortestRun - starts), 0);
            v.Program.AtMost(Row(shortestRun - stops, stops), 0);
        }
    }

    private static void Add(UnitVariables v)
    {
        var unit = v.Unit;
        foreach (var t in Enumerable.Range(0, unit.Periods).Where(t => !v.Online[t].IsZero))
        {
            AddReserveRoom(v, t);
            var impliedByMinimum = v.SharingReserves(t, raising: false).Count > 0 && unit.Floor[t] <= unit.Min[t];
            if (!v.Online[t].IsOne && !impliedByMinimum)
            {
                // p ≥ floor·online
                v.Program.AtLeast(Sum.Of(v.Output[t]).Minus(v.Online[t], unit.Floor[t]), 0);
            }

            if (v.CommitmentFixed)
            {
                // floor ≤ p ≤ ceiling. A ceiling under the floor makes the program infeasible, by a row of constants.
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

    public static double Most(UnitVariables v, int t, double[] onStart, double[] onStop) =>
        Math.Min(v.Start[t].IsOne ? onStart[t] : v.Unit.Max[t], v.Stop[t + 1].IsOne ? onStop[t] : v.Unit.Max[t]);

    private static void AddTrajectories(UnitVariables v, int t)
    {
        var unit = v.Unit;
        var top = unit.Max[t];
        var raise = v.SharingReserves(t, raising: true);
        if (unit.Elastic)
        {
            Cap(v, t, [v.Output[t], .. raise], top, [unit.StartMax[t]], [unit.StopMax[t]]);
            return;
        }

        var afterStart = StartupTrajectory(unit, t);
        var beforeStop = ShutdownTrajectory(unit, t);
        var reservesClimbToo = unit.Resource.ReservesUseRamp && unit.StartMax[t] < top;
        List<double> withReserves = [unit.StartMax[t], .. reservesClimbToo ? afterStart.Skip(1) : []];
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

    /// <summary>The most output in a period if the unit started in it, in the one before, and so on, while that is a limit.</summary>
    private static List<double> StartupTrajectory(Unit unit, int t)
    {
        var limits = new List<double>();
        var climb = 0.0;
        for (var start = t; start >= 0 && unit.StartLimit[start] + climb < unit.Max[t]; start--)
        {
            limits.Add(unit.StartLimit[start] + climb);
            climb += unit.RampUp[start];
        }

        return limits;
    }

    /// <summary>The most output in a period if the unit stops after it, after the next, and so on, while that is a limit.</summary>
    private static List<double> ShutdownTrajectory(Unit unit, int t)
    {
        var limits = new List<double>();
        var fall = 0.0;
        for (var last = t; last + 1 < unit.Periods && unit.StopLimit[last] + fall < unit.Max[t]; last++)
        {
            limits.Add(unit.StopLimit[last] + fall);
            fall += unit.RampDown[last + 1];
        }

        return limits;
    }
}
