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

    public IReadOnlyList<TradeStatus> Trades { get; init; } = [];

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<PriceCorrection> PriceCorrections { get; init; } = [];

    public IReadOnlyList<ReserveCheck> ReserveChecks { get; init; } = [];

    public IReadOnlyList<Contract> Contracts { get; init; } = [];

    public SystemLoad? SystemLoad { get; init; }

    public DayRecord ToRecord()
    {
        var rulebook = Register.RulebookOn(Date);
        var day = rulebook.Day(Date);
        var cleared = Runs.Select(Billed).OfType<ClearedRun>().ToList();
        var idle = Idle(Register, cleared, Meters);

        // A meter that is on no run's network has no price to be settled at.
        var metered = cleared.SelectMany(run => run.Case.Resources).Concat(idle).Select(one => (one.Id, false))
            .Concat(cleared.SelectMany(run => run.Case.Loads).Select(one => (one.Id, true))).ToHashSet();
        return new DayRecord
        {
            Start = day.Start,
            End = day.End,
            Rules = rulebook.Settlement,
            Runs = cleared,
            Idle = idle,
            Meters = [.. Meters.Where(reading => metered.Contains((reading.Subject, reading.IsLoad)))],
            Trades = [.. Trades.Where(status => status.Confirmed).Select(status => status.Seller!)],
            PriceCorrections = PriceCorrections,
            ReserveChecks = [.. ReserveChecks.Where(check => check.Start < day.End && day.Start < check.End)],
            MustRunCalls = MustRunCalls.On(Date, Contracts, Runs.SelectMany(Holds)),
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
            return new ClearedRun(run.Timeframe, run.Start, settled.Sealed.Case, result) { BindingPeriods = run.BindingPeriods };
        }

        return advice.Run.Timeframe == Timeframe.RealTime && Billed(settled.Source!) is { } source
            ? source with { FirstBindingPeriod = advice.Period, BindingPeriods = 1 }
            : null;
    }

    private static IEnumerable<HeldOnline> Holds(SettledRun settled) =>
        settled.Sealed.Holds.Concat(settled.Source is { Sealed.Run.Timeframe: Timeframe.RealTime } source ? Holds(source) : []);

    private static List<Resource> Idle(MarketRegister register, List<ClearedRun> cleared, IReadOnlyList<MeterReading> readings)
    {
        var unoffered = readings.Where(reading => !reading.IsLoad).Select(reading => reading.Subject)
            .Except(cleared.SelectMany(run => run.Case.Resources).Select(resource => resource.Id)).ToHashSet();
        return
        [
            .. register.Resources.Where(one => unoffered.Contains(one.Id) && cleared.TrueForAll(run => run.Case.Buses.Contains(one.Bus)))
                .Select(one => new Resource { Id = one.Id, Kind = one.Kind, Bus = one.Bus, Coordinator = one.Coordinator, MaxMw = 0 }),
        ];
    }
}
