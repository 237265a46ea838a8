namespace Headroom.Operations;

/// <summary>Fixed demand on a run's periods.</summary>
internal static class LoadsInRun
{
    /// <summary>Every registered load, at what its coordinator scheduled or else at 0.</summary>
    public static IEnumerable<Load> Scheduled(Run run, IEnumerable<CoordinatorHandover> coordinators) =>
        from handover in coordinators
        let schedule = PeriodValues.Of(run, handover.Schedules)
        from load in handover.Coordinator.Loads
        select new Load
        {
            Id = load.Id,
            Bus = load.Bus,
            Coordinator = handover.Coordinator.Id,
            Mw = schedule?.Of(sent => sent.LoadsMw.GetValueOrDefault(load.Id)) ?? 0,
        };

    /// <summary>
    /// The case's loads as staff expect them. A load follows its own forecast, or else that of the smallest region around it that has
    /// one, or else its schedule.
    /// </summary>
    /// <param name="forecasts">Latest first.</param>
    public static IReadOnlyList<Load> Forecast(Run run, MarketCase marketCase, IReadOnlyList<Forecast> forecasts)
    {
        if (!forecasts.Any(forecast => forecast.Overlaps(run.Start, run.End())))
        {
            return marketCase.Loads;
        }

        var regions = marketCase.Regions.Append(new Region { Id = Region.System, Buses = marketCase.Buses })
            .Where(region => forecasts.Any(forecast => forecast.RegionsMw.ContainsKey(region.Id)))
            .OrderBy(region => region.Buses.Count)
            .Select(region => (region.Id, Buses: region.Buses.ToHashSet()))
            .ToList();
        var periods = Enumerable.Range(0, run.Periods).Select(t => Period(run, t, marketCase.Loads, regions, forecasts)).ToList();
        return [.. marketCase.Loads.Select((load, index) => load with { Mw = Series.From(run.Periods, t => periods[t][index]) })];
    }

    private static double[] Period(
        Run run, int period, IReadOnlyList<Load> loads, List<(string Id, HashSet<string> Buses)> regions, IReadOnlyList<Forecast> forecasts)
    {
        var mw = loads.Select(load => Mean(run, period, forecasts, forecast => forecast.LoadsMw, load.Id)).ToArray();
        foreach (var (region, buses) in regions)
        {
            if (Mean(run, period, forecasts, forecast => forecast.RegionsMw, region) is not { } total)
            {
                continue;
            }

            var inside = Enumerable.Range(0, loads.Count).Where(i => buses.Contains(loads[i].Bus) && loads[i].Mw[period] > 0).ToList();
            var left = Math.Max(0, total - inside.Sum(i => mw[i] ?? 0));
            var open = inside.Where(i => mw[i] is null).ToList();
            var scheduled = open.Sum(i => loads[i].Mw[period]);
            open.ForEach(i => mw[i] = Math.Round(left * loads[i].Mw[period] / scheduled, 6));
        }

        return [.. mw.Select((forecast, i) => forecast ?? loads[i].Mw[period])];
    }

    /// <summary>The latest forecast that covers a period's start, averaged over the period.</summary>
    private static double? Mean(
        Run run, int period, IReadOnlyList<Forecast> forecasts, Func<Forecast, IReadOnlyDictionary<string, Series>> part, string id)
    {
        var start = run.StartOf(period);
        var end = run.StartOf(period + 1);
        if (forecasts.FirstOrDefault(one => one.Start <= start && start < one.End && part(one).ContainsKey(id)) is not { } forecast)
        {
            return null;
        }

        var timed = new Timed<Series>(part(forecast)[id], forecast.Start, forecast.End, forecast.PeriodMinutes);
        var first = timed.PeriodAt(start);
        var last = Math.Min(timed.PeriodAt(end.AddTicks(-1)), (timed.Value.Length ?? 0) - 1);
        return Enumerable.Range(first, Math.Max(1, last - first + 1)).Average(t => timed.Value[t]);
    }
}
