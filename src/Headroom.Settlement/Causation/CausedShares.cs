using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>Each coordinator's part in the day's need for regulation and load following, hour by hour.</summary>
internal sealed class CausedShares
{
    private const string SystemMeter = "system";
    private const double LeastNeedMw = 0.001;

    private static readonly TimeSpan Step = TimeSpan.FromTicks(StepAverager.StepTicks);

    private readonly Dictionary<(DateTimeOffset Hour, CostAllocation Metric), Dictionary<string, double>> shares = [];

    public CausedShares(DayRecord day, Meters meters, IReadOnlyList<MeterWindow> windows)
    {
        var metered = windows.Select(meters.In).ToList();
        var customers = meters.All.Where(meter => meter.First.IsDemand)
            .Select((meter, index) => (Name: $"{index}", Meter: meter, Fast: FastReadings(meter.Readings.All, day))).ToList();
        if (customers.TrueForAll(customer => customer.Fast.Count == 0))
        {
            return;
        }

        // A slow meter is level within each window, and is sampled too seldom to be taken for a fast one.
        var samples = customers.SelectMany(customer => customer.Fast.Count > 0
                ? customer.Fast.Select(
                    reading => new LoadSample(customer.Name, reading.Start, reading.Mwh / (reading.End - reading.Start).TotalHours))
                : metered.Select(window => window[customer.Meter.First.Asset]).SelectMany(meter =>
                    new[] { meter.When.Start, meter.When.End - Step }.Select(time => new LoadSample(customer.Name, time, -meter.ActualMw))))
            .Concat(day.SystemLoad.Where(sample => day.Start <= sample.Time && sample.Time < day.End)
                .OrderBy(sample => sample.Time).Select(sample => sample with { Customer = SystemMeter }))
            .ToList();
        var causation = new CostCausation(samples, new CausationOptions
        {
            SystemMeter = samples[^1].Customer == SystemMeter ? SystemMeter : null,
            SpikeMw = day.Rules.SpikeMw,
            Origin = day.Start,
            WindowMinutes = day.Rules.MeterMinutes,
        });

        var owners = customers.ToDictionary(customer => customer.Name, customer => customer.Meter);
        causation.Share((customer, _, hour) =>
        {
            if (owners.TryGetValue(customer, out var meter))
            {
                var coordinator = meter.OwnerAt(hour.Start).Coordinator;
                In(hour.Start, CostAllocation.Regulation).Accrue(coordinator, hour.RegulationMw);
                In(hour.Start, CostAllocation.LoadFollowing).Accrue(coordinator, hour.LoadFollowingMw);
            }
        });
    }

    /// <summary>Coordinator → MW. Null where meters show no need at all, so that there is nothing to share by.</summary>
    public Dictionary<string, double>? Of(MeterWindow window, CostAllocation metric) =>
        In(window.When.Start, metric) is var weights && weights.Values.Sum() > LeastNeedMw ? weights : null;

    /// <summary>Readings of 2 minutes or less, if they cover most of the day.</summary>
    private static List<MeterReading> FastReadings(IReadOnlyList<MeterReading> readings, DayRecord day)
    {
        var fast = readings.Where(reading => reading.End - reading.Start <= Step).ToList();
        return 2 * fast.Sum(reading => (reading.End - reading.Start).Ticks) > (day.End - day.Start).Ticks ? fast : [];
    }

    private Dictionary<string, double> In(DateTimeOffset hour, CostAllocation metric) =>
        shares.TryGetValue((hour, metric), out var weights) ? weights : shares[(hour, metric)] = [];
}
