using System.Runtime.CompilerServices;

namespace Headroom.Clearing;

/// <summary>
/// The plan that a unit would choose for itself at given prices, ramps included, by dynamic programming over its runs. Each run that is
/// still going carries its least net cost as a function of its output, and is dropped once another run is better at every output.
/// </summary>
internal sealed class UnitDynamicProgram
{
    private const double Infeasible = double.PositiveInfinity;

    /// <summary>Dollars per hour within which two runs are equally good.</summary>
    private const double CostTolerance = 1e-9;

    private const int MostPeriodsOnStack = 256;

    private static readonly ConstraintFamily[] Knows =
    [
        MinimumUpDown.Family, CommitmentCosts.Family, EnergyOffers.Family, ReserveOffers.ForSaleOnly, OutputLimits.Family, Ramps.Family,
        DeliverableReserve.Family,
    ];

    [ThreadStatic]
    private static Curves? space;

    private readonly int periods, rest;
    private readonly OnlineNetCost running;
    private readonly ReserveStack offlineReserve;
    private readonly List<Run> runs = [];
    private readonly Lock busy = new();

    // By period of the start, then periods offline; the last place is for a unit that has been offline since before the horizon.
    private readonly double[][] startCosts;

    // The least net cost up to a stop, by the first period offline plus 1 (0 is before the horizon), and when its run began.
    private readonly double[] toStop, offlineProfitBefore;
    private readonly int[] startOfStop, stopOfStart;

    public UnitDynamicProgram(Unit unit, TangentPoints tangents)
    {
        Unit = unit;
        periods = unit.Periods;
        rest = Math.Max(1, unit.DownPeriods);
        running = new OnlineNetCost(unit, tangents);
        offlineReserve = new ReserveStack(unit, offer => offer.Offline, unit.OfflineReach);
        startCosts = new double[periods][];
        for (var t = 0; t < periods; t++)
        {
            startCosts[t] = new double[t + 2];
            for (var offline = 0; offline <= t + 1; offline++)
            {
                startCosts[t][offline] = unit.StartCost(t, stop: t - offline);
            }
        }

        toStop = new double[periods + 1];
        offlineProfitBefore = new double[periods + 1];
        startOfStop = new int[periods + 1];
        stopOfStart = new int[periods];
    }

    public Unit Unit { get; }

    /// <summary>Whether the dynamic program knows all of a unit's rules.</summary>
    public static bool Supports(Unit unit) => unit.Resource.Commitment is not null && Formulation.IsCoveredBy(unit, Knows);

    /// <summary>Its least net cost, which is infinite if no plan keeps to the states.</summary>
    public double NetCost(double[][] prices, bool?[] states, double startPrice = 0)
    {
        using var turn = busy.EnterScope();
        return Search(prices, states, startPrice).NetCost;
    }

    /// <summary>Null if no plan keeps to the states.</summary>
    public Plan? To(double[][] prices, bool?[] states, double startPrice = 0)
    {
        using var turn = busy.EnterScope();
        var (netCost, start, end) = Search(prices, states, startPrice);
        if (netCost == Infeasible)
        {
            return null;
        }

        var plan = new Plan(Unit, new bool[periods], new double[periods], [.. Unit.Offers.Select(_ => new double[periods])], 0);
        for (var next = periods; ; start = startOfStop[end + 1])
        {
            for (var t = FirstOfflineReserve(end); t < next; t++)
            {
                offlineReserve.Sell(t, Infeasible, plan.Reserves);
            }

            Trace(plan, start, end);
            netCost += start >= 0 && end > start ? startPrice : 0;
            if (end < 0 || start < 0)
            {
                return plan with { Cost = netCost + plan.Revenue(prices) };
            }

            next = start;
            end = stopOfStart[start];
        }
    }

    /// <summary>The first period in which a unit that stopped can hold reserve offline.</summary>
    private int FirstOfflineReserve(int stop) => stop < 0 ? Unit.HeldPeriods : stop + Unit.DownPeriods;

    private double NetCostOffline(int stop, int until)
    {
        var from = FirstOfflineReserve(stop);
        return toStop[stop + 1] - (from < until ? offlineProfitBefore[until] - offlineProfitBefore[from] : 0);
    }

