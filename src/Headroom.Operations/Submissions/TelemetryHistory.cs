namespace Headroom.Operations;

/// <summary>Chooses the telemetry that is kept for the bill, where it stands in for missing meter readings.</summary>
public static class TelemetryHistory
{
    /// <summary>A resource that moves by less than this is sampled only once in each <see cref="SteadyInterval"/>.</summary>
    private const double SteadyMw = 1;

    private static readonly TimeSpan SteadyInterval = TimeSpan.FromMinutes(5);
    private static readonly TimeSpan MovingInterval = TimeSpan.FromMinutes(1);

    /// <summary>At most one sample a minute for each resource, and none from before its latest reading.</summary>
    /// <param name="latest">Each resource's latest reading before these.</param>
    public static IReadOnlyList<TelemetrySample> Sample(IReadOnlyList<Telemetry> latest, IEnumerable<Telemetry> readings)
    {
        var last = latest.ToDictionary(reading => reading.Resource);
        var samples = new List<TelemetrySample>();
        foreach (var reading in readings.Where(reading => reading.At > DateTimeOffset.UnixEpoch).OrderBy(reading => reading.At))
        {
            var before = last.GetValueOrDefault(reading.Resource);
            var interval = (Math.Abs(reading.Mw - (before?.Mw ?? 0)) < SteadyMw ? SteadyInterval : MovingInterval).Ticks;
            if (before is null || reading.At.UtcTicks / interval > before.At.UtcTicks / interval)
            {
                samples.Add(new TelemetrySample(reading.Resource, reading.At.ToUniversalTime(), reading.Mw));
                last[reading.Resource] = reading;
            }
        }

        return samples;
    }

    /// <summary>The trading days whose estimates a sample can bear on.</summary>
    public static IEnumerable<DateOnly> DaysOf(MarketRegister register, TelemetrySample sample) =>
        register.DaysOf(sample.Time.AddTicks(-1), sample.Time.AddTicks(1) + InitialConditions.TelemetryLife);
}
