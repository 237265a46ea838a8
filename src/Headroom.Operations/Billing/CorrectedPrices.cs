namespace Headroom.Operations;

/// <summary>Prices as they stand after staff's corrections.</summary>
public static class CorrectedPrices
{
    /// <summary>A run's periods with corrected prices in place. A corrected LMP is all energy.</summary>
    /// <param name="buses">Resource → its bus. The reserve prices of any other resource are left as they are.</param>
    public static IReadOnlyList<PeriodResult> Apply(
        IReadOnlyList<PriceCorrection> corrections,
        Run run,
        IReadOnlyList<PeriodResult> periods,
        IReadOnlyDictionary<string, string> buses) =>
    [
        .. periods.Select((period, t) =>
        {
            var own = corrections.Where(fix =>
                fix.Timeframe == run.Timeframe && fix.Start <= run.StartOf(t) && run.StartOf(t) < fix.End).ToList();
            double? Fixed(string bus, string? product) => own.FindLast(fix => fix.Product == product && (fix.Bus ?? bus) == bus)?.Price;
            BusPrice Energy(string bus, BusPrice was) => Fixed(bus, null) is { } lmp ? new(lmp, lmp, 0, 0) : was;
            Award Reserves(string resource, Award was) => !buses.TryGetValue(resource, out var bus) ? was : was with
            {
                Reserves = was.Reserves.ToDictionary(
                    held => held.Key, held => held.Value with { Price = Fixed(bus, held.Key) ?? held.Value.Price }),
            };
            return own.Count == 0 || t >= run.BindingPeriods ? period : period with
            {
                Buses = period.Buses.ToDictionary(price => price.Key, price => Energy(price.Key, price.Value)),
                Resources = period.Resources.ToDictionary(award => award.Key, award => Reserves(award.Key, award.Value)),
            };
        }),
    ];
}
