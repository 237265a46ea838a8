using Headroom.Audit.Resources;
using Headroom.Market;

namespace Headroom.Audit.Bills;

/// <summary>Reactive power beyond the band, instructions that were missed, and lost energy sales, as docs/voltage.md words them.</summary>
internal static class VoltageLines
{
    public static void Add(IntervalBill bill)
    {
        if (bill.Day.Voltage is not { } record)
        {
            return;
        }

        var readings = record.Readings.Where(each => bill.When.Overlaps(each.Start, each.End)).ToLookup(each => each.Resource);
        foreach (var duty in record.Duties.Where(duty => bill.When.Overlaps(duty.Start, duty.End)))
        {
            var meter = bill.Meters.GetValueOrDefault(new AssetId(duty.Resource));
            var beyondMvarh = 0.0;
            var missedMvarh = 0.0;
            var lostMwh = 0.0;
            var lostDollars = 0.0;
            foreach (var (when, last) in bill.Interval.Stretches)
            {
                var runs = last.OfferOf(duty.Resource) is null ? meter?.ActualMw > DueLines.NoMwh : last.IsOnline(duty.Resource);
                var compliantHours = when.Hours * when.ShareIn(duty.Start, duty.End);
                foreach (var reading in readings[duty.Resource])
                {
                    var from = reading.Start > duty.Start ? reading.Start : duty.Start;
                    var hours = when.Hours * when.ShareIn(from, reading.End < duty.End ? reading.End : duty.End);
                    var missedMvar = MissedMvar(duty, reading, record.Rules);
                    beyondMvarh += hours * BeyondBandMvar(duty, reading);
                    missedMvarh += runs ? hours * missedMvar : 0;
                    compliantHours -= missedMvar > 0 ? hours : 0;
                }

                foreach (var (mw, margin) in runs && compliantHours > 0 ? LostSteps(bill, duty, last, meter) : [])
                {
                    lostMwh += compliantHours * mw;
                    lostDollars += compliantHours * mw * margin;
                }
            }

            var key = LineKey.For(duty.Coordinator, Charges.VoltageSupport, SettlementStage.Meter, bill.When);
            key = key with { Subject = duty.Resource };
            bill.Due.Add(key with { Detail = LineDetails.BeyondBand }, beyondMvarh, duty.Price);
            bill.Due.Add(key with { Detail = LineDetails.NotDelivered }, -missedMvarh, record.Rules.PenaltyPrice);
            if (lostMwh > DueLines.NoMwh)
            {
                bill.Due.Add(key with { Detail = LineDetails.LostSales }, lostMwh, lostDollars / lostMwh);
            }
        }
    }

    /// <summary>What was both asked for and delivered outside the band. A voltage schedule asks for none.</summary>
    private static double BeyondBandMvar(VoltageDuty duty, ReactiveReading reading) =>
        Math.Max(0, Math.Min(duty.Mvar ?? 0, reading.Mvar) - duty.Band.SupplyMvar)
        + Math.Max(0, -Math.Max(duty.Mvar ?? 0, reading.Mvar) - duty.Band.AbsorbMvar);

    /// <summary>0 while it is within the tolerance.</summary>
    private static double MissedMvar(VoltageDuty duty, ReactiveReading reading, VoltageRules rules)
    {
        var isLow = reading.VoltagePu < duty.VoltagePu - rules.TolerancePu;
        var isHigh = reading.VoltagePu > duty.VoltagePu + rules.TolerancePu;
        var leastMvar = duty.Mvar ?? (isLow ? duty.Band.SupplyMvar : double.NegativeInfinity);
        var mostMvar = duty.Mvar ?? (isHigh ? -duty.Band.AbsorbMvar : double.PositiveInfinity);
        return Math.Max(leastMvar - reading.Mvar, reading.Mvar - mostMvar) is var missed && missed > rules.ToleranceMvar ? missed : 0;
    }

    /// <summary>Of each step of the day-ahead offer: the MW that were sold, given up and cheaper than the LMP, and their margin.</summary>
    private static IEnumerable<(double Mw, double Margin)> LostSteps(
        IntervalBill bill, VoltageDuty duty, MarketPeriod last, MeterValue? meter)
    {
        var first = last.Markets[0];
        var madeMw = (last.EnergyOf(duty.Resource)?.Mw ?? 0) + ((meter?.DeviationMw ?? 0) / bill.When.ShareIn(duty.Start, duty.End));
        if (duty.MaxMw is not { } limitMw || madeMw < limitMw - bill.Rules.ToleranceMw
            || first.Run.Timeframe != Timeframe.DayAhead || first.EnergyOf(duty.Resource) is not { } sold)
        {
            yield break;
        }

        var lmp = last.Lmp(sold.Bus);
        foreach (var step in new OfferCurve(sold.Resource!, first.T).Steps.Where(step => step.Price < lmp))
        {
            var cheapShare = step.EndPrice <= lmp ? 1 : (lmp - step.Price) / (step.EndPrice - step.Price);
            var fromMw = Math.Max(step.FromMw, Math.Max(limitMw, madeMw));
            var toMw = Math.Min(sold.Mw, double.Lerp(step.FromMw, step.ToMw, cheapShare));
            if (toMw > fromMw)
            {
                yield return (toMw - fromMw, lmp - step.PriceAt((fromMw + toMw) / 2));
            }
        }
    }
}
