namespace Headroom.Simulation;

/// <summary>What one scenario of a backtest came to.</summary>
/// <param name="Case">That of its first day-ahead run.</param>
/// <param name="Result">As a simulation gives it: that run's, with the statements and accounts of all the days.</param>
public sealed record ScenarioOutcome(string Id, MarketCase Case, MarketResult Result, IReadOnlyList<DaySummary> Days)
{
    public IEnumerable<LineCongestion> Congestion => LineCongestion.Totals(Days.SelectMany(day => day.Congestion));

    /// <summary>Over all its days. Null if it is not known.</summary>
    public double? Figure(Measure measure) =>
        measure == Measure.DayAheadPrice ? Mean([.. Days.SelectMany(day => day.DayAheadPrices)])
        : measure == Measure.FinalPrice ? Mean([.. Days.SelectMany(day => day.FinalPrices)])
        : Days.Any(day => day.Sums.ContainsKey(measure.Id)) ? Days.Sum(day => day.Sums.GetValueOrDefault(measure.Id))
        : null;

    public double FuelMwh(string fuel) => Days.Sum(day => day.FuelMwh.GetValueOrDefault(fuel));

    /// <summary>All its charges together: positive when paid to the coordinator.</summary>
    public decimal Payment(string coordinator) => Result.Statements.GetValueOrDefault(coordinator)?.Values.Sum() ?? 0;

    private static double Mean(List<IntervalPrice> prices)
    {
        var byLoad = prices.Exists(interval => interval.LoadMw > 0);
        double Weight(IntervalPrice interval) => interval.Hours * (byLoad ? interval.LoadMw : 1);
        return prices.Sum(interval => Weight(interval) * interval.Price) / prices.Sum(Weight);
    }
}
