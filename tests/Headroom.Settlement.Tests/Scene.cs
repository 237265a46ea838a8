using Headroom.Market;

namespace Headroom.Settlement.Tests;

/// <summary>
/// One period of a small market, with its awards and prices written out, so that no solver stands between a rule and its test.
/// </summary>
internal sealed record Scene(double Lmp)
{
    public static readonly DateTimeOffset Midnight = new(2026, 6, 1, 7, 0, 0, TimeSpan.Zero);

    public static readonly Product Spin = new() { Id = "spin", ResponseMinutes = 10 };

    public MarketCase Case { get; init; } = new() { Buses = ["hub"], Products = [Spin] };

    public Dictionary<string, Award> Awards { get; init; } = [];

    public Dictionary<string, BusPrice> OtherBuses { get; init; } = [];

    public IReadOnlyList<Violation> Violations { get; init; } = [];

    /// <summary>A 200 MW unit that offers $20/MWh, whose coordinator is its id with a capital.</summary>
    public static Resource Unit(string id) => new()
    {
        Id = id,
        Bus = "hub",
        Coordinator = Owner(id),
        MaxMw = 200,
        Energy = [new() { UpToMw = 200, Price = 20 }],
    };

    public static MeterReading Meter(string id, double mwh, int hour = 0) =>
        new(id, IsLoad: id is "town" or "mill", Midnight.AddHours(hour), Midnight.AddHours(hour + 1), mwh);

    public static DayRecord Day(params ClearedRun[] runs) => new() { Start = Midnight, End = Midnight.AddHours(24), Runs = runs };

    /// <summary>A run of several periods, whose case is the first one's.</summary>
    public static ClearedRun Run(Timeframe timeframe, int minute, double minutes, params Scene[] periods) => new(
        timeframe,
        Midnight.AddMinutes(minute),
        periods[0].Case with
        {
            Periods = periods.Length,
            PeriodMinutes = minutes,
            Loads = [.. periods[0].Case.Loads.Select(
                (load, i) => load with { Mw = Series.From(periods.Length, t => periods[t].Case.Loads[i].Mw[0]) })],
        },
        new MarketResult
        {
            Status = ClearingStatus.Optimal,
            Cost = 0,
            Bound = 0,
            Violations = periods[0].Violations,
            Periods = [.. periods.Select(scene => new PeriodResult
            {
                Buses = new Dictionary<string, BusPrice>(scene.OtherBuses) { ["hub"] = new(scene.Lmp, scene.Lmp, 0, 0) },
                Resources = scene.Awards,
            })],
        });

    public static MarketResult Settle(double minutes, params Scene[] periods)
    {
        var run = Run(Timeframe.DayAhead, 0, minutes, periods);
        return DayAheadSettlement.Settle(run.Case, run.Result);
    }

    public Scene With(string id, double mw) => With(Unit(id), mw);

    public Scene With(Resource resource, double mw, bool online = true) => this with
    {
        Case = Case with { Resources = [.. Case.Resources, resource] },
        Awards = new(Awards) { [resource.Id] = new Award { Online = online, EnergyMw = mw } },
    };

    public Scene Holding(string id, double mw, double price, string product = "spin", double own = 0, double congestion = 0) => this with
    {
        Awards = new(Awards)
        {
            [id] = Awards[id] with
            {
                Reserves = new Dictionary<string, ReserveAward>(Awards[id].Reserves) { [product] = new(mw, price, congestion, own) },
            },
        },
    };

    public Scene Load(string id, double mw, string bus = "hub") =>
        this with { Case = Case with { Loads = [.. Case.Loads, new Load { Id = id, Bus = bus, Coordinator = Owner(id), Mw = mw }] } };

    public Scene Loads(double town, double mill) => Load("town", town).Load("mill", mill);

    public Scene Changed(Func<MarketCase, MarketCase> change) => this with { Case = change(Case) };

    /// <summary>As a running market seals it, with what it records of the unit "gen".</summary>
    public Scene Recorded(CommitmentRecord? record = null) => Changed(market => market with
    {
        Settlement = new() { Commitments = new Dictionary<string, CommitmentRecord> { ["gen"] = record ?? new() } },
    });

    public ClearedRun DayAhead() => Run(Timeframe.DayAhead, 0, 60, this);

    public ClearedRun HourAhead() => Run(Timeframe.HourAhead, 0, 60, this);

    public ClearedRun RealTime(int minute = 0, int minutes = 60) => Run(Timeframe.RealTime, minute, minutes, this);

    public MarketResult Settled() => Settle(60, this);

    private static string Owner(string id) => char.ToUpperInvariant(id[0]) + id[1..];
}

internal static class LineTotals
{
    public static decimal Total(this IEnumerable<LedgerLine> lines, string party, string? charge = null) =>
        lines.Where(line => line.Party.Id == party && (charge ?? line.Charge) == line.Charge).Sum(line => line.Amount);
}
