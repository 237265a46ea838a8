using Headroom.Market;
using Headroom.Settlement;

namespace Headroom.Audit.Bills;

/// <summary>What a resource or a load did over a meter interval, in mean MW of injection.</summary>
/// <param name="Owner">Who is billed for it, and where.</param>
/// <param name="ExpectedMw">A resource's last instruction, or a load's last schedule.</param>
internal sealed record MeterValue(ScheduledEnergy Owner, double ExpectedMw, double ActualMw, bool IsEstimated)
{
    public double DeviationMw => ActualMw - ExpectedMw;

    /// <summary>The share of its instruction that it delivered.</summary>
    public double DeliveredShare => ExpectedMw == 0 ? 1 : Math.Clamp(ActualMw / ExpectedMw, 0, 1);
}

/// <summary>One physical resource or load over a day: its owners, its readings, and the estimates that stand in for the rest.</summary>
internal sealed class Meter
{
    /// <summary>Shares of time are rounded so, lest readings that cover an interval exactly seem to leave a gap.</summary>
    private const int ShareDecimals = 12;

    private static readonly TimeSpan TelemetryLife = TimeSpan.FromMinutes(15);

    private readonly List<(DateTimeOffset From, ScheduledEnergy Owner)> owners;
    private readonly TelemetrySample[] telemetry;
    private readonly bool isFinal;

    /// <param name="first">As the day first shows it.</param>
    /// <param name="readings">In order of arrival. Each replaces every earlier one that it overlaps.</param>
    private Meter(ScheduledEnergy first, IEnumerable<MeterReading> readings, IEnumerable<TelemetrySample> telemetry, bool isFinal)
    {
        owners = [(DateTimeOffset.MinValue, first)];
        this.telemetry = [.. telemetry.DistinctBy(sample => sample.Time).OrderBy(sample => sample.Time)];
        this.isFinal = isFinal;
        foreach (var reading in readings)
        {
            var (index, count) = Touching(new TimeRange(reading.Start, reading.End));
            Readings.RemoveRange(index, count);
            Readings.Insert(index, reading);
        }
    }

    public AssetId Asset => owners[0].Owner.Asset;

    public bool Consumes => owners[0].Owner.Consumes;

    /// <summary>Those that stand, in order of time.</summary>
    public List<MeterReading> Readings { get; } = [];

    /// <summary>Every meter of a day. Without the safeguards, each keeps its first owner and bus throughout.</summary>
    public static Meter[] AllOf(DayRecord day, IReadOnlyList<MeterInterval> intervals, bool isSafeguarded)
    {
        var readings = day.Meters.Where(reading => new TimeRange(day.Start, day.End).Overlaps(reading.Start, reading.End))
            .ToLookup(reading => new AssetId(reading.Subject, reading.IsLoad));
        var telemetry = day.Telemetry.ToLookup(sample => new AssetId(sample.Resource));
        Meter[] meters =
        [
            .. intervals.SelectMany(interval => interval.Periods).SelectMany(period => period.Energy.Values)
                .Concat(day.Idle.Select(resource => ScheduledEnergy.Of(resource, 0)))
                .Concat(day.IdleLoads.Select(load => ScheduledEnergy.Of(load, 0)))
                .Where(each => !each.IsVirtual)
                .DistinctBy(each => each.Asset)
                .Select(first => new Meter(first, readings[first.Asset], telemetry[first.Asset], day.MetersFinal)),
        ];
        foreach (var stretch in intervals.SelectMany(interval => interval.Stretches).Where(_ => isSafeguarded))
        {
            Array.ForEach(meters, meter => meter.NoteOwner(stretch));
        }

        return meters;
    }

    public ScheduledEnergy OwnerAt(DateTimeOffset instant) => owners.FindLast(each => each.From <= instant).Owner;

    public bool IsReadAcross(DateTimeOffset instant) => Touching(new TimeRange(instant, instant)).Count > 0;

    /// <summary>Over a whole interval, under the owner of its last stretch.</summary>
    public MeterValue Read(MeterInterval interval) => new(
        OwnerAt(interval.Stretches is [.., var last] ? last.When.Start : interval.When.Start),
        interval.Mean(ExpectedMw),
        (ReadMwh(interval.When) / interval.When.Hours) + interval.Mean(UnreadMw),
        interval.Stretches.Any(stretch => UnreadShare(stretch) > 0));

