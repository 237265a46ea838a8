using Headroom.Market;

namespace Headroom.Audit.Bills;

/// <summary>A resource that draws less than real time dispatched it to keeps no gain over the first market's price.</summary>
internal static class UntakenDemandLines
{
    public static void Add(IntervalBill bill, Func<string, double> exPostPrice)
    {
        foreach (var meter in bill.Meters.Values.Where(meter => bill.IsSafeguarded && !meter.Owner.Asset.IsLoad && meter.DeviationMw > 0))
        {
            var owner = meter.Owner;
            var stretches = bill.Interval.Stretches;
            var shortMwh = stretches.Sum(stretch => stretch.When.Hours * ReserveRoom.UnexplainedMw(bill, stretch.Last, meter));
            double Gain(Stretch stretch) =>
                Math.Max(0, Math.Max(stretch.Last.Lmp(owner.Bus), exPostPrice(owner.Bus)) - stretch.Last.Markets[0].Lmp(owner.Bus));

            var (takenBack, countedMwh) = (0.0, 0.0);
            foreach (var stretch in stretches.Where(stretch => shortMwh > 0 && stretch.Last.IsRealTime).OrderByDescending(Gain))
            {
                var scheduled = stretch.Last.EnergyOf(owner.Asset.Id);
                var drawMw = scheduled?.IsHeldLike(owner) == true && scheduled.ServedMw < -Tolerance.PublishedMw ? -scheduled.ServedMw : 0;
                var mwh = Math.Min(shortMwh - countedMwh, drawMw * stretch.When.Hours);
                (takenBack, countedMwh) = (takenBack + (mwh * Gain(stretch)), countedMwh + mwh);
            }

            if (takenBack > DueLines.NoDollars)
            {
                var key = LineKey.For(owner.Coordinator, Charges.UninstructedEnergy, SettlementStage.Meter, bill.When);
                key = key with { Subject = owner.Asset.Id, Detail = LineDetails.NotTaken };
                bill.Due.Add(key, -shortMwh, takenBack / shortMwh, meter.IsEstimated);
            }
        }
    }
}
