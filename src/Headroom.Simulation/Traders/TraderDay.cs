namespace Headroom.Simulation;

/// <summary>What a coordinator sends in the course of a day. Its plant follows every instruction, unless it has tripped.</summary>
internal static class TraderDay
{
    /// <summary>Day-ahead it offers the forecast. Later it knows how the middle of each period will really be.</summary>
    public static async Task BidAsync(this Trader trader, PlayedDay day, Run run)
    {
        if (run.Timeframe == Timeframe.DayAhead)
        {
            var offers = day.Forecast.Resources.Where(trader.Owns).Select(resource => day.Offer(run, day.Forecast, resource));
            await trader.BidAsync(run.Id, offers, day.Loads(run, day.Forecast));
            foreach (var trade in day.Trades.Where(trade => trade.Seller == trader.Id || trade.Buyer == trader.Id))
            {
                await trader.Connection.SubmitTradeAsync(trade);
            }

            return;
        }

        var middle = run with { Start = run.Start.AddMinutes(run.PeriodMinutes / 2) };
        await trader.BidAsync(
            run.Id,
            day.Intermittent.Where(trader.Owns).Select(resource => day.ActualOffer(middle, resource.Id)),
            run.Timeframe == Timeframe.HourAhead ? day.Loads(middle, day.Actual) : []);
    }

    /// <summary>Each resource has reached the instruction that ends now.</summary>
    public static async Task ReportAsync(this Trader trader, PlayedDay day, DateTimeOffset now)
    {
        var readings = new List<Telemetry>();
        foreach (var resource in trader.Plant(day))
        {
            if (trader.AwardAt(resource, now.AddTicks(-1)) is { } award)
            {
                var reading = new Telemetry(resource, now, award.Online, award.Mw, award.StoredMwh < 0 ? 0 : award.StoredMwh);
                readings.Add(day.HasTripped(resource, now) ? reading with { Online = false, Mw = 0 } : reading);
            }
        }

        if (readings.Count > 0)
        {
            await trader.Connection.ReportTelemetryAsync(readings);
        }
    }

    /// <returns>The MW that were lost, if the unit is its own.</returns>
    public static async Task<double?> DeclareTripAsync(this Trader trader, PlayedDay day, UnitTrip trip)
    {
        if (!trader.Plant(day).Contains(trip.Resource))
        {
            return null;
        }

        await trader.Connection.SetOutageAsync(trip.Resource, new ResourceOutage($"trip-{day.Day.Date:O}", trip.Start, trip.End, MaxMw: 0));
        return trader.AwardAt(trip.Resource, trip.Start)?.Mw;
    }

    /// <param name="stepMinutes">The shortest period of any market, within which nothing changes.</param>
    /// <param name="fastMeter">If given, loads are read from it every 2 minutes.</param>
    public static async Task SendMetersAsync(
        this Trader trader, PlayedDay day, int meterMinutes, int stepMinutes, Func<string, DateTimeOffset, double>? fastMeter)
    {
        var intervals = day.Throughout(meterMinutes);
        var steps = day.Throughout(stepMinutes);
        IEnumerable<MeterReading> Readings(string meter, bool isLoad, Func<int, double> mw) => Enumerable.Range(0, steps.Periods)
            .Chunk(meterMinutes / stepMinutes)
            .Select((within, t) =>
                new MeterReading(meter, isLoad, intervals.StartOf(t), intervals.StartOf(t + 1), within.Sum(mw) * stepMinutes / 60));
        double Output(string resource, DateTimeOffset at) => day.HasTripped(resource, at) ? 0 : trader.AwardAt(resource, at)?.Mw ?? 0;

        var produced = trader.Plant(day).SelectMany(id => Readings(id, isLoad: false, t => Output(id, steps.StartOf(t))));
        var drawn = day.Loads(steps, day.Actual).Where(load => load.Coordinator == trader.Id).SelectMany(load =>
            fastMeter is null ? Readings(load.Id, isLoad: true, t => load.Mw[t]) : FastReadings(day, load.Id, fastMeter));
        foreach (var (index, batch) in produced.Concat(drawn).Chunk(Trader.BatchSize).Index())
        {
            await trader.Connection.SubmitMetersAsync($"meters-{day.Day.Date:O}-{index}", batch);
        }
    }

    private static IEnumerable<MeterReading> FastReadings(PlayedDay day, string load, Func<string, DateTimeOffset, double> mw)
    {
        const int Minutes = 2, ReadingsPerHour = 60 / Minutes;
        var steps = day.Throughout(Minutes);
        return Enumerable.Range(0, steps.Periods).Select(t => new MeterReading(
            load, IsLoad: true, steps.StartOf(t), steps.StartOf(t + 1), mw(load, steps.StartOf(t).AddMinutes(1)) / ReadingsPerHour));
    }

    private static bool Owns(this Trader trader, Resource resource) => resource.Coordinator == trader.Id;

    private static IEnumerable<string> Plant(this Trader trader, PlayedDay day) =>
        day.Forecast.Resources.Where(resource => trader.Owns(resource) && !resource.Virtual).Select(resource => resource.Id);
}
