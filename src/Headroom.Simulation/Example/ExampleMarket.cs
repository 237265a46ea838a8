namespace Headroom.Simulation;

/// <summary>A unit is lost at <paramref name="Start"/>, and is available again at <paramref name="End"/>.</summary>
public sealed record UnitTrip(string Resource, DateTimeOffset Start, DateTimeOffset End);

/// <summary>The market that <c>simulate</c> runs when it is given none. Every figure is made up, and depends on the date alone.</summary>
public sealed class ExampleMarket
{
    private readonly ExampleWeather weather;

    /// <param name="rulebook">Whose products are offered. Null is the default one.</param>
    public ExampleMarket(Rulebook? rulebook = null)
    {
        Rulebook = (rulebook ?? Rulebooks.Shipped()) with { TimeZone = "America/Los_Angeles" };
        weather = new ExampleWeather(Rulebook);
    }

    /// <summary>The rulebook that was given, on Los Angeles time.</summary>
    public Rulebook Rulebook { get; }

    /// <summary>
    /// The day as forecast, in the rulebook's day-ahead periods. It has the local requirements only:
    /// <see cref="RequirementFormulas.Apply"/> adds the system's, as a running market does.
    /// </summary>
    public MarketCase DayAhead(DateOnly date) =>
        ExampleConduct.WithForecast(Rulebook, date, Case(date, Rulebook.DayAhead.PeriodMinutes, weather.ForecastMw, weather.ForecastShare));

    /// <summary>The same case with the load, wind and sun that the day really has. The trip is not in it.</summary>
    public MarketCase Actual(DateOnly date, int periodMinutes = 5) => Case(date, periodMinutes, weather.ActualMw, weather.ActualShare);

    /// <summary>What a load's fast meter reads at an instant.</summary>
    public double LoadMw(string load, DateTimeOffset at) =>
        Math.Round(weather.ActualMw(ExampleFleet.Loads.First(one => one.Id == load), at), 3);

    /// <summary>Each evening the largest unit trips, from 21:00 to 23:00.</summary>
    public UnitTrip Trip(DateOnly date) => new("combined-1", Rulebook.Day(date).End.AddHours(-3), Rulebook.Day(date).End.AddHours(-1));

    private MarketCase Case(
        DateOnly date, int minutes, Func<ExampleLoad, DateTimeOffset, double> loadMw, Func<Resource, DateTimeOffset, double?> share)
    {
        var day = Rulebook.Day(date);
        var periods = (int)(day.End - day.Start).TotalMinutes / minutes;
        Series Means(Func<DateTimeOffset, double> mw) => Series.From(periods, t =>
            Math.Round(Enumerable.Range(0, minutes).Average(minute => mw(day.Start.AddMinutes((t * minutes) + minute + 0.5))), 1));
        Resource Offer(ExampleUnit unit) => unit.Resource with
        {
            MaxMw = share(unit.Resource, day.Start) is null
                ? unit.Resource.MaxMw
                : Means(at => unit.Resource.MaxMw[0] * share(unit.Resource, at)!.Value),
            Reserves = ExampleReserves.Offers(Rulebook, unit),
        };
        var honest = ExampleReserves.WithLocalNeeds(Rulebook, ExampleGrid.Case with
        {
            Periods = periods,
            PeriodMinutes = minutes,
            Rules = Rulebook.Rules,
            Penalties = Rulebook.Penalties,
            Nodes = ExampleRights.AreIn(Rulebook) ? ExampleRights.Nodes : [],
            Products = Rulebook.Products,
            Loads =
            [
                .. ExampleFleet.Loads.Select(load =>
                    new Load { Id = load.Id, Bus = load.Bus, Coordinator = load.Coordinator, Mw = Means(at => loadMw(load, at)) }),
            ],
            Resources = [.. ExampleFleet.Units.Select(Offer)],
        });
        return ExampleConduct.WithReferences(Rulebook, date, honest);
    }
}
