namespace Headroom.Operations;

/// <summary>Fixed demand on a run's periods: as coordinators scheduled it, and as the operator forecasts it.</summary>
internal sealed class LoadsInRun(Run run, SealInputs inputs, IReadOnlyList<CoordinatorHandover> coordinators, List<SealingNote> notes)
{
    private readonly Dictionary<string, CoordinatorHandover> handovers = coordinators.ToDictionary(one => one.Coordinator.Id);
    private readonly List<Forecast> forecasts = [.. inputs.Orders.OfType<Forecast>().Where(one => one.Overlaps(run.Start, run.End()))];
    private readonly MarketRegister register = inputs.Register.On(run.Day);

    /// <summary>Every registered load that is on the network, at what its coordinator scheduled or else at 0.</summary>
    public IEnumerable<Load> Scheduled(IReadOnlySet<string> buses) =>
        from coordinator in register.Coordinators
        join handover in coordinators on coordinator.Id equals handover.Coordinator.Id
        let schedules = PeriodValues.Of(run, handover.Schedules)
        from load in coordinator.Loads
        where SealingNote.IsOnGrid(notes, new SubmissionId(load.Id, IsLoad: true), coordinator.Id, load.Bus, buses)
        select new Load
        {
            Id = load.Id,
            Bus = load.Bus,
            Coordinator = coordinator.Id,
            Mw = Admitted(load, coordinator.Id, schedules?.Of(sent => sent.LoadsMw.GetValueOrDefault(load.Id)) ?? 0),
        };

    /// <summary>
    /// The case's loads as staff expect them. A load follows its own forecast, or else takes its share of the smallest region around it
    /// that has one, or else follows its schedule.
    /// </summary>
    public IReadOnlyList<Load> Forecast(MarketCase marketCase)
    {
        var loads = marketCase.Loads;
        var regions = marketCase.Regions.Append(new Region { Id = Region.System, Buses = marketCase.Buses })
            .Where(region => forecasts.Exists(forecast => forecast.RegionsMw.ContainsKey(region.Id)))
            .OrderBy(region => region.Buses.Count)
            .Select(region => (region.Id, Members: Members(region, loads)))
            .ToList();
        var periods = Enumerable.Range(0, run.Periods).Select(t => Period(t, loads, regions)).ToList();
        if (run.Timeframe == Timeframe.RealTime && periods[0].Contains(null))
        {
            const string Text = "Some load has no forecast, so real time serves what its coordinator schedules. Enter a forecast.";
            notes.Add(new SealingNote(AlertKinds.NoForecast, Region.System, null, Text));
        }

        return [.. loads.Select((load, index) => load with { Mw = Series.From(run.Periods, t => periods[t][index] ?? load.Mw[t]) })];
    }

    private static List<int> Members(Region region, IReadOnlyList<Load> loads)
    {
        var buses = region.Buses.ToHashSet();
        return [.. Enumerable.Range(0, loads.Count).Where(index => buses.Contains(loads[index].Bus))];
    }

    /// <summary>A schedule that was checked when it was sent may have outlived the load's size.</summary>
    private Series Admitted(LoadPoint load, string coordinator, Series mw)
    {
        if (mw != 0 && inputs.WhyExcluded(run, new SubmissionId(load.Id, IsLoad: true), coordinator) is { } why)
        {
            notes.Add(SealingNote.LeftOut(new SubmissionId(load.Id, IsLoad: true), coordinator, why));
            return 0;
        }

        var limits = register.RulebookOn(run.Day).Offers;
        var within = Series.From(run.Periods, t => Math.Clamp(mw[t], load.LeastScheduledMw(limits), load.MostMw(limits)) + 0.0);
        if (within != mw)
        {
            notes.Add(new(AlertKinds.SubmissionCut, load.Id, coordinator, $"The schedule of '{load.Id}' is cut to its registered size."));
        }

        return within;
    }

    /// <summary>Each load's forecast. Null for one that no forecast covers.</summary>
    private double?[] Period(int period, IReadOnlyList<Load> loads, List<(string Id, List<int> Members)> regions)
    {
        var mw = loads.Select(load => Operations.Forecast.Mean(forecasts, run, period, one => one.LoadsMw, load.Id)).ToArray();
        foreach (var (region, members) in regions)
        {
            if (Operations.Forecast.Mean(forecasts, run, period, one => one.RegionsMw, region) is not { } totalMw)
            {
                continue;
            }

            var open = members.FindAll(index => mw[index] is null);
            var leftMw = Math.Max(0, totalMw - members.Sum(index => mw[index] ?? 0));
            var weights = Weights(period, open.ConvertAll(index => loads[index]));
            var total = weights.Sum();
            foreach (var (index, weight) in open.Zip(weights))
            {
                mw[index] = Math.Round(leftMw * weight / total, 6);
            }
        }

        return mw;
    }

    /// <summary>
    /// The operator's own shares: those entered; else each load's recent meters or, without any, its sealed day-ahead schedule; else equal
    /// ones. None is a figure that a coordinator can still change for this run.
    /// </summary>
    private List<double> Weights(int period, List<Load> loads)
    {
        var entered = loads.ConvertAll(load => Operations.Forecast.Mean(forecasts, run, period, one => one.Shares, load.Id) ?? 0);
        var known = loads.ConvertAll(
            load => Math.Max(0, inputs.MeteredMw.TryGetValue(load.Id, out var mw) ? mw : DayAheadMw(load, period)));
        return entered.Sum() > 0 ? entered : known.Sum() > 0 ? known : loads.ConvertAll(_ => 1.0);
    }

    private double DayAheadMw(Load load, int period)
    {
        if (run.Timeframe == Timeframe.DayAhead)
        {
            return load.Mw[period];
        }

        var sealedLoads = handovers[load.Coordinator].DayAheadLoads.LastOrDefault(loads => loads.Covers(run.StartOf(period)))
            ?? handovers[load.Coordinator].DayAheadLoads.LastOrDefault(loads => loads.Covers(run.Start));
        var mw = sealedLoads?.Value.LoadsMw.GetValueOrDefault(load.Id) ?? 0;
        var excluded = inputs.WhyExcluded(run, new SubmissionId(load.Id, IsLoad: true), load.Coordinator) is not null;
        return excluded || sealedLoads is null ? 0 : mw[Math.Min(sealedLoads.PeriodAt(run.StartOf(period)), (mw.Length ?? 1) - 1)];
    }
}
