using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>What a resource or load did over a window, beside what was expected of it. All are mean MW of injection.</summary>
/// <param name="ExpectedMw">A resource's last instruction, or a load's last schedule.</param>
/// <param name="Estimated">Readings cover less than the whole window, and an estimate stands in for the rest.</param>
internal sealed record Metered(Position Position, Interval When, double ExpectedMw, double ActualMw, bool Estimated)
{
    public double DeviationMw => ActualMw - ExpectedMw;
}

/// <summary>One physical resource or load over a day: whose it was, its readings, and what stands in for those that are missing.</summary>
internal sealed class Meter(Position first, bool isFinal)
{
    /// <summary>How long telemetry is taken to hold, when no later sample follows.</summary>
    private static readonly TimeSpan TelemetryLife = TimeSpan.FromMinutes(15);

    private readonly List<(DateTimeOffset From, Position Position)> owners = [(DateTimeOffset.MinValue, first)];
    private DateTimeOffset[] sampleTimes = [];
    private double[] samplesMw = [];

    public Position First => owners[0].Position;

    public ReadingSeries Readings { get; set; } = new([]);

    /// <summary>Notes who has it, and where, from an instant that is later than any noted so far.</summary>
    public void Follow(DateTimeOffset from, Position position)
    {
        if (!owners[^1].Position.IsHeldLike(position))
        {
            owners.Add((from, position));
        }
    }

    public void SetTelemetry(IEnumerable<TelemetrySample> samples)
    {
        var ordered = samples.DistinctBy(sample => sample.Time).OrderBy(sample => sample.Time).ToList();
        sampleTimes = [.. ordered.Select(sample => sample.Time)];
        samplesMw = [.. ordered.Select(sample => sample.Mw)];
    }

    public Position OwnerAt(DateTimeOffset instant) => owners.FindLast(owner => owner.From <= instant).Position;

    public Metered In(MeterWindow window) => new(
        OwnerAt(window.Segments[^1].When.Start),
        window.When,
        ExpectedMw: window.Mean(ExpectedMw),
        ActualMw: (First.Sign * Readings.Mwh(window.When) / window.When.Hours) + window.Mean(UnreadMw),
        Estimated: window.Segments.Any(segment => Readings.Unread(segment.When) > 0));

    /// <summary>The window's figures, parted among the owners and buses that the meter had in it. The last takes time in no run.</summary>
    public IEnumerable<Metered> ByOwner(MeterWindow window, Metered whole)
    {
        if (!window.IsSafeguarded)
        {
            return [whole];
        }

        var parts = new List<Metered>();
        Position Scheduler(Segment segment) => Expecting(segment)?.Positions.GetValueOrDefault(First.Asset) ?? OwnerAt(segment.When.Start);
        var others = window.Segments.SelectMany(segment => new[] { Scheduler(segment), OwnerAt(segment.When.Start) })
            .Where(position => !position.IsHeldLike(whole.Position))
            .DistinctBy(position => (position.Coordinator, position.Bus));
        foreach (var other in others.ToList())
        {
            var expectedMw = window.Mean(segment => Scheduler(segment).IsHeldLike(other) ? ExpectedMw(segment) : 0);
            var actualMw = window.Mean(segment => OwnerAt(segment.When.Start).IsHeldLike(other) ? ActualMw(segment) : 0);
            parts.Add(whole with { Position = other, ExpectedMw = expectedMw, ActualMw = actualMw });
            whole = whole with { ExpectedMw = whole.ExpectedMw - expectedMw, ActualMw = whole.ActualMw - actualMw };
        }

        return [.. parts, whole];
    }

    /// <summary>The finest parts of a window that the readings tell apart, each with the MWh injected beyond what was expected.</summary>
    public IEnumerable<(IReadOnlyList<Segment> Segments, double DeviationMwh)> Resolved(MeterWindow window)
    {
        var cuts = window.Segments.SelectMany(segment => new[] { segment.When.Start, segment.When.End });
        foreach (var part in window.When.CutAt(cuts.Where(instant => !Readings.RunsAcross(instant))))
        {
            List<Segment> segments = [.. window.Segments.Where(segment => segment.When.Overlaps(part))];
            var unreadLessExpected = segments.Sum(segment => segment.When.Hours * (UnreadMw(segment) - ExpectedMw(segment)));
            yield return (segments, (First.Sign * Readings.Mwh(part)) + unreadLessExpected);
        }
    }

    private ClearedPeriod? Expecting(Segment segment) => First.Asset.IsLoad ? segment.Scheduled : segment.Last;

    private double ExpectedMw(Segment segment) => ServedMw(Expecting(segment));

    private double ServedMw(ClearedPeriod? cleared) => cleared?.Positions.GetValueOrDefault(First.Asset)?.ServedMw ?? 0;

    private double ActualMw(Segment segment) => (First.Sign * Readings.Mwh(segment.When) / segment.When.Hours) + UnreadMw(segment);

    /// <summary>The estimate for the part of a segment that no reading covers, as a mean over all of it.</summary>
    private double UnreadMw(Segment segment)
    {
        var estimateMw = (First.Sign * TelemeteredMw(segment.When)) ?? ServedMw(segment.Last);
        return Readings.Unread(segment.When) * (isFinal && First.Sign > 0 ? Math.Min(0, estimateMw) : estimateMw);
    }

    private double? TelemeteredMw(Interval when)
    {
        var from = SamplesUpTo(when.Start);
        var until = SamplesUpTo(when.End);
        return until > from ? samplesMw[from..until].Average()
            : from > 0 && when.Start - sampleTimes[from - 1] <= TelemetryLife ? samplesMw[from - 1]
            : null;
    }

    private int SamplesUpTo(DateTimeOffset instant) =>
        Array.BinarySearch(sampleTimes, instant) is var found && found < 0 ? ~found : found + 1;
}
