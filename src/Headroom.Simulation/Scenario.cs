using Headroom.Formats;

namespace Headroom.Simulation;

/// <summary>What a simulation plays: a rulebook, and for any date the case that was forecast and the one that came to pass.</summary>
public sealed record Scenario(
    Rulebook Rulebook, DateOnly FirstDay, Func<DateOnly, MarketCase> Forecast, Func<DateOnly, MarketCase> Actual)
{
    /// <summary>Fixed, so that the same command always gives the same result.</summary>
    public static readonly DateOnly DefaultDay = new(2026, 7, 15);

    public Func<DateOnly, UnitTrip?> Trip { get; init; } = _ => null;

    /// <summary>What a load draws at an instant, where that is known more finely than the actual case has it.</summary>
    public Func<string, DateTimeOffset, double>? FastMeter { get; init; }

    /// <summary>The control room sends <see cref="ExampleRegulation"/>, where the rulebook scores regulation.</summary>
    public bool MeasuresRegulation { get; init; }

    /// <summary>What coordinators bid for transmission rights in some hours. Null: none are auctioned.</summary>
    public Func<RightHours, IReadOnlyList<RightBid>>? RightsBids { get; init; }

    public Func<DateOnly, IReadOnlyList<Trade>> Trades { get; init; } = _ => [];

    /// <summary>Resource → what it runs on, where that is known.</summary>
    public IReadOnlyDictionary<string, Fuel> Fuels { get; init; } = new Dictionary<string, Fuel>();

    /// <summary>Null: no one has a limit.</summary>
    public PlayedCredit? Credit { get; init; }

    public SolverSettings Solver { get; init; } = new();

    public static Scenario Of(ExampleMarket example, DateOnly day) =>
        new(example.Rulebook, day, example.DayAhead, date => example.Actual(date))
        {
            Trip = example.Trip,
            Credit = ExampleCredit.Of(example.Rulebook),
            FastMeter = example.LoadMw,
            MeasuresRegulation = true,
            Trades = date => ExampleTrades.Of(example.Rulebook, date),
            RightsBids = ExampleRights.AreIn(example.Rulebook) ? ExampleRights.Bids : null,

            // Its ids begin with the kind of plant.
            Fuels = example.DayAhead(day).Resources.Where(one => one is { Kind: ResourceKind.Generator, Virtual: false })
                .ToDictionary(one => one.Id, one => new Fuel(one.Id.Split('-')[0])),
        };

    /// <summary>Every day is the same case, and its loads draw what the operator forecasts.</summary>
    public static Scenario Of(Rulebook rulebook, MarketCase marketCase, DateOnly day) =>
        new(Enrolment.Fitted(rulebook, marketCase), day, _ => marketCase, _ => AsDrawn(marketCase));

    /// <summary>Takes each day from RTS-GMLC's series, on the network that was already read.</summary>
    public Scenario FromRtsGmlc(string folder)
    {
        var first = Forecast(FirstDay);
        var system = new RtsSystem(folder);
        return this with
        {
            Forecast = day => day == FirstDay ? first : system.DayAhead(day) with { Losses = first.Losses },
            Actual = system.RealTime,
            Fuels = system.Fuels().ToDictionary(unit => unit.Unit, Fuel.Of),
        };
    }

    /// <summary>Takes each day from its own part of a long case, which begins at the first midnight.</summary>
    public Scenario Through(MarketCase longCase)
    {
        int PeriodAt(DateTimeOffset instant) => (int)((instant - Rulebook.Day(FirstDay).Start).TotalMinutes / longCase.PeriodMinutes);
        MarketCase Part(DateOnly date)
        {
            var day = Rulebook.Day(date);
            var part = CasePeriods.Cut(longCase, PeriodAt(day.Start), PeriodAt(day.End.AddTicks(-1)) - PeriodAt(day.Start) + 1);
            var share = (double)part.Periods / longCase.Periods;
            return part with { Resources = [.. part.Resources.Select(one => one with { MaxEnergyMwh = one.MaxEnergyMwh * share })] };
        }

        return this with { Forecast = Part, Actual = date => AsDrawn(Part(date)) };
    }

    /// <summary>Without the later markets. Each day goes as forecast, from where the day before left the plant.</summary>
    public Scenario DayAheadOnly() => this with
    {
        Rulebook = Rulebook with
        {
            HourAhead = null,
            Intraday = null,
            RealTime = null,
            Settlement = Rulebook.Settlement with { MeterMinutes = Rulebook.DayAhead.PeriodMinutes, Imbalances = null },
        },
        Actual = date => AsDrawn(Forecast(date)),
        Trip = _ => null,
        FastMeter = null,
    };

    internal bool HasReliabilityPass(MarketCase marketCase) =>
        Rulebook.Rules.ReliabilityCommitment == true && marketCase.Loads.Any(load => load.ForecastMw is not null);

    /// <summary>What staff enter before a day-ahead gate, on that run's periods. Null where the day has no reliability pass.</summary>
    internal Forecast? ReliabilityForecast(MarketCase marketCase, Run run) => !HasReliabilityPass(marketCase) ? null : new()
    {
        Id = $"day-ahead-{run.Day:O}",
        Start = run.Start,
        End = run.End(),
        PeriodMinutes = run.PeriodMinutes,
        LoadsMw = AsDrawn(marketCase).Loads.ToDictionary(
            load => load.Id, load => PeriodValues.Of(run, run.Throughout(load)).Of(same => same.Mw)),
        Reason = "The load that the reliability pass is to meet",
    };

    /// <summary>Tells this scenario from any other that a kept store might have played.</summary>
    /// <param name="days">0 for the day-ahead market alone.</param>
    public string Digest(int days) => StoredJson.Fingerprint(new { Rulebook, FirstDay, Solver, days, Case = Forecast(FirstDay) });

    private static MarketCase AsDrawn(MarketCase marketCase) =>
        marketCase with { Loads = [.. marketCase.Loads.Select(load => load with { Mw = load.ForecastMw ?? load.Mw })] };
}
