using Headroom.Market;
using Headroom.Settlement;

namespace Headroom.Audit.Bills;

/// <summary>
/// Each coordinator's part in the need for regulation and load following, by Kirby and Hirst's method (docs/causation.md).
/// </summary>
internal sealed class CausedNeeds
{
    /// <summary>The centred mean takes in this many steps on either side: 30 minutes in all.</summary>
    private const int MeanReach = 7;

    /// <summary>Shares that add up to less than this show no need.</summary>
    private const double LeastNeedMw = 0.001;

    /// <summary>A standard deviation this small is rounding in a steady load.</summary>
    private const double SteadyMw = 1e-9;

    /// <summary>A spike is real if this much of it shows in the system's step: half of what one 30-second reading adds to a step.</summary>
    private const double RealSpikeShare = 0.125;

    private readonly Dictionary<(DateTimeOffset Start, CostAllocation Metric), Dictionary<string, double>> shares = [];
    private readonly int first;
    private readonly int last;

    public CausedNeeds(DayRecord day, Meter[] meters, IReadOnlyList<MeterInterval> intervals)
    {
        Meter[] demands = [.. meters.Where(meter => meter.Consumes)];
        if (demands.All(meter => FastSamples(day, meter) is null))
        {
            return;
        }

        bool IsSpike(double excessMw) => Math.Abs(excessMw) > day.Rules.SpikeMw;
        var samples = Array.ConvertAll(demands, meter => FastSamples(day, meter) ?? LevelSamples(meter, intervals));
        var mended = Array.ConvertAll(samples, own => new StepSeries(own, day.Start, (_, excessMw, _) => IsSpike(excessMw)));

        // The system's load can swing by a large customer's whole size, but not by half of itself.
        var systemSamples = day.SystemLoad.Where(each => day.Start <= each.Time && each.Time < day.End).OrderBy(each => each.Time).ToList();
        var system = systemSamples.Count == 0 ? null : new StepSeries(
            systemSamples.Select(each => (each.Time, each.Mw)),
            day.Start,
            (_, excessMw, levelMw) => IsSpike(excessMw) && Math.Abs(excessMw) > Math.Abs(levelMw) / 2);
        first = mended.Append(system).OfType<StepSeries>().Min(series => series.First);
        last = mended.Append(system).OfType<StepSeries>().Max(series => series.Last);

        bool ShowsInSystem(int step, double excessMw) => system is not null && step > first && step < last
            && StepSeries.Excess(system[step - 1], system[step], system[step + 1]) / excessMw >= RealSpikeShare;
        Customer[] customers =
        [
            .. demands.Select((meter, i) =>
            {
                var series = new StepSeries(
                    samples[i], day.Start, (step, excessMw, _) => IsSpike(excessMw) && !ShowsInSystem(step, excessMw));
                return new Customer(meter, mended[i], series, Split(step => series[step]));
            }),
        ];

        var fast = Split(step => mended.Where(series => !series.IsSlow).Sum(series => series[step]));
        var total = system is null ? fast : Split(step => system[step]);
        var stepsPerInterval = Math.Max(1, day.Rules.MeterMinutes / (int)StepSeries.Step.TotalMinutes);
        foreach (var steps in Enumerable.Range(first, last - first + 1).GroupBy(step => (int)Math.Floor((double)step / stepsPerInterval)))
        {
            Share(day.Start + (StepSeries.Step * (steps.Key * stepsPerInterval)), [.. steps], customers, fast, total, system);
        }
    }

    /// <summary>Coordinator → MW in the interval that starts then. Null where the meters show no need.</summary>
    public Dictionary<string, double>? Shares(DateTimeOffset start, CostAllocation metric) =>
        shares.GetValueOrDefault((start, metric)) is { } mw && mw.Values.Sum() > LeastNeedMw ? mw : null;

