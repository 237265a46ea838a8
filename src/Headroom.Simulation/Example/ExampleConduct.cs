namespace Headroom.Simulation;

/// <summary>
/// What the example's coast utility tries, in a market whose rulebook has the passes that answer it. It asks twice its cost for the
/// unit that the metro needs in the early afternoon, and schedules too little of the metro's load in the morning.
/// </summary>
internal static class ExampleConduct
{
    private const string NeededUnit = "harbour-steam";
    private const double Markup = 2, ScheduledShare = 0.8;
    private const int DearFrom = 13, DearUntil = 15, MorningUntil = 12;

    /// <summary>Staff register every supplier's true offer as its reference.</summary>
    public static MarketCase WithReferences(Rulebook rulebook, DateOnly date, MarketCase day)
    {
        Series Asked(Series price) =>
            Series.From(day.Periods, t => price[t] * (HourOf(rulebook, date, day, t) is >= DearFrom and < DearUntil ? Markup : 1));
        Resource Offer(Resource honest) => honest.Kind == ResourceKind.Demand ? honest : honest with
        {
            Reference = ReferenceOf(honest),
            Energy = honest.Id == NeededUnit ? [.. honest.Energy.Select(step => step with { Price = Asked(step.Price) })] : honest.Energy,
        };
        return rulebook.Rules.Mitigation is null ? day : day with { Resources = [.. day.Resources.Select(Offer)] };
    }

    /// <summary>The day's loads become staff's forecast, and the schedules fall short of it.</summary>
    public static MarketCase WithForecast(Rulebook rulebook, DateOnly date, MarketCase day)
    {
        var metro = day.Regions.First(region => region.Id == ExampleGrid.Metro).Buses;
        double Share(Load load, int t) => metro.Contains(load.Bus) && HourOf(rulebook, date, day, t) < MorningUntil ? ScheduledShare : 1;
        Load Scheduled(Load load) =>
            load with { ForecastMw = load.Mw, Mw = Series.From(day.Periods, t => Math.Round(load.Mw[t] * Share(load, t), 1)) };
        return rulebook.Rules.ReliabilityCommitment != true ? day : day with { Loads = [.. day.Loads.Select(Scheduled)] };
    }

    private static int HourOf(Rulebook rulebook, DateOnly date, MarketCase day, int period) =>
        rulebook.LocalTime(rulebook.Day(date).Start.AddMinutes(period * day.PeriodMinutes)).Hour;

    private static ReferenceOffer ReferenceOf(Resource honest) => new()
    {
        Energy = honest.Energy,
        Reserves = honest.Reserves.ToDictionary(offer => offer.Key, offer => new ReferenceReserve { Price = offer.Value.Price }),
        Commitment = honest.Commitment is { } unit ? new() { StartupCost = unit.StartupCost, NoLoadCost = unit.NoLoadCost } : null,
    };
}
