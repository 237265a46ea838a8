using Headroom.Market;

namespace Headroom.Audit.Bills;

/// <summary>penalty × (the deviation that nothing explains − the tolerance), for each meter and over the time that was cleared</summary>
internal static class DeviationPenaltyLines
{
    public static void Add(IntervalBill bill)
    {
        foreach (var meter in bill.Meters.Values.Where(_ => bill.Rules.DeviationPenalty is not null))
        {
            var asset = meter.Owner.Asset;
            var mwh = 0.0;
            foreach (var (when, last) in bill.Interval.Stretches)
            {
                var sizeMw = asset.IsLoad ? Math.Abs(meter.ExpectedMw) : last.OfferOf(asset.Id)?.MaxMw[last.T] ?? 0;
                var strayedMw = asset.IsLoad ? UnexplainedLoadMw(bill, meter) : ReserveRoom.UnexplainedMw(bill, last, meter);
                mwh += when.Hours * Math.Max(0, strayedMw - Math.Max(bill.Rules.ToleranceMw, bill.Rules.ToleranceShare * sizeMw));
            }

            var key = LineKey.For(meter.Owner.Coordinator, Charges.DeviationPenalty, SettlementStage.Meter, bill.When);
            bill.Due.Add(key with { Subject = asset.Id }, -mwh, bill.Rules.DeviationPenalty!.Value, meter.IsEstimated);
        }
    }

    /// <summary>Shedding explains a load that drew too little.</summary>
    private static double UnexplainedLoadMw(IntervalBill bill, MeterValue meter)
    {
        double ShedMw(Stretch stretch) =>
            stretch.Last.IsOperators ? stretch.Last.Energy.GetValueOrDefault(meter.Owner.Asset)?.Unserved.Sum(at => at.Mw) ?? 0 : 0;
        return meter.DeviationMw < 0 ? -meter.DeviationMw : meter.DeviationMw - bill.Interval.Mean(ShedMw);
    }
}
