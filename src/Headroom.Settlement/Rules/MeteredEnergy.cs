using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>
/// Settles what meters show beyond instructions and schedules, at the hourly ex-post price unless it undoes an instruction.
/// </summary>
internal static class MeteredEnergy
{
    public static void Settle(MeterWindow window, Meters meters, IEnumerable<Metered> owned, Func<string, double> prices, Pool pool)
    {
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

    /// <summary>Bus → its price. Time with an administered price counts at that, by its length, beside the price of the rest.</summary>
    public static Func<string, double> ExPostPrices(MeterWindow window, IReadOnlyList<PriceCorrection> corrections)
    {
        var segments =
            window.Segments.Select(segment => (segment, Mwh: segment.When.Hours * Math.Abs(InstructedMw(segment.Last)))).ToList();
        return bus =>
        {
            double? Entered(Segment segment) => segment.Last is { IsSafeguarded: true, Timeframe: not Timeframe.RealTime }
                ? EnteredPrices.At(corrections, segment.When.Start, bus)
                : null;
            var rest = segments.FindAll(one => Entered(one.segment) is null);
            var price = rest.Count == 0 ? 0 : WeightedLmp(rest, bus);
            var hours = window.Segments.Sum(segment => segment.When.Hours);
            return price + window.Segments.Sum(segment => (Entered(segment) - price) * segment.When.Hours / hours ?? 0);
        };
    }

    /// <summary>Σ p·|q| ÷ Σ |q|, where q is the net energy instructed in each interval. With none, the mean over time.</summary>
    private static double WeightedLmp(List<(Segment Segment, double Mwh)> segments, string bus)
    {
        var isInstructed = segments.Sum(one => one.Mwh) > Negligible.Mwh;
        var weights = segments.ConvertAll(one => isInstructed ? one.Mwh : one.Segment.When.Hours);
        return segments.Zip(weights, (one, weight) => weight * one.Segment.Last.Lmp(bus)).Sum() / weights.Sum();
    }

    private static double InstructedMw(ClearedPeriod cleared) => cleared.Timeframe != Timeframe.RealTime
        ? 0
        : MarketEnergy.Changes(cleared).Where(change => change.Position is { Asset.IsLoad: false, IsVirtual: false })
            .Sum(change => change.InjectionMw);
}
