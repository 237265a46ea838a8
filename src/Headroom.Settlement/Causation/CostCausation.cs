using System.Runtime.InteropServices;
using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>
/// Finds who causes the need for regulation and load following (Kirby and Hirst). It reads the samples twice, first for the system's load
/// and then for each customer's part in it, and keeps only a half hour of any customer's. docs/causation.md has the method.
/// </summary>
public sealed class CostCausation
{
    /// <summary>The customer that stands for whatever the system meter shows beyond all the others.</summary>
    public const string Unmetered = "(unmetered)";

    private const int LongestSpanDays = 800;
    private const long StepsPerDay = TimeSpan.TicksPerDay / StepAverager.StepTicks;

    /// <summary>Half of the quarter that one 30-second reading adds to a step.</summary>
    private const double LeastConfirmingShare = 0.125;

    private readonly IEnumerable<LoadSample> samples;
    private readonly CausationOptions options;
    private readonly CancellationToken cancellation;
    private readonly Dictionary<string, StepAverager> meters;
    private readonly long firstStep;
    private readonly double[] totalMw;
    private readonly SystemLoad system;

    // For each hour: what the fast meters' shares are scaled by, what is left for the others, and the MWh of slow meters among those.
    private readonly List<(double Scale, CausedHour Left, double SlowMwh)> remainders;

    /// <param name="samples">Each customer's in order of time. Customers may be interleaved in any way.</param>
    /// <exception cref="InputException">There are none, they are out of order, or they span too long.</exception>
    public CostCausation(IEnumerable<LoadSample> samples, CausationOptions options, CancellationToken cancellation = default)
    {
        this.samples = samples;
        this.options = options;
        this.cancellation = cancellation;
        (meters, var sums) = Sum(isSlow: _ => false);
        var slow = meters.Where(meter => meter.Value.IsSlow && meter.Key != options.SystemMeter).Select(meter => meter.Key).ToHashSet();
        if (slow.Count > 0)
        {
            (meters, sums) = Sum(slow.Contains);
        }

        if (meters.Count == 0 || (options.SystemMeter is { } name && !meters.ContainsKey(name)))
        {
            throw new InputException(
                "", meters.Count == 0 ? "there are no readings." : $"the system meter '{options.SystemMeter}' has no readings.");
        }

        firstStep = meters.Values.Min(meter => meter.First.Step);
        var steps = meters.Values.Max(meter => meter.Last.Step) - firstStep + 1;
        if (steps > LongestSpanDays * StepsPerDay)
        {
            throw new InputException("", $"the readings span {steps / StepsPerDay} days; the limit is {LongestSpanDays}.");
        }

        double[] Series(Func<Sums, double> part) =>
            [.. Enumerable.Range(0, (int)steps).Select(i => part(sums.GetValueOrDefault(firstStep + i)))];
        double[] Level(double[] series, Func<string, bool> includes) =>
            HoldEnds(series, meters.Where(m => includes(m.Key)).Select(m => m.Value));
        var fastMw = Level(Series(sum => sum.Fast), id => id != options.SystemMeter && !slow.Contains(id));
        totalMw = options.SystemMeter is null ? fastMw : Level(Series(sum => sum.System), id => id == options.SystemMeter);
        system = new SystemLoad(totalMw, firstStep, options);

        List<double> Mwh(Func<Sums, double> part) => system.Measure(Series(part)).ConvertAll(hour => hour.Mwh);
        var fast = system.Measure(fastMw);
        var fastMwh = Mwh(sum => sum.Fast);
        var slowMwh = Mwh(sum => sum.Slow);
        remainders = [.. system.Hours.Select((hour, i) => Remainder(hour, fast[i] with { Mwh = fastMwh[i] }, slowMwh[i]))];
        Hours = [.. system.Hours.Select((hour, i) => hour with { Mwh = fastMwh[i] + remainders[i].Left.Mwh })];
    }

    /// <summary>The system's metrics.</summary>
    public IReadOnlyList<CausedHour> Hours { get; }

    /// <inheritdoc cref="SystemLoad.Covered"/>
    internal IReadOnlyList<double> Covered => system.Covered;

    /// <summary>A customer's regulation share from the standard deviations of the total, the customer, and the total without it.</summary>
    public static double RegulationShare(double total, double customer, double others) =>
        total == 0 ? 0 : ((total * total) + (customer * customer) - (others * others)) / (2 * total);

