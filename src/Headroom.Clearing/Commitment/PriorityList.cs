using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>
/// Repairs a schedule by priority list until, ignoring the network, the units online can go both as low as the load and as high as the load
/// with its reserves.
/// </summary>
internal sealed class PriorityList
{
    /// <summary>A share of the load, for what congestion and ramps keep from being used.</summary>
    private const double Margin = 0.03;

    private const int Passes = 3;

    /// <summary>Keeps a price finite for a unit with no capacity.</summary>
    private const double LeastMw = 1e-3;

    private readonly bool[][] online;

    // By period: the MW that are missing at the top, and that are too many at the bottom. Negative when there is room.
    private double[] lacking, excess;

    private PriorityList(Problem problem, bool[][] online)
    {
        this.online = online;
        string[] upward = [.. problem.Case.Products.Where(one => one.Direction == ReserveDirection.Up).Select(one => one.Id)];
        var needs = problem.Case.Requirements.Where(requirement => upward.Contains(requirement.Product)).ToArray();
        var loads = Enumerable.Range(0, problem.Periods).Select(t => problem.Loads.Sum(load => load.Mw[t])).ToArray();
        double Reserve(int t) => needs.Select(need => need.MinMw?[t] ?? 0).DefaultIfEmpty().Max();
        lacking = [.. loads.Select((mw, t) => mw + (Margin * Math.Abs(mw)) + Reserve(t))];
        excess = [.. loads.Select(mw => (Margin * Math.Abs(mw)) - mw)];
        foreach (var unit in problem.Units)
        {
            (lacking, excess) = With(unit, online[unit.Index], 1, (lacking, excess));
        }
    }

    /// <param name="online">By unit, then period. It is changed in place.</param>
    /// <param name="prices">They decide what a unit does in the periods that are left to it.</param>
    public static void Repair(Problem problem, bool[][] online, IEnumerable<UnitDynamicProgram> movable, double[][] prices)
    {
        var list = new PriorityList(problem, online);
        UnitDynamicProgram[] cheapFirst = [.. movable.Where(one => one.Unit.Sign > 0).OrderBy(one => FullLoadPrice(one.Unit))];
        for (var pass = 0; pass < Passes; pass++)
        {
            foreach (var program in cheapFirst.Reverse())
            {
                list.Try(program, prices, running: false, list.excess);
            }

            foreach (var program in cheapFirst)
            {
                list.Try(program, prices, running: true, list.lacking);
            }
        }
    }

    private static double FullLoadPrice(Unit unit) => Enumerable.Range(0, unit.Periods).Average(t =>
        (EnergyCurve.Cost(unit, t, unit.Max[t]) + unit.Resource.Commitment!.NoLoadCost[t]) / Math.Max(LeastMw, unit.Max[t]));

    private static double Shortfall((double[] Lacking, double[] Excess) mw) => mw.Lacking.Concat(mw.Excess).Sum(one => Math.Max(0, one));

    /// <summary>Counts what a unit can reach within its ramps, or with a weight of −1 takes it out again.</summary>
    private static (double[] Lacking, double[] Excess) With(Unit unit, bool[] on, int weight, (double[] Lacking, double[] Excess) mw)
    {
        var least = new double[unit.Periods];
        var most = new double[unit.Periods];
        for (var t = 0; t < unit.Periods; t++)
        {
            var (ran, low, high) = t > 0 ? (on[t - 1], least[t - 1], most[t - 1]) : (unit.InitiallyOnline, unit.InitialMw, unit.InitialMw);
            least[t] = !on[t] ? 0 : Math.Max(unit.Floor[t], ran ? (low - unit.RampDown[t]) ?? unit.Floor[t] : unit.Floor[t]);
            most[t] = !on[t] ? 0 : Math.Min(unit.Max[t], ran ? (high + unit.RampUp[t]) ?? unit.Max[t] : unit.StartLimit[t]);
        }

        for (var t = unit.Periods - 2; t >= 0; t--)
        {
            most[t] = on[t] ? Math.Min(most[t], on[t + 1] ? most[t + 1] + unit.RampDown[t + 1] : unit.StopLimit[t]) : 0;
        }

        // Storage cannot be relied on in every period.
        var share = unit.Resource.Storage is null ? weight * unit.Sign : 0;
        (least, most) = unit.Sign > 0 ? (least, most) : (most, least);
        return ([.. mw.Lacking.Select((one, t) => one - (share * most[t]))], [.. mw.Excess.Select((one, t) => one + (share * least[t]))]);
    }

    /// <summary>Starts or stops a unit in the periods in which there is a need to, if that does more good than harm.</summary>
    private void Try(UnitDynamicProgram program, double[][] prices, bool running, double[] need)
    {
        var unit = program.Unit;
        var now = online[program.Unit.Index];
        if (!Enumerable.Range(0, unit.Periods).Any(t => need[t] > 0 && now[t] != running && unit.Required(t) is null))
        {
            return;
        }

        bool?[] wanted = [.. now.Select((on, t) => unit.Required(t) ?? (need[t] > 0 || on == running ? running : null))];
        if (program.To(prices, wanted) is not { } plan)
        {
            return;
        }

        var without = With(unit, now, -1, (lacking, excess));
        var next = With(unit, plan.Online, 1, without);
        if (Shortfall(next) < Shortfall((lacking, excess)))
        {
            online[unit.Index] = plan.Online;
            (lacking, excess) = next;
        }
    }
}
