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

    public Func<DateOnly, IReadOnlyList<Trade>> Trades { get; init; } = _ => [];

    public SolverSettings Solver { get; init; } = new();

    public static Scenario Of(ExampleMarket example, DateOnly day) =>
        new(example.Rulebook, day, example.DayAhead, date => example.Actual(date))
        {
            Trip = example.Trip,
            FastMeter = example.LoadMw,
            Trades = date => ExampleTrades.Of(example.Rulebook, date),
        };

    /// <summary>Every day is the same case, and goes just as forecast.</summary>
    public static Scenario Of(Rulebook rulebook, MarketCase marketCase, DateOnly day) =>
        new(Enrolment.Fitted(rulebook, marketCase), day, _ => marketCase, _ => marketCase);

    /// <summary>Takes each day from RTS-GMLC's series, on the network that was already read.</summary>
    public Scenario FromRtsGmlc(string folder)
    {
        var first = Forecast(FirstDay);
        var system = new RtsSystem(folder);
        return this with
        {
            Forecast = day => day == FirstDay ? first : system.DayAhead(day) with { Losses = first.Losses },
            Actual = system.RealTime,
        };
    }

    /// <summary>Tells this scenario from any other that a kept store might have played.</summary>
    /// <param name="days">0 for the day-ahead market alone.</param>
    public string Digest(int days) => StoredJson.Fingerprint(new { Rulebook, FirstDay, Solver, days, Case = Forecast(FirstDay) });
}
