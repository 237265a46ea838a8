namespace Headroom.Operations;

/// <summary>Fixed demand on a run's periods: as coordinators scheduled it, and as the operator forecasts it.</summary>
internal sealed class LoadsInRun(Run run, SealInputs inputs, IReadOnlyList<CoordinatorHandover> coordinators, List<SealingNote> notes)
{
    private const double IncredibleMultiple = 3;

    private readonly Dictionary<string, CoordinatorHandover> handovers = coordinators.ToDictionary(one => one.Coordinator.Id);
    private readonly List<Forecast> forecasts = [.. inputs.Orders.OfType<Forecast>().Where(one => one.Overlaps(run.Start, run.End()))];
    private readonly MarketRegister register = inputs.Register.On(run.Day);

    /// <summary>The loads that share the system's total in the binding period, once <see cref="Forecast"/> has spread it.</summary>
    private readonly HashSet<string> sharingSystemTotal = [];

    /// <summary>Every registered load that is on the network, at what its coordinator scheduled or else at 0.</summary>
    public IEnumerable<Load> Scheduled(IReadOnlySet<string> buses) =>
        from coordinator in register.Coordinators
        join handover in coordinators on coordinator.Id equals handover.Coordinator.Id
        let schedules = PeriodValues.Of(run, Applying(handover))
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
            .Select(region => (region.Id, Buses: region.Buses.ToHashSet()))
            .ToList();
        var locations = new Locations(marketCase);
        var periods = Enumerable.Range(0, run.Periods).Select(t => Period(t, loads, locations, regions)).ToList();
        if (run.Timeframe == Timeframe.RealTime && periods[0].Exists(part => part.Mw is null))
        {
            const string Text = "Some load has no forecast, so real time serves what its coordinator schedules. Enter a forecast.";
            notes.Add(new SealingNote(AlertKinds.NoForecast, Region.System, null, Text));
        }

        var byLoad = periods.ConvertAll(parts => parts.ToLookup(part => part.Load.Id));
        double Total(Load load, int t) => byLoad[t][load.Id].Sum(part => part.Mw ?? (part.Share * load.Mw[t]));
        return [.. loads.Select(load => load with { Mw = Series.From(run.Periods, t => Total(load, t)) })];
    }

    /// <summary>If the system's forecast includes losses, has the clearing scale the loads that share it so as to leave them out.</summary>
    public MarketCase LessLosses(MarketCase marketCase)
    {
        var forecast = forecasts.Find(one => one.Covers(run.Start) && one.RegionsMw.ContainsKey(Region.System));
        var periods = Enumerable.Range(0, run.Periods);
        Load[] scaled = [.. marketCase.Loads.Where(load => sharingSystemTotal.Contains(load.Id) && periods.All(t => load.Mw[t] >= 0))];
        if (forecast?.IncludesLosses != true || scaled is [])
        {
            return marketCase;
        }

        if (marketCase.Balancing is not null)
        {
            notes.Add(new(AlertKinds.OrderWithoutEffect, forecast.Id, null, "The merit order cannot take losses out of the forecast."));
            return marketCase;
        }

        var totalMw = Series.From(run.Periods, t => scaled.Sum(load => load.Mw[t]));
        var total = new LoadTotal { Id = Region.System, Loads = [.. scaled.Select(load => load.Id)], TotalMw = totalMw };
        return marketCase with { LoadTotals = [total] };
    }

    private IReadOnlyList<Timed<DemandSchedule>> Applying(CoordinatorHandover handover)
    {
        var id = handover.Coordinator.Id;
        if (!inputs.Suspended.Contains(id) || !handover.Schedules.Any(SubmissionBook.IsStanding))
        {
            return handover.Schedules;
        }

        notes.Add(new(AlertKinds.SubmissionLeftOut, id, id, $"The standing schedule of '{id}' does not apply while it is suspended."));
        return [.. handover.Schedules.Where(schedule => !SubmissionBook.IsStanding(schedule))];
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

        var leastMw = -(load.MaxInjectionMw ?? 0);
        if (inputs.WhyNoFinancialBids(coordinator) is { } noCredit && Enumerable.Range(0, run.Periods).Any(t => within[t] < leastMw))
        {
            notes.Add(new(AlertKinds.SubmissionCut, load.Id, coordinator, $"The injection of '{load.Id}' is left out: {noCredit}"));
            return Series.From(run.Periods, t => Math.Max(within[t], leastMw) + 0.0);
        }

        return within;
    }

    /// <summary>Each load at each of its buses, so that a load at a node takes a share of every region that it reaches into.</summary>
    private List<LoadPart> Period(
        int period, IReadOnlyList<Load> loads, Locations locations, List<(string Id, HashSet<string> Buses)> regions)
    {
        var parts = (from load in loads
                     let ownMw = Operations.Forecast.Mean(forecasts, run, period, one => one.LoadsMw, load.Id)
                     from at in locations.Shares(load.Bus, period)
                     select new LoadPart(load, at.Bus, at.Share) { Mw = at.Share * ownMw }).ToList();
        foreach (var (region, buses) in regions)
        {
            if (Operations.Forecast.Mean(forecasts, run, period, one => one.RegionsMw, region) is not { } totalMw)
            {
                continue;
            }

            var members = parts.FindAll(part => buses.Contains(part.Bus));
            var open = members.FindAll(part => part.Mw is null);
            sharingSystemTotal.UnionWith(open.Where(_ => period == 0 && region == Region.System).Select(part => part.Load.Id));
            var leftMw = Math.Max(0, totalMw - members.Sum(part => part.Mw ?? 0));
            var weights = Weights(period, open, leftMw);
            var total = weights.Sum();
            foreach (var (part, weight) in open.Zip(weights))
            {
                part.Mw = Math.Round(leftMw * weight / total, 6);
            }
        }

        return parts;
    }

    /// <summary>
    /// The operator's own shares: those entered; else each load's recent meters or, without any, its sealed day-ahead schedule; else equal
    /// ones. None is a figure that a coordinator can still change for this run.
    /// </summary>
    private List<double> Weights(int period, List<LoadPart> parts, double totalMw)
    {
        var entered = parts.ConvertAll(part =>
            part.Share * (Operations.Forecast.Mean(forecasts, run, period, one => one.Shares, part.Load.Id) ?? 0));
        var known = parts.ConvertAll(part =>
            part.Share * Math.Max(0, inputs.MeteredMw.TryGetValue(part.Load.Id, out var mw) ? mw : DayAheadMw(part.Load, period)));

        // One load that claims several times the whole forecast is not believed, and gets only what the others leave of it.
        if (known.FindAll(mw => mw > IncredibleMultiple * totalMw) is [var claimedMw] && known.Sum() - claimedMw is > 0 and var othersMw)
        {
            known[known.IndexOf(claimedMw)] = Math.Max(0, totalMw - othersMw);
        }

        return entered.Sum() > 0 ? entered : known.Sum() > 0 ? known : parts.ConvertAll(part => part.Share);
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

    private sealed record LoadPart(Load Load, string Bus, double Share)
    {
        /// <summary>Null until a forecast covers it.</summary>
        public double? Mw { get; set; }
    }
}
