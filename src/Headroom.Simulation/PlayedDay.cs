namespace Headroom.Simulation;

/// <summary>One trading day of a scenario. A case that is shorter than the day keeps its last figures to the end.</summary>
internal sealed class PlayedDay
{
    private readonly Dictionary<string, Resource> actual;

    public PlayedDay(Scenario scenario, DateOnly date)
    {
        Day = scenario.Rulebook.Day(date);
        Forecast = scenario.Forecast(date);
        Actual = scenario.Actual(date);
        Trip = scenario.Trip(date);
        Trades = scenario.Trades(date);
        actual = Actual.Resources.ToDictionary(resource => resource.Id);
        var whole = Throughout(Actual.PeriodMinutes);
        bool Changes(Resource resource) =>
            !StoredJson.Write(Offer(whole, Forecast, resource)).AsSpan().SequenceEqual(StoredJson.Write(ActualOffer(whole, resource.Id)));
        Intermittent = [.. Forecast.Resources.Where(Changes)];
    }

    public TradingDay Day { get; }

    public MarketCase Forecast { get; }

    public MarketCase Actual { get; }

    public UnitTrip? Trip { get; }

    public IReadOnlyList<Trade> Trades { get; }

    /// <summary>The resources that turn out otherwise than they offered day-ahead, and so offer again.</summary>
    public IReadOnlyList<Resource> Intermittent { get; }

    /// <summary>The whole day, in periods of some length.</summary>
    public Run Throughout(double minutes)
    {
        var periods = (int)Math.Ceiling((Day.End - Day.Start).TotalMinutes / minutes);
        return new Run(Timeframe.DayAhead, Day.Start, periods, minutes, periods, Day.Start, Day.Date);
    }

    public Resource Offer(Run run, MarketCase marketCase, Resource resource) => OfferInRun.Of(run, [FromMidnight(marketCase, resource)])!;

    public Resource ActualOffer(Run run, string resource) => Offer(run, Actual, actual[resource]);

    public IEnumerable<Load> Loads(Run run, MarketCase marketCase) =>
        marketCase.Loads.Select(load => load with { Mw = PeriodValues.Of(run, FromMidnight(marketCase, load)).Of(same => same.Mw) });

    public bool HasTripped(string resource, DateTimeOffset instant) =>
        Trip is { } trip && trip.Resource == resource && trip.Start <= instant && instant < trip.End;

    private Timed<T> FromMidnight<T>(MarketCase marketCase, T value) =>
        new(value, Day.Start, DateTimeOffset.MaxValue, marketCase.PeriodMinutes);
}