    /// <summary>
    /// The least net cost, with the start (−1 if before the horizon) and the end of the last run. An end of −1 means that it never runs.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double NetCost, int Start, int End) Search(double[][] prices, bool?[] states, double startPrice)
    {
        var curves = space ??= new Curves();
        curves.Clear();
        running.Price(prices, curves);
        offlineReserve.Price(prices);
        Array.Fill(toStop, Infeasible);
        runs.Clear();
        if (Unit.InitiallyOnline)
        {
            runs.Add(new Run(-1, Unit.HeldPeriods, 0, running.Initial));
            toStop[1] = Unit.HeldPeriods == 0 && Unit.CanStopAtOnce ? 0 : Infeasible;
            startOfStop[1] = -1;
        }
        else
        {
            toStop[0] = 0;
        }

        var earliestStop = -1;
        for (var t = 0; t < periods; t++)
        {
            offlineProfitBefore[t + 1] = offlineProfitBefore[t] + offlineReserve.Sell(t, Infeasible, null);
            if (states[t] == false)
            {
                runs.Clear();
                continue;
            }

            var toStart = Infeasible;
            for (var stop = earliestStop; stop <= Math.Max(-1, t - rest); stop++)
            {
                var mayStart = toStop[stop + 1] < Infeasible && (stop >= 0 || t >= Unit.HeldPeriods);
                var netCost = mayStart ? NetCostOffline(stop, t) + startCosts[t][t - stop] - startPrice : Infeasible;
                if (netCost < toStart)
                {
                    toStart = netCost;
                    stopOfStart[t] = stop;
                }
            }

            if (toStart < Infeasible)
            {
                runs.Add(new Run(t, t + Unit.UpPeriods, toStart, default));
            }

            Advance(curves, t, mayStop: t + 1 < periods && states[t + 1] != true);
            earliestStop = states[t] == true ? t + 1 : earliestStop;
        }

        var best = (NetCost: Infeasible, Start: -1, End: -1);
        foreach (var run in runs)
        {
            var netCost = run.Before + curves.Lowest(run.NetCost).Y;
            best = netCost < best.NetCost ? (netCost, run.Start, periods) : best;
        }

        for (var stop = earliestStop; stop < periods; stop++)
        {
            var netCost = NetCostOffline(stop, periods);
            best = netCost < best.NetCost ? (netCost, startOfStop[stop + 1], stop) : best;
        }

        return best;
    }

    /// <summary>Carries every run through a period, and notes the best one to stop after it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Advance(Curves curves, int t, bool mayStop)
    {
        var kept = 0;
        for (var r = 0; r < runs.Count; r++)
        {
            var run = runs[r];
            var next = run with { NetCost = Through(run, t, stops: false) };

            // Stopping only narrows its choices, so a run that is no better without the stop need not be worked out with it.
            if (mayStop && t + 1 >= run.FirstStop && run.Before + curves.Lowest(next.NetCost).Y < toStop[t + 2])
            {
                var stopping = running.StopMatters(t) ? Through(run, t, stops: true) : next.NetCost;
                var netCost = run.Before + curves.Lowest(stopping).Y;
                if (netCost < toStop[t + 2])
                {
                    toStop[t + 2] = netCost;
                    startOfStop[t + 2] = run.Start;
                }
            }

            // Runs are in order of age. An older one can stop whenever a younger can, and so can any that has had its minimum up time.
            if (next.NetCost.Count == 0 || (kept > 0 && (Beats(runs[kept - 1], next) || Beats(runs[0], next))))
            {
                continue;
            }

            while (kept > 0 && next.FirstStop <= t + 2 && Beats(next, runs[kept - 1]))
            {
                kept--;
            }

            runs[kept++] = next;
        }

        runs.RemoveRange(kept, runs.Count - kept);
        bool Beats(Run one, Run other) => curves.Covers(one.NetCost, other.NetCost, other.Before - one.Before + CostTolerance);
    }

    private Curve Through(Run run, int t, bool stops) =>
        run.Start == t ? running.Starting(t, stops) : running.Continuing(run.NetCost, t, stops);

    /// <summary>Writes the outputs and reserves of the run from a start up to, but not including, an end.</summary>
    private void Trace(Plan plan, int start, int end)
    {
        var first = Math.Max(0, start);
        if (end <= first)
        {
            return;
        }

        bool Stops(int t) => t == end - 1 && end < periods;
        Span<Curve> before = periods <= MostPeriodsOnStack ? stackalloc Curve[periods] : new Curve[periods];
        var run = new Run(start, 0, 0, running.Initial);
        for (var t = first; t < end; t++)
        {
            before[t] = run.NetCost;
            run = run with { NetCost = Through(run, t, Stops(t)) };
        }

        double? output = space!.Lowest(run.NetCost).X;
        for (var t = end - 1; t >= first; t--)
        {
            plan.Online[t] = true;
            plan.Output[t] = output!.Value;
            output = t == start ? null : running.Predecessor(before[t], t, Stops(t), plan.Output[t]);
            running.Sell(t, Stops(t), output, plan.Output[t], plan.Reserves);
        }
    }

    /// <param name="FirstStop">The first period in which it may be offline.</param>
    /// <param name="Before">The net cost up to its start, the start included.</param>
    private readonly record struct Run(int Start, int FirstStop, double Before, Curve NetCost);
}
