using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>The meter of every physical resource and load of a day.</summary>
internal sealed class Meters
{
    private readonly Dictionary<Asset, Meter> meters = [];
    private readonly bool isFinal;

    /// <exception cref="InputException">A reading has no owner.</exception>
    public Meters(DayRecord day, IReadOnlyList<MeterWindow> windows, Interval whole)
    {
        isFinal = day.MetersFinal;
        Add(windows.SelectMany(window => window.Periods).SelectMany(cleared => cleared.Positions.Values));
        Add(day.Idle.Select(resource => new Position(new(resource.Id, IsLoad: false), resource.Coordinator, resource.Bus, 0, resource)));
        Add(day.IdleLoads.Select(load => new Position(new(load.Id, IsLoad: true), load.Coordinator, load.Bus, 0, null)));
        foreach (var segment in windows.SelectMany(window => window.Segments).Where(segment => segment.Last.IsSafeguarded))
        {
            foreach (var position in segment.Last.AndEarlier().SelectMany(cleared => cleared.Positions.Values).DistinctBy(one => one.Asset))
            {
                meters.GetValueOrDefault(position.Asset)?.Follow(segment.When.Start, position);
            }
        }

        var readings = day.Meters.Where(reading => whole.ShareWithin(reading.Start, reading.End) > 0);
        foreach (var own in readings.GroupBy(reading => new Asset(reading.Subject, reading.IsLoad)))
        {
            var meter = meters.GetValueOrDefault(own.Key) ?? throw new InputException(
                "meters", $"'{own.Key.Id}' is not a physical {(own.Key.IsLoad ? "load" : "resource")} in any run of the day.");
            meter.Readings = new ReadingSeries(own);
        }

        foreach (var own in day.Telemetry.GroupBy(sample => new Asset(sample.Resource, IsLoad: false)))
        {
            meters.GetValueOrDefault(own.Key)?.SetTelemetry(own);
        }
    }

    public IEnumerable<Meter> All => meters.Values;

    public Meter this[Asset asset] => meters[asset];

    public IReadOnlyDictionary<Asset, Metered> In(MeterWindow window) =>
        meters.ToDictionary(meter => meter.Key, meter => meter.Value.In(window));

    private void Add(IEnumerable<Position> positions)
    {
        foreach (var position in positions.Where(position => !position.IsVirtual && !meters.ContainsKey(position.Asset)))
        {
            meters[position.Asset] = new Meter(position, isFinal);
        }
    }
}
