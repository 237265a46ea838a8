using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>
/// Settles what meters show beyond instructions and schedules, at the hourly ex-post price unless it undoes an instruction.
/// </summary>
internal static class MeteredEnergy
{
    public static void Settle(MeterWindow window, Meters meters, IEnumerable<Metered> owned, Pool pool)
    {
        var prices = ExPostPrices(window);
        foreach (var meter in owned)
        {
            var item = Item.For(meter.Position.Coordinator, Charges.UninstructedEnergy, SettlementStage.Meter, window.When) with
            {
                Subject = meter.Position.Asset.Id,
                Estimated = meter.Estimated,
            };

            var mwh =
                (meter.DeviationMw * window.When.Hours) - IgnoredInstructions.Settle(window, meters[meter.Position.Asset], meter, pool);

            // An estimate is listed even when it comes to nothing, so that its coordinator sees which reading is missing.
            pool.Add(item, mwh, prices(meter.Position.Bus), keepZero: meter.Estimated && meter.ExpectedMw != 0);
        }
    }

    /// <summary>Bus → Σ p·|q| ÷ Σ |q|, where q is the net energy instructed in each interval. With none, the mean over time.</summary>
    public static Func<string, double> ExPostPrices(MeterWindow window)
    {
        var weights = window.Segments.Select(segment => segment.When.Hours * Math.Abs(InstructedMw(segment.Last))).ToList();
        weights = weights.Sum() > Negligible.Mwh ? weights : [.. window.Segments.Select(segment => segment.When.Hours)];
        return bus => window.Segments.Zip(weights, (segment, weight) => weight * segment.Last.Lmp(bus)).Sum() / weights.Sum();
    }

    private static double InstructedMw(ClearedPeriod cleared) => cleared.Timeframe != Timeframe.RealTime
        ? 0
        : MarketEnergy.Changes(cleared).Where(change => change.Position is { Asset.IsLoad: false, IsVirtual: false })
            .Sum(change => change.InjectionMw);
}
