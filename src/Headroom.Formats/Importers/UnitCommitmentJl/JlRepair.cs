using Headroom.Market;

namespace Headroom.Formats;

/// <summary>Mends a thermal unit by the rules of UnitCommitment.jl's <c>repair!</c>, so that a file gives the same problem.</summary>
internal sealed class JlRepair(string unit, JlHorizon horizon, ImportWarnings warnings)
{
    /// <summary>The fall in $ per MW from one segment to the next that the library lets pass.</summary>
    private const double PriceTolerance = 1e-5;

    /// <summary>Each is at least one time step longer than the one before.</summary>
    public List<double> StartupDelays(List<double> hours) => Raised(
        hours,
        (before, delay) => delay <= before ? before + (horizon.Minutes / 60) : delay,
        "Start-up delays that did not rise were set one time step after the one before");

    public List<double> StartupCosts(List<double> costs) =>
        Raised(costs, Math.Max, "Start-up costs that fell with time offline were raised to the one before");

    public double? StartupLimit(double? limitMw, Series minMw)
    {
        var leastMw = Enumerable.Range(0, horizon.Periods).Max(t => minMw[t]);
        if (!(limitMw < leastMw))
        {
            return limitMw;
        }

        warnings.Add("Start-up limits below the minimum output were raised to it", unit);
        return leastMw;
    }

    /// <summary>The total cost at each point, once no segment is cheaper than the one before it.</summary>
    public List<Series> ConvexCosts(List<Series> mw, List<Series> costs)
    {
        var varies = mw.Concat(costs).Any(series => series.Length is not null);
        var curves = Enumerable.Range(0, varies ? horizon.Periods : 1).Select(t => ConvexCosts(mw, costs, t)).ToList();
        return [.. costs.Select((_, k) => Series.From(curves.Count, t => curves[t][k]))];
    }

    private double[] ConvexCosts(List<Series> mw, List<Series> costs, int t)
    {
        var mended = costs.Select(cost => cost[t]).ToArray();
        var priceBefore = double.NegativeInfinity;
        var added = 0.0;
        for (var k = 1; k < mended.Length; k++)
        {
            var widthMw = mw[k][t] - mw[k - 1][t];
            var price = widthMw > 0 ? (costs[k][t] - costs[k - 1][t]) / widthMw : priceBefore;
            if (price < priceBefore - PriceTolerance)
            {
                warnings.Add("In cost curves that are not convex, each segment's price was raised to that of the one before", unit);
                added += (priceBefore - price) * widthMw;
                price = priceBefore;
            }

            mended[k] += added;
            priceBefore = price;
        }

        return mended;
    }

    private List<double> Raised(List<double> figures, Func<double, double, double> after, string warning)
    {
        var mended = figures.ToList();
        for (var i = 1; i < mended.Count; i++)
        {
            mended[i] = after(mended[i - 1], mended[i]);
        }

        if (!mended.SequenceEqual(figures))
        {
            warnings.Add(warning, unit);
        }

        return mended;
    }
}
