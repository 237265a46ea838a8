namespace Headroom.Operations;

/// <summary>Why a safeguard that rests on the operator's forecast is off. Each gives null while it is on.</summary>
internal static class ForecastSafeguards
{
    public static string? Forecast(ReadinessFacts market)
    {
        var register = market.Register;
        var forecasts = OfTheDay(market);
        var day = market.Rulebook.Day(market.Day);
        var busesOf = register.Regions.ToDictionary(region => region.Value.Id, region => region.Value.Buses.ToHashSet());
        bool Reaches(Forecast forecast, LoadPoint load) => forecast.LoadsMw.ContainsKey(load.Id)
            || forecast.RegionsMw.Keys.Any(region => region == Region.System || busesOf[region].Contains(load.Bus));

        // A gap can begin only at the day's start or where a forecast ends.
        var edges = forecasts.Select(forecast => forecast.End).Where(end => end < day.End).Append(day.Start).ToList();
        return Safeguards.Lacking(
            from load in register.Coordinators.SelectMany(one => one.Loads)
            where edges.Exists(edge => !forecasts.Exists(forecast => forecast.Covers(edge) && Reaches(forecast, load)))
            select load.Id,
            $"forecast of all of {market.Day:O}",
            "Enter one: until then real time serves whatever the coordinator schedules.");
    }

    public static string? Shares(ReadinessFacts market)
    {
        var regional = OfTheDay(market).FindAll(forecast => forecast.RegionsMw.Count > 0 && forecast.Shares is null);
        var metered = market.State.LoadHistory.TypicalMw();
        return Safeguards.Lacking(
            from load in market.Register.Coordinators.SelectMany(one => one.Loads)
            where !metered.ContainsKey(load.Id) && regional.Exists(forecast => !forecast.LoadsMw.ContainsKey(load.Id))
            select load.Id,
            "meter history or share of the forecast",
            "Give the forecast shares: until then a false day-ahead schedule moves load.");
    }

    private static List<Forecast> OfTheDay(ReadinessFacts market)
    {
        var day = market.Rulebook.Day(market.Day);
        return [.. market.State.Orders.Orders.OfType<Forecast>().Where(forecast => forecast.Overlaps(day.Start, day.End))];
    }
}