    /// <summary>Hands over each customer's share of each of the <see cref="Hours"/>, by index, and reports on every meter.</summary>
    public IReadOnlyList<MeterQuality> Share(Action<string, int, CausedHour> emit)
    {
        var means = new List<(StepAverager Meter, RollingMean Mean)>();
        var reread = Read(ShowsInSystem, customer =>
        {
            var known = meters[customer];
            var first = meters[customer].First.Step - firstStep;
            var last = meters[customer].Last.Step - firstStep;
            var mean = system.Measure(i => first <= i && i <= last, (hour, own) =>
            {
                var (scale, rest, _) = remainders[hour];
                if (customer != options.SystemMeter)
                {
                    emit(customer, hour, known.IsSlow ? Part(rest, own.Mwh, rest.Mwh > 0 ? own.Mwh / rest.Mwh : 0) : Part(
                        own, own.Mwh, scale));
                }
            });
            means.Add((known, mean));
            Hold(mean, known.First.Mw, first);
            return (_, mw) => mean.Add(mw);
        });
        means.ForEach(open => Hold(open.Mean, open.Meter.Last.Mw, totalMw.Length));

        foreach (var (hour, (_, rest, slowMwh)) in remainders.Index().Where(_ => options.SystemMeter is not null))
        {
            emit(Unmetered, hour, Part(rest, rest.Mwh - slowMwh, rest.Mwh > 0 ? 1 - (slowMwh / rest.Mwh) : 1));
        }

        return [.. reread.Values.Select(meter => meter.Quality(firstStep, totalMw.Length))];
    }

    private static CausedHour Part(CausedHour whole, double mwh, double share) =>
        new(whole.Start, mwh, share * whole.RegulationMw, share * whole.LoadFollowingMw);

    private static void Hold(RollingMean mean, double mw, long until)
    {
        while (mean.Added < until)
        {
            mean.Add(mw);
        }
    }

    /// <summary>With no system meter, nothing shows what slow meters cause, so they bear their share of the energy.</summary>
    private (double, CausedHour, double) Remainder(CausedHour total, CausedHour fast, double slowMwh)
    {
        var scale = options.SystemMeter is null && slowMwh > 0 ? Math.Max(0, fast.Mwh) / (Math.Max(0, fast.Mwh) + slowMwh) : 1;
        var mwh = options.SystemMeter is null ? slowMwh : Math.Max(slowMwh, total.Mwh - fast.Mwh);
        var regulationMw = total.RegulationMw - (scale * fast.RegulationMw);
        var followingMw = total.LoadFollowingMw - (scale * fast.LoadFollowingMw);
        return (scale, new CausedHour(total.Start, mwh, regulationMw, followingMw), slowMwh);
    }

    /// <summary>A meter that starts late or ends early is held level, so that its coming and going is not taken for a swing.</summary>
    private double[] HoldEnds(double[] sum, IEnumerable<StepAverager> parts)
    {
        foreach (var meter in parts)
        {
            var first = (int)(meter.First.Step - firstStep);
            var last = (int)(meter.Last.Step - firstStep);
            foreach (var i in Enumerable.Range(0, first).Concat(Enumerable.Range(last + 1, sum.Length - last - 1)))
            {
                sum[i] += i < first ? meter.First.Mw : meter.Last.Mw;
            }
        }

        return sum;
    }

    /// <summary>Whether the system meter swung the same way, by enough to confirm a customer's swing.</summary>
    private bool ShowsInSystem(long step, double excessMw) =>
        options.SystemMeter is not null && step - firstStep is > 0 and var i && i + 1 < totalMw.Length
        && StepAverager.Excess(totalMw[i - 1], totalMw[i], totalMw[i + 1]) / excessMw >= LeastConfirmingShare;

    private (Dictionary<string, StepAverager> Meters, Dictionary<long, Sums> Sums) Sum(Func<string, bool> isSlow)
    {
        var sums = new Dictionary<long, Sums>();
        ref Sums At(long step) => ref CollectionsMarshal.GetValueRefOrAddDefault(sums, step, out _);
        return (Read((_, _) => false, customer =>
            customer == options.SystemMeter ? (step, mw) => At(step).System += mw
            : isSlow(customer) ? (step, mw) => At(step).Slow += mw
            : (step, mw) => At(step).Fast += mw), sums);
    }

    private Dictionary<string, StepAverager> Read(Func<long, double, bool> isReal, Func<string, Action<long, double>> stepsOf)
    {
        var read = new Dictionary<string, StepAverager>();
        foreach (var (customer, time, mw) in samples)
        {
            cancellation.ThrowIfCancellationRequested();
            if (!read.TryGetValue(customer, out var meter))
            {
                // The system's load can swing by a large customer's whole size, but not by half of itself.
                read[customer] = meter = new StepAverager(customer, options, stepsOf(customer), customer == options.SystemMeter
                    ? (_, excessMw, levelMw) => Math.Abs(excessMw) > Math.Abs(levelMw) / 2
                    : (step, excessMw, _) => !isReal(step, excessMw));
            }

            meter.Add(time, mw);
        }

        foreach (var meter in read.Values)
        {
            meter.Finish();
        }

        return read;
    }

    private record struct Sums(double Fast, double Slow, double System);
}
