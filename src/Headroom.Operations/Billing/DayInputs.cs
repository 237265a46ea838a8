using Headroom.Settlement;

namespace Headroom.Operations;

/// <summary>A run that has settled, with the result that is billed for it.</summary>
/// <param name="Source">The run whose advice it took, if it took any.</param>
public sealed record SettledRun(SealedRun Sealed, RunResult Result, SettledRun? Source = null);

/// <summary>All that is on record about a trading day, from which its bill follows.</summary>
public sealed record DayInputs(MarketRegister Register, DateOnly Date, IReadOnlyList<SettledRun> Runs)
{
    /// <summary>Each coordinator's are in order of arrival.</summary>
    public IReadOnlyList<MeterReading> Meters { get; init; } = [];

    public IReadOnlyList<TelemetrySample> Telemetry { get; init; } = [];

    /// <summary>When the bill is made, which tells whether the final deadline for meters has passed.</summary>
    public DateTimeOffset? Now { get; init; }

    public IReadOnlyList<TradeStatus> Trades { get; init; } = [];

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<PriceCorrection> PriceCorrections { get; init; } = [];

    public RightsHoldings Rights { get; init; } = RightsHoldings.None;

    public IReadOnlyList<ReserveCheck> ReserveChecks { get; init; } = [];

    public IReadOnlyList<SampledHour> RegulationHours { get; init; } = [];

    public IReadOnlyList<IssuedInstruction> VoltageInstructions { get; init; } = [];

    public IReadOnlyList<ReactiveReading> ReactiveReadings { get; init; } = [];

    public IReadOnlyList<Contract> Contracts { get; init; } = [];

    public SystemLoad? SystemLoad { get; init; }

    public DayRecord ToRecord()
    {
        var rulebook = Register.RulebookOn(Date);
        var day = rulebook.Day(Date);
        var cleared = Runs.Select(Billed).OfType<ClearedRun>().ToList();

        // A day that 0.1.0 sealed keeps its rules, by which a load in no run, or a resource off some run's network, has no price.
        var billsEveryMeter = cleared.Count == 0 || cleared.Exists(run => run.Case.Settlement is not null);
        var idle = Idle(Register.On(Date), cleared, Meters)
            .FindAll(resource => billsEveryMeter || cleared.TrueForAll(run => run.Case.Buses.Contains(resource.Bus)));
        var idleLoads = billsEveryMeter ? IdleLoads(Register.On(Date), cleared, Meters) : [];
        var metered = cleared.SelectMany(run => run.Case.Resources).Concat(idle).Select(one => (one.Id, false))
            .Concat(cleared.SelectMany(run => run.Case.Loads).Concat(idleLoads).Select(one => (one.Id, true))).ToHashSet();
        return new DayRecord
        {
            Start = day.Start,
            End = day.End,
            Rules = rulebook.Settlement,
            Runs = cleared,
            Idle = idle,
            IdleLoads = idleLoads,
            Telemetry = [.. CredibleTelemetry()],
            MetersFinal = Now >= MeterDeadlines.Of(Register, Date),
            Meters = [.. Meters.Where(reading => metered.Contains((reading.Subject, reading.IsLoad)))],
            Trades = [.. Trades.Where(status => status.Confirmed).Select(status => status.Seller!)],
            Rights = Rights.InForce(rulebook, Date),
            PriceCorrections = PriceCorrections,
            ReserveChecks = [.. ReserveChecks.Where(check => check.Start < day.End && day.Start < check.End)],
            Regulation = RegulationScore.Of(Register, Date, RegulationHours) is [_, ..] scores
                ? new RegulationRecord(rulebook.Regulation!, [.. scores.Select(score => score.Hour)])
                : null,
            Voltage = VoltageDuties.Of(this),
            MustRunCalls = MustRunCalls.On(Date, Contracts, Runs.SelectMany(Holds)),
            ForwardReserves = [.. ForwardReadiness.On(Register, Date, Contracts, Runs)],
            SystemLoad = [.. SystemLoad?.Samples() ?? []],
        };
    }

    /// <summary>Null where real time only repeated a slower market's schedule, which then stands by itself.</summary>
    private static ClearedRun? Billed(SettledRun settled)
    {
        var run = settled.Sealed.Run;
        if (settled.Result.Advice is not { } advice)
        {
            var result = settled.Sealed.AsSold(settled.Result.Result);
            return new ClearedRun(run.Timeframe, run.Start, settled.Sealed.Case, result)
            {
                BindingPeriods = run.BindingPeriods,
                Session = run.Session,
            };
        }

        return advice.Run.Timeframe == Timeframe.RealTime && Billed(settled.Source!) is { } source
            ? source with { FirstBindingPeriod = advice.Period, BindingPeriods = 1 }
            : null;
    }

    private static IEnumerable<HeldOnline> Holds(SettledRun settled) =>
        settled.Sealed.Holds.Concat(settled.Source is { Sealed.Run.Timeframe: Timeframe.RealTime } source ? Holds(source) : []);

    /// <summary>Telemetry earns no more than a meter reading could.</summary>
    private IEnumerable<TelemetrySample> CredibleTelemetry()
    {
        var ranges = MeterRange.AllOn(Register, Date);
        return from sample in Telemetry
               let range = ranges.GetValueOrDefault((sample.Resource, false))
               where range is not null
               select sample with { Mw = Math.Clamp(sample.Mw, range.LeastMw, range.MostMw) };
    }

    private static List<Load> IdleLoads(MarketRegister register, List<ClearedRun> cleared, IReadOnlyList<MeterReading> readings)
    {
        var unscheduled = readings.Where(reading => reading.IsLoad).Select(reading => reading.Subject)
            .Except(cleared.SelectMany(run => run.Case.Loads).Select(load => load.Id)).ToHashSet();
        return
        [
            .. from coordinator in register.Coordinators
               from load in coordinator.Loads
               where unscheduled.Contains(load.Id)
               select new Load { Id = load.Id, Bus = load.Bus, Coordinator = coordinator.Id, Mw = 0 },
        ];
    }

    private static List<Resource> Idle(MarketRegister register, List<ClearedRun> cleared, IReadOnlyList<MeterReading> readings)
    {
        var unoffered = readings.Where(reading => !reading.IsLoad).Select(reading => reading.Subject)
            .Except(cleared.SelectMany(run => run.Case.Resources).Select(resource => resource.Id)).ToHashSet();
        return
        [
            .. register.Resources.Where(one => unoffered.Contains(one.Id))
                .Select(one => new Resource { Id = one.Id, Kind = one.Kind, Bus = one.Bus, Coordinator = one.Coordinator, MaxMw = 0 }),
        ];
    }
}
