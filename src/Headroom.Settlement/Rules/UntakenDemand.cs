using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>
/// Energy that a resource was dispatched to draw, and did not, is sold back for no more than the first market's price. Otherwise false
/// demand could raise the real-time price at no cost to its sender.
/// </summary>
internal static class UntakenDemand
{
    public static void Settle(
        MeterWindow window, IEnumerable<Metered> meters, Func<string, double> prices, ILookup<string, ReserveCheck> checks, Books books)
    {
        foreach (var meter in meters.Where(meter => window.IsSafeguarded && !meter.Position.Asset.IsLoad && meter.DeviationMw > 0))
        {
            Settle(window, meter, prices(meter.Position.Bus), checks[meter.Position.Asset.Id], books);
        }
    }

    private static void Settle(MeterWindow window, Metered meter, double exPostPrice, IEnumerable<ReserveCheck> checks, Books books)
    {
        // A reading cannot say when the energy was left, so it is when that would have paid best.
        var draws = from segment in window.Segments
                    where segment.Last.Timeframe == Timeframe.RealTime
                    let position = segment.Last.Positions.GetValueOrDefault(meter.Position.Asset)
                    where position is { ServedMw: < -Negligible.Mw } && position.IsHeldLike(meter.Position)
                    let gain = Math.Max(segment.Last.Lmp(position.Bus), exPostPrice) - segment.Last.AndEarlier().Last().Lmp(position.Bus)
                    where gain > 0
                    orderby gain descending
                    select (Mwh: -position.ServedMw * segment.When.Hours, Gain: gain);
        var untakenMwh = window.Segments.Sum(segment => NoPay.UnexplainedMw(segment, meter, checks, books.Rules) * segment.When.Hours);
        var dollars = 0.0;
        var leftMwh = untakenMwh;
        foreach (var (drawMwh, gain) in draws)
        {
            dollars += Math.Min(leftMwh, drawMwh) * gain;
            leftMwh = Math.Max(0, leftMwh - drawMwh);
        }

        if (dollars > Negligible.Dollars)
        {
            var item = Item.For(meter.Position.Coordinator, Charges.UninstructedEnergy, SettlementStage.Meter, window.When) with
            {
                Subject = meter.Position.Asset.Id,
                Detail = LineDetails.NotTaken,
                Estimated = meter.Estimated,
            };
            books.Energy.Add(item, -untakenMwh, dollars / untakenMwh);
        }
    }
}