    /// <summary>
    /// Parts an interval's figures among its owners and buses: what was expected goes to whoever scheduled it, what it did to whoever
    /// had it then, and the rest to the last.
    /// </summary>
    public IEnumerable<MeterValue> ByOwner(MeterInterval interval, MeterValue whole)
    {
        var parts = new Dictionary<(string Coordinator, string Bus), MeterValue>();
        void Move(ScheduledEnergy owner, double expectedMw, double actualMw)
        {
            var part = parts.GetValueOrDefault((owner.Coordinator, owner.Bus)) ?? new MeterValue(owner, 0, 0, whole.IsEstimated);
            parts[(owner.Coordinator, owner.Bus)] =
                part with { ExpectedMw = part.ExpectedMw + expectedMw, ActualMw = part.ActualMw + actualMw };
            whole = whole with { ExpectedMw = whole.ExpectedMw - expectedMw, ActualMw = whole.ActualMw - actualMw };
        }

        foreach (var stretch in interval.Stretches)
        {
            if (Expected(stretch) is { } scheduled && !scheduled.IsHeldLike(whole.Owner))
            {
                Move(scheduled, scheduled.ServedMw * stretch.When.Hours / interval.When.Hours, 0);
            }

            if (OwnerAt(stretch.When.Start) is var owner && !owner.IsHeldLike(whole.Owner))
            {
                Move(owner, 0, (ReadMwh(stretch.When) + (stretch.When.Hours * UnreadMw(stretch))) / interval.When.Hours);
            }
        }

        return [.. parts.Values, whole];
    }

    public double ExpectedMw(Stretch stretch) => Expected(stretch)?.ServedMw ?? 0;

    /// <summary>What it injected beyond what was expected, over some time and the stretches in it.</summary>
    public double DeviationMwh(TimeRange when, IEnumerable<Stretch> stretches) =>
        ReadMwh(when) + stretches.Sum(stretch => stretch.When.Hours * (UnreadMw(stretch) - ExpectedMw(stretch)));

    /// <summary>By bisection, for a condition that holds of the first items of a list and of no later one.</summary>
    private static int CountWhile<T>(IReadOnlyList<T> items, Func<T, bool> holds)
    {
        var low = 0;
        var high = items.Count;
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = holds(items[middle]) ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    private void NoteOwner(Stretch stretch)
    {
        var owner = stretch.Last.Markets.Select(market => market.Energy.GetValueOrDefault(Asset)).LastOrDefault(each => each is not null);
        if (owner is not null && !owner.IsHeldLike(owners[^1].Owner))
        {
            owners.Add((stretch.When.Start, owner));
        }
    }

    /// <summary>A resource's last instruction, or a load's last schedule: the operator's markets see only a forecast of it.</summary>
    private ScheduledEnergy? Expected(Stretch stretch) =>
        stretch.Last.Markets.LastOrDefault(market => !(Asset.IsLoad && market.IsOperators))?.Energy.GetValueOrDefault(Asset);

    private (int Index, int Count) Touching(TimeRange when)
    {
        var index = CountWhile(Readings, reading => reading.End <= when.Start);
        return (index, CountWhile(Readings, reading => reading.Start < when.End) - index);
    }

    private List<MeterReading> Within(TimeRange when)
    {
        var (index, count) = Touching(when);
        return Readings.GetRange(index, count);
    }

    /// <summary>Each reading is spread evenly over its own time.</summary>
    private double ReadMwh(TimeRange when) => (Consumes ? -1 : 1)
        * Within(when).Sum(reading => reading.Mwh * new TimeRange(reading.Start, reading.End).ShareIn(when.Start, when.End));

    /// <summary>The estimate for what no reading covers, as a mean over the whole stretch.</summary>
    private double UnreadMw(Stretch stretch) => UnreadShare(stretch) is not 0 and var share ? share * EstimateMw(stretch) : 0;

    private double UnreadShare(Stretch stretch) =>
        Math.Round(1 - Within(stretch.When).Sum(reading => stretch.When.ShareIn(reading.Start, reading.End)), ShareDecimals);

    /// <summary>Its telemetry in the stretch, or else just before it, or else the last market's figure.</summary>
    private double EstimateMw(Stretch stretch)
    {
        var (start, end) = stretch.When;
        var first = CountWhile(telemetry, sample => sample.Time <= start);
        var during = telemetry[first..CountWhile(telemetry, sample => sample.Time <= end)];
        double? telemeteredMw = during.Length > 0 ? during.Average(sample => sample.Mw)
            : first > 0 && start - telemetry[first - 1].Time <= TelemetryLife ? telemetry[first - 1].Mw
            : null;
        var mw = (Consumes ? -telemeteredMw : telemeteredMw) ?? stretch.Last.Energy.GetValueOrDefault(Asset)?.ServedMw ?? 0;

        // After the final deadline a producer is paid for no estimate, but still pays for what it drew.
        return isFinal && !Consumes ? Math.Min(0, mw) : mw;
    }
}
