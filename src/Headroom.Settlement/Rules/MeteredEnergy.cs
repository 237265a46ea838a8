using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>
/// Settles what meters show beyond instructions and schedules, at the hourly ex-post price unless it undoes an instruction.
/// </summary>
internal static class MeteredEnergy
{
    /// <param name="prices">Of a bus, and the MWh that are settled there.</param>
    public static void Settle(
        MeterWindow window,
        Meters meters,
        IEnumerable<Metered> owned,
        Func<string, double, double> prices,
        Func<Segment, Meter, Instruction?> undoable,
        Pool pool)
    {
        foreach (var meter in owned)
        {
            var item = Item.For(meter.Position.Coordinator, Charges.UninstructedEnergy, SettlementStage.Meter, window.When) with
            {
                Subject = meter.Position.Asset.Id,
                Estimated = meter.Estimated,
            };

            var undoneMwh = IgnoredInstructions.Settle(window, meters[meter.Position.Asset], meter, undoable, pool);
            var mwh = (meter.DeviationMw * window.When.Hours) - undoneMwh;

            // An estimate is listed even when it comes to nothing, so that its coordinator sees which reading is missing.
            pool.Add(item, mwh, prices(meter.Position.Bus, mwh), keepZero: meter.Estimated && meter.ExpectedMw != 0);
        }
    }

    /// <summary>Bus → its price. Time with an administered price counts at that, by its length, beside the price of the rest.</summary>
    public static Func<string, double> ExPostPrices(MeterWindow window, IReadOnlyList<PriceCorrection> corrections)
    {
        var instructed = window.Segments.ToDictionary(segment => segment, Instructed);
        return bus =>
        {
            double? Entered(Segment segment) => segment.Last is { IsSafeguarded: true, Timeframe: not Timeframe.RealTime }
                ? EnteredPrices.At(corrections, segment.When.Start, bus)
                : null;
            var rest = window.Segments.Where(segment => Entered(segment) is null).ToList();
            var price = rest.Count == 0 ? 0 : WeightedLmp(rest, [.. rest.SelectMany(segment => instructed[segment])], bus);
            var hours = window.Segments.Sum(segment => segment.When.Hours);
            return price + window.Segments.Sum(segment => (Entered(segment) - price) * segment.When.Hours / hours ?? 0);
        };
    }

    /// <summary>Σ p·|q| ÷ Σ |q|, where q is the net energy instructed in each interval. With none, the mean over time.</summary>
    private static double WeightedLmp(List<Segment> segments, List<(ClearedPeriod Market, double Weight)> instructed, string bus)
    {
        var isInstructed = instructed.Sum(one => one.Weight) > Negligible.Mwh;
        var weighted = isInstructed ? instructed : segments.ConvertAll(segment => (Market: segment.Last, Weight: segment.When.Hours));
        return weighted.Sum(one => one.Weight * one.Market.Lmp(bus)) / weighted.Sum(one => one.Weight);
    }

    /// <summary>The size of the net MWh that real time instructed, and of those that a deviation market did before it.</summary>
    private static List<(ClearedPeriod Market, double Weight)> Instructed(Segment segment) =>
    [
        .. from cleared in segment.Last.AndEarlier()
           where cleared.ServesForecast
           let changes = MarketEnergy.Changes(cleared).Where(change => change.Position is { Asset.IsLoad: false, IsVirtual: false })
           select (cleared, segment.When.Hours * Math.Abs(changes.Sum(change => change.InjectionMw))),
    ];
}
