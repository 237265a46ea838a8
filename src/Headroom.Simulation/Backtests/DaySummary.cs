namespace Headroom.Simulation;

/// <summary>What is kept of a day for the comparison and the report.</summary>
/// <param name="Sums">By the id of each <see cref="Measure"/> that adds up over days.</param>
/// <param name="FuelMwh">Fuel → net energy in the final dispatch.</param>
/// <param name="Congestion">Of each branch or interface whose limit was priced day-ahead.</param>
public sealed record DaySummary(
    DateOnly Day,
    IReadOnlyDictionary<string, double> Sums,
    IReadOnlyDictionary<string, double> FuelMwh,
    IReadOnlyList<LineCongestion> Congestion,
    IReadOnlyList<IntervalPrice> DayAheadPrices,
    IReadOnlyList<IntervalPrice> FinalPrices)
{
    internal static DaySummary Of(ClearedDay day)
    {
        var dispatch = day.Final.SelectMany(interval => interval.Awards.Select(own => (interval.Hours, own.Resource, own.Award))).ToList();
        var fuelMwh = dispatch.GroupBy(own => day.FuelOf(own.Resource).Name).ToDictionary(
            fuel => fuel.Key,
            fuel => fuel.Sum(own => own.Hours * own.Award.EnergyMw * (own.Resource.Kind == ResourceKind.Demand ? -1 : 1)));
        return new(day.Date, DayMeasures.Of(day), fuelMwh, [.. Congested(day)], Prices(day.DayAhead), Prices(day.Final));
    }

    private static List<IntervalPrice> Prices(IEnumerable<ClearedInterval> intervals) =>
        [.. intervals.Select(interval => new IntervalPrice(interval.Hours, interval.LoadMw, interval.MeanPrice))];

    private static IEnumerable<LineCongestion> Congested(ClearedDay day) => LineCongestion.Totals(
        from interval in day.DayAhead
        from limits in interval.Result.ShadowPrices.Where(price => price.Kind is ConstraintKind.Flow or ConstraintKind.Interface)
            .GroupBy(price => price.Subject)
        select new LineCongestion(limits.Key, interval.Hours, interval.Hours * limits.Sum(limit => Math.Abs(limit.Price))));
}

/// <param name="Price">Weighted by load.</param>
public readonly record struct IntervalPrice(double Hours, double LoadMw, double Price);

/// <param name="Hours">In which its limit was priced, before or after an outage.</param>
/// <param name="DollarsPerMw">What one more MW of limit was worth.</param>
public sealed record LineCongestion(string Line, double Hours, double DollarsPerMw)
{
    /// <summary>One for each line, the dearest first.</summary>
    public static IEnumerable<LineCongestion> Totals(IEnumerable<LineCongestion> parts) => parts
        .GroupBy(part => part.Line, (line, own) => new LineCongestion(line, own.Sum(one => one.Hours), own.Sum(one => one.DollarsPerMw)))
        .OrderByDescending(line => line.DollarsPerMw);
}
