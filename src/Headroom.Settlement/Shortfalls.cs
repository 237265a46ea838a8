using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>By how much each hour of a day fell short of its day-ahead schedules, which is what replacement reserve is held for.</summary>
internal static class Shortfalls
{
    /// <summary>Mean MW, for each hour that the day-ahead market cleared and in which some load's meter was read.</summary>
    public static IEnumerable<(DateTimeOffset Start, double Mw)> Of(DayRecord day)
    {
        var whole = new Interval(day.Start.ToUniversalTime(), day.End.ToUniversalTime());
        var hours = MeterWindow.Of(day.Runs, whole, TimeSpan.FromHours(1), []).ToList();
        var meters = new Meters(day, hours, whole);
        return from hour in hours
               where hour.Segments.All(segment => First(segment).Timeframe == Timeframe.DayAhead)
               let metered = meters.In(hour).Values
               where metered.Any(meter => meter is { Position.Asset.IsLoad: true, Estimated: false })
               select (hour.When.Start, Math.Max(0, metered.Sum(meter => ShortMw(hour, meter))));
    }

    private static ClearedPeriod First(Segment segment) => segment.Last.AndEarlier().Last();

    /// <summary>A generator that a later market turned down has not failed. One that went out, or did not deliver, has.</summary>
    private static double ShortMw(MeterWindow hour, Metered meter)
    {
        var asset = meter.Position.Asset;
        double Scheduled(Segment segment) => First(segment).Positions.GetValueOrDefault(asset)?.InjectionMw ?? 0;
        if (asset.IsLoad)
        {
            return hour.Mean(Scheduled) - meter.ActualMw;
        }

        var availableMw = hour.Mean(segment => Math.Min(Scheduled(segment), segment.Last.Offer(asset.Id)?.MaxMw[segment.Last.Period] ?? 0));
        var undeliveredMw = Math.Max(0, Math.Min(availableMw, meter.ExpectedMw) - meter.ActualMw);
        return meter.Position.Resource!.Kind == ResourceKind.Generator ? hour.Mean(Scheduled) - availableMw + undeliveredMw : 0;
    }
}