    /// <summary>Its readings of 2 minutes or less, if they cover most of the day.</summary>
    private static List<(DateTimeOffset, double)>? FastSamples(DayRecord day, Meter meter)
    {
        var fast = meter.Readings.FindAll(reading => reading.End - reading.Start <= StepSeries.Step);
        return 2 * fast.Sum(reading => (reading.End - reading.Start).Ticks) > (day.End - day.Start).Ticks
            ? [.. fast.Select(reading => (reading.Start, reading.Mwh / (reading.End - reading.Start).TotalHours))]
            : null;
    }

    /// <summary>Any other load is level within each meter interval that was cleared.</summary>
    private static List<(
        DateTimeOffset, double)> LevelSamples(Meter meter, IEnumerable<MeterInterval> intervals) =>
    [
        .. from interval in intervals
           where interval.Periods.Count > 0
           let mw = -meter.Read(interval).ActualMw
           from time in new[] { interval.When.Start, interval.When.End - StepSeries.Step }
           where time >= interval.When.Start
           select (time, mw),
    ];

    /// <summary>Load following is the centred mean, which narrows at either end, and regulation is the rest.</summary>
    private LoadParts Split(Func<int, double> mw)
    {
        double[] load = [.. Enumerable.Range(first, last - first + 1).Select(mw)];
        var following = new double[load.Length];
        for (var i = 0; i < load.Length; i++)
        {
            var reach = Math.Min(MeanReach, Math.Min(i, load.Length - 1 - i));
            following[i] = load[(i - reach)..(i + reach + 1)].Average();
        }

        return new LoadParts(step => following[step - first], step => load[step - first] - following[step - first]);
    }

    private void Share(DateTimeOffset start, int[] steps, Customer[] customers, LoadParts fast, LoadParts total, StepSeries? system)
    {
        // regulation share = cov(customer, total) ÷ T, which is (T² + A² − B²) ÷ 2T
        var mean = steps.Average(total.Regulation);
        var deviation = Math.Sqrt(steps.Average(step => Math.Pow(total.Regulation(step) - mean, 2)));
        double Regulation(LoadParts load) =>
            deviation > SteadyMw ? steps.Average(step => load.Regulation(step) * (total.Regulation(step) - mean)) / deviation : 0;

        // load-following share = its change from the moment of the total's lowest mean to that of its highest
        var lowest = steps.MinBy(total.Following);
        var highest = steps.MaxBy(total.Following);
        double Following(LoadParts load) => load.Following(highest) - load.Following(lowest);

        // Slow meters share by energy what fast ones leave. Without a system meter, that is their share of the energy.
        var fastMwh = customers.Where(each => !each.Mended.IsSlow).Sum(each => each.Mended.Mwh(steps));
        var slowMwh = customers.Where(each => each.Mended.IsSlow).Sum(each => each.Mended.Mwh(steps));
        var restMwh = system is null
            ? slowMwh
            : Math.Max(slowMwh, (StepSeries.Step.TotalHours * steps.Sum(step => system[step])) - fastMwh);
        var fastScale = system is null && slowMwh > 0 ? Math.Max(0, fastMwh) / (Math.Max(0, fastMwh) + slowMwh) : 1;
        void ShareBy(CostAllocation metric, Func<LoadParts, double> part)
        {
            var restMw = part(total) - (fastScale * part(fast));
            var mw = new Dictionary<string, double>();
            foreach (var customer in customers)
            {
                var shareOfRest = restMwh > 0 ? customer.Series.Mwh(steps) / restMwh : 0;
                var ownMw = customer.Mended.IsSlow ? shareOfRest * restMw : fastScale * part(customer.Parts);
                mw.Accrue(customer.Meter.OwnerAt(start).Coordinator, ownMw);
            }

            shares[(start, metric)] = mw;
        }

        ShareBy(CostAllocation.Regulation, Regulation);
        ShareBy(CostAllocation.LoadFollowing, Following);
    }

    /// <summary>MW by step.</summary>
    private sealed record LoadParts(Func<int, double> Following, Func<int, double> Regulation);

    /// <param name="Mended">With every spike taken out, as it counts in the sum of the meters.</param>
    /// <param name="Series">With the spikes that the system meter shows too.</param>
    private sealed record Customer(Meter Meter, StepSeries Mended, StepSeries Series, LoadParts Parts);
}
