using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>
/// A limit that cannot be reached while some unit is offline is lowered to what can be, for as long as it is offline. No schedule is
/// cut off, but the relaxation can no longer fill a station's one line with a fraction of the station, at a fraction of its no-load cost.
/// </summary>
internal sealed class LimitTightening(Problem problem)
{
    /// <summary>A unit with a smaller shift factor tightens too little to be worth a coefficient.</summary>
    private const double LeastShiftFactor = 0.1;

    /// <summary>Keeps rounding from cutting off a schedule.</summary>
    private const double SafetyMw = 1e-4;

    // By period, then bus: the least and the most that it can inject, unserved and surplus energy included.
    private (double[] Least, double[] Most)[] Ranges => field ??= [.. Enumerable.Range(0, problem.Periods).Select(Range)];

    /// <summary>The coefficients of a row that keeps sign × Σ factor × injection at or under a bound.</summary>
    public double[] Coefficients(double[] factors, int t, int sign, double bound)
    {
        var candidates = problem.Units
            .Where(unit => unit.Required(t) is null && !problem.Locations.IsNode(unit.Bus) && unit.Sign > 0
                && sign * factors[unit.Bus] > LeastShiftFactor).ToArray();

        // Convex-hull prices are defined by the limits as they stand.
        if (candidates.Length == 0 || problem.Case.Rules.Pricing == PricingMethod.ConvexHull)
        {
            return factors;
        }

        // excess = the largest flow that any injections give − the bound
        var (least, most) = Ranges[t];
        var excess = SafetyMw - bound;
        for (var bus = 0; bus < factors.Length; bus++)
        {
            excess += Math.Max(sign * factors[bus] * least[bus], sign * factors[bus] * most[bus]);
        }

        // flow + Σ (factor·max − excess)·(1 − online) ≤ bound, over the units whose factor·max is above the excess
        var coefficients = factors;
        foreach (var unit in candidates.Where(unit => excess > 0 && sign * factors[unit.Bus] * unit.Max[t] > excess))
        {
            Array.Resize(ref coefficients, problem.Commodities);
            coefficients[unit.Presence] = -sign * ((sign * factors[unit.Bus] * unit.Max[t]) - excess);
        }

        return coefficients;
    }

    private (double[] Least, double[] Most) Range(int t)
    {
        var most = problem.ImbalanceLimits.Unserved[t]
            .Zip(problem.ImbalanceLimits.Surplus[t], (drawn, injected) => drawn + injected).ToArray();
        var least = Array.ConvertAll(most, mw => -mw);
        foreach (var load in problem.Loads.Where(load => load.Mw[t] > 0))
        {
            problem.Locations.Add(most, t, problem.Locations.Of(load.Bus), -load.Mw[t]);
        }

        return (least, most);
    }
}
