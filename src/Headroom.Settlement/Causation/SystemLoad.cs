namespace Headroom.Settlement;

/// <summary>The whole system's load, hour by hour, against which each customer's is measured.</summary>
internal sealed class SystemLoad
{
    private const double StepHours = 2.0 / 60;

    /// <summary>A standard deviation below this is rounding in a level load.</summary>
    private const double LeastDeviationMw = 1e-9;

    private readonly double[] regulation;
    private readonly double[] following;
    private readonly List<(int Lowest, int Highest, int End)> extremes = [];

    /// <param name="mw">One figure for each step.</param>
    /// <param name="firstStep">Counted from the origin.</param>
    public SystemLoad(double[] mw, long firstStep, CausationOptions options)
    {
        regulation = new double[mw.Length];
        following = new double[mw.Length];
        var mean = new RollingMean(mw.Length, (i, value, rolling) => (regulation[i], following[i]) = (value - rolling, rolling));
        Array.ForEach(mw, mean.Add);

        var perHour = Math.Max(1, options.WindowMinutes / 2);
        for (var from = 0; from < mw.Length; from = extremes[^1].End)
        {
            var into = (int)((((firstStep + from) % perHour) + perHour) % perHour);
            var steps = Enumerable.Range(from, Math.Min(perHour - into, mw.Length - from)).ToList();
            var centre = steps.Average(i => regulation[i]);
            steps.ForEach(i => regulation[i] -= centre);
            extremes.Add((steps.MinBy(i => following[i]), steps.MaxBy(i => following[i]), from + steps.Count));
            Covered.Add((double)steps.Count / perHour);
            Hours.Add(new CausedHour(
                options.Origin.AddTicks((firstStep + from - into) * StepAverager.StepTicks),
                steps.Sum(i => mw[i]) * StepHours,
                Math.Sqrt(steps.Average(i => regulation[i] * regulation[i])),
                following[extremes[^1].Highest] - following[extremes[^1].Lowest]));
        }
    }

    public List<CausedHour> Hours { get; } = [];

    /// <summary>The part of each hour that the readings span: 1, except perhaps in the first and the last.</summary>
    public List<double> Covered { get; } = [];

    /// <summary>Takes a customer's steps one by one, and gives its shares as each hour ends.</summary>
    /// <param name="isMetered">Whether a step's energy counts.</param>
    public RollingMean Measure(Func<int, bool> isMetered, Action<int, CausedHour> emit)
    {
        var hour = 0;
        var count = 0;
        var mwh = 0.0;
        var covariance = 0.0;
        var change = 0.0;
        return new RollingMean(regulation.Length, (i, mw, rolling) =>
        {
            var (lowest, highest, end) = extremes[hour];
            count++;
            mwh += isMetered(i) ? mw * StepHours : 0;
            covariance += (mw - rolling) * regulation[i];
            change += (i == highest ? rolling : 0) - (i == lowest ? rolling : 0);
            if (i + 1 == end)
            {
                // (T² + A² − B²) ÷ 2T is the covariance of the customer with the total, over T.
                var total = Hours[hour].RegulationMw;
                emit(hour, new CausedHour(Hours[hour].Start, mwh, total > LeastDeviationMw ? covariance / count / total : 0, change));
                hour++;
                count = 0;
                mwh = covariance = change = 0;
            }
        });
    }

    /// <summary>The hourly shares of a whole series.</summary>
    public List<CausedHour> Measure(double[] mw)
    {
        var shares = new List<CausedHour>();
        Array.ForEach(mw, Measure(_ => true, (_, share) => shares.Add(share)).Add);
        return shares;
    }
}
