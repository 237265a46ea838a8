namespace Headroom.Operations;

/// <summary>All that the market keeps of one coordinator. Each change returns the next state, or refuses.</summary>
public sealed record CoordinatorState
{
    /// <summary>
    /// How far ahead of the market's clock a reading may be stamped. One from the far future would shut out all later ones.
    /// </summary>
    private static readonly TimeSpan ClockSkew = TimeSpan.FromMinutes(1);

    public Portfolio? Portfolio { get; init; }

    public SubmissionBook<DemandSchedule> Demand { get; init; } = new();

    public IReadOnlyList<Telemetry> Telemetry { get; init; } = [];

    public long Sequence { get; init; }

    public Position Position { get; init; } = new();

    /// <param name="closed">Runs that closed before the coordinator was listed, and so will never ask it for a schedule.</param>
    public CoordinatorState Register(Portfolio portfolio, IEnumerable<Seal> closed, DateTimeOffset now) =>
        this with { Portfolio = portfolio, Demand = Demand.Sealed(closed, now) };

    /// <summary>A request that was already taken changes nothing.</summary>
    /// <param name="run">Null for the standing schedule.</param>
    public CoordinatorState Submit(ClientRequest request, Run? run, DemandSchedule schedule, DateTimeOffset now)
    {
        if (Demand.Recall(request) is not null)
        {
            return this;
        }

        var own = Portfolio!.Coordinator.Loads.Select(load => load.Id).ToHashSet();
        var check = new FieldChecks([], run?.Periods ?? 1);
        foreach (var (load, mw) in schedule.LoadsMw)
        {
            check.Require(own.Contains(load), $"loadsMw[{load}]", $"no load '{load}' is registered to you.");
            check.SignedMw($"loadsMw[{load}]", mw);
        }

        check.ThrowIfAny();
        return this with { Demand = Demand.Accept(request, run, schedule, now) };
    }

    /// <summary>Keeps each resource's latest reading.</summary>
    public CoordinatorState Report(IReadOnlyList<Telemetry> readings, DateTimeOffset now)
    {
        var own = Portfolio!.Resources.ToHashSet();
        var check = new FieldChecks([], Periods: 1);
        foreach (var (index, reading) in readings.Index())
        {
            var at = check.At($"readings[{index}]");
            at.Require(own.Contains(reading.Resource), "resourceId", $"no resource '{reading.Resource}' is registered to you.");
            at.Require(reading.At <= now + ClockSkew, "readTime", $"{reading.At:u} is in the future: it is now {now:u}.");
            at.SignedMw("mw", reading.Mw);
            at.Mw("storedMwh", reading.StoredMwh);
        }

        check.ThrowIfAny();
        var byResource = readings.Reverse().Concat(Telemetry).GroupBy(reading => reading.Resource);
        return this with { Telemetry = [.. byResource.Select(all => all.MaxBy(reading => reading.At)!)] };
    }

    /// <summary>Closes it to a run, and drops what no run still needs.</summary>
    public CoordinatorState Sealed(SealOrder order, DateTimeOffset now) => this with { Demand = Demand.Sealed(order, now) };

    public CoordinatorHandover HandOver(string id, Run run) =>
        new(Portfolio?.Coordinator ?? new() { Id = id }, Demand.Sources(run), Telemetry);
}

/// <param name="LoadsMw">A load that is not listed has 0 MW.</param>
public sealed record DemandSchedule(IReadOnlyDictionary<string, Series> LoadsMw);

/// <param name="Mw">Signed like an award.</param>
public sealed record Telemetry(string Resource, DateTimeOffset At, bool Online, double Mw, double? StoredMwh = null);

/// <param name="Schedules">Best first.</param>
public sealed record CoordinatorHandover(
    Coordinator Coordinator, IReadOnlyList<Timed<DemandSchedule>> Schedules, IReadOnlyList<Telemetry> Telemetry);
