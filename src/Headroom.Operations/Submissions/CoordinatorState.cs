namespace Headroom.Operations;

/// <summary>All that the market keeps of one coordinator. Each change returns the next state, or refuses.</summary>
public sealed record CoordinatorState
{
    public Portfolio? Portfolio { get; init; }

    public SubmissionBook<DemandSchedule> Demand { get; init; } = new();

    public IReadOnlyList<Telemetry> Telemetry { get; init; } = [];

    public long Sequence { get; init; }

    public Position Position { get; init; } = new();

    /// <summary>Its loads as each day-ahead run sealed them. Unlike a standing schedule, these can no longer change.</summary>
    public IReadOnlyList<Timed<DemandSchedule>> DayAheadLoads { get; init; } = [];

    /// <summary>Trading day → the trades that it has proposed and not had answered.</summary>
    public IReadOnlyDictionary<DateOnly, int> UnansweredTrades { get; init; } = new Dictionary<DateOnly, int>();

    /// <param name="closed">Runs that closed before the coordinator was listed, and so will never ask it for a schedule.</param>
    public CoordinatorState Register(Portfolio portfolio, IEnumerable<Seal> closed, DateTimeOffset now) =>
        this with { Portfolio = portfolio, Demand = Demand.Sealed(closed, now) };

    /// <summary>A request that was already taken changes nothing.</summary>
    public CoordinatorState Submit(ClientRequest request, SubmissionTerms terms, DemandSchedule schedule, DateTimeOffset now)
    {
        if (Demand.Recall(request) is not null)
        {
            return this;
        }

        var own = Portfolio!.Coordinator.Loads.ToDictionary(load => load.Id);
        var check = new FieldChecks([], terms.Run?.Periods ?? 1);
        check.Require(
            terms.Run?.IsDeviationMarket() != true, "loadsMw",
            "the deviation market takes no schedules: it serves the operator's forecast.");
        foreach (var (load, mw) in schedule.LoadsMw)
        {
            var field = $"loadsMw[{load}]";
            check.Require(own.ContainsKey(load), field, $"no load '{load}' is registered to you.");
            check.SignedMw(field, mw);
            if (own.TryGetValue(load, out var point))
            {
                check.AtMost(field, mw, "the load's size", point.MostMw(terms.Limits));
                check.Compare(field, mw, point.LeastScheduledMw(terms.Limits), (scheduled, least) => scheduled < least
                    ? $"is below {least + 0.0}. Staff must register a load's maxInjectionMw before it is scheduled to inject more"
                    : null);
            }
        }

        check.ThrowIfAny();
        return this with { Demand = Demand.Accept(request, terms.Run, schedule, now) };
    }

    /// <summary>Keeps each resource's latest reading.</summary>
    public CoordinatorState Report(IReadOnlyList<Telemetry> readings, DateTimeOffset now)
    {
        var sizesMw = Portfolio!.Resources.ToDictionary(id => id, id => Portfolio.SizesMw.GetValueOrDefault(id, CaseLimits.Mw));
        Operations.Telemetry.Check(readings, sizesMw, " to you", now);
        var byResource = readings.Reverse().Concat(Telemetry).GroupBy(reading => reading.Resource);
        return this with { Telemetry = [.. byResource.Select(all => all.MaxBy(reading => reading.At)!)] };
    }

    /// <summary>Counts a trade that it proposes (1), or that the other side answers (−1). A withdrawal gives no place back.</summary>
    public CoordinatorState CountTrade(DateOnly day, int change, int most, DateOnly today)
    {
        var counts = UnansweredTrades.Where(count => count.Key >= today).ToDictionary();
        counts[day] = Math.Max(0, counts.GetValueOrDefault(day) + change);
        return change < 0 || counts[day] <= most
            ? this with { UnansweredTrades = counts }
            : throw new InputException("trade", $"you have proposed {most} trades for {day:O} that were not answered, which is the limit.");
    }

    /// <summary>Closes it to a run, and drops what no run still needs.</summary>
    public CoordinatorState Sealed(SealOrder order, DateTimeOffset now)
    {
        var run = order.Run;
        var dayAhead = DayAheadLoads.Where(loads => loads.End > order.ForgetBefore).ToList();
        if (run.Timeframe == Timeframe.DayAhead && dayAhead.TrueForAll(loads => loads.Start != run.Start)
            && PeriodValues.Of(run, Demand.Sources(run)) is { } schedules)
        {
            var ids = schedules.Values.SelectMany(schedule => schedule.LoadsMw.Keys).Distinct();
            var loadsMw = ids.ToDictionary(id => id, id => schedules.Of(schedule => schedule.LoadsMw.GetValueOrDefault(id)));
            dayAhead.Add(run.Throughout(new DemandSchedule(loadsMw)));
        }

        return this with { Demand = Demand.Sealed(order, now), DayAheadLoads = dayAhead };
    }

    public CoordinatorHandover HandOver(string id, Run run) =>
        new(Portfolio?.Coordinator
            ?? new() { Id = id }, Demand.Sources(run), Telemetry)
        { DayAheadLoads = [.. SentDayAhead(run), .. DayAheadLoads] };

    /// <summary>0.1.0 kept no copy of what was sealed. A schedule that was sent for a run whose gate has passed serves as well.</summary>
    private IEnumerable<Timed<DemandSchedule>> SentDayAhead(Run later) =>
        from sent in Demand.Entries
        where sent.Run is { Timeframe: Timeframe.DayAhead } && sent.Run.Gate < later.Gate
        select sent.Run!.Throughout(sent.Value);
}

/// <param name="LoadsMw">A load that is not listed has 0 MW.</param>
public sealed record DemandSchedule(IReadOnlyDictionary<string, Series> LoadsMw);

/// <param name="Schedules">Best first.</param>
public sealed record CoordinatorHandover(
    Coordinator Coordinator, IReadOnlyList<Timed<DemandSchedule>> Schedules, IReadOnlyList<Telemetry> Telemetry)
{
    public IReadOnlyList<Timed<DemandSchedule>> DayAheadLoads { get; init; } = [];
}
