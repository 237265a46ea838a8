using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>
/// Pays for reactive power beyond the band and for the energy sales that it cost, and charges for what was missed (docs/voltage.md).
/// </summary>
internal sealed class VoltageSupport(VoltageRecord record, Books books)
{
    private readonly ILookup<string, ReactiveReading> readings = record.Readings.ToLookup(reading => reading.Resource);

    public void Settle(MeterWindow window, IReadOnlyDictionary<Asset, Metered> meters)
    {
        foreach (var duty in record.Duties.Where(duty => window.When.ShareWithin(duty.Start, duty.End) > 0))
        {
            Settle(window, duty, meters.GetValueOrDefault(new Asset(duty.Resource, IsLoad: false)));
        }
    }

    private static double BeyondBandMvar(VoltageDuty duty, ReactiveReading reading) => duty.Mvar is { } asked
        ? Math.Max(0, Math.Min(Math.Abs(asked), Math.Sign(asked) * reading.Mvar) - duty.Band.Towards(asked))
        : 0;

    private void Settle(MeterWindow window, VoltageDuty duty, Metered? meter)
    {
        var told = new Interval(duty.Start, duty.End);
        var read = readings[duty.Resource].Where(reading => window.When.ShareWithin(reading.Start, reading.End) > 0).ToList();

        // One meter reading cannot say when a unit strayed, so all of that is put down to the time under this instruction.
        var strayedMw = (meter?.DeviationMw ?? 0) / window.When.ShareWithin(duty.Start, duty.End);
        var beyondMvarh = 0.0;
        var missedMvarh = 0.0;
        var lostMwh = 0.0;
        var lostDollars = 0.0;
        foreach (var segment in window.Segments.Where(segment => segment.When.Overlaps(told)))
        {
            var when = segment.When.Within(told);
            double Hours(ReactiveReading reading) => when.Hours * when.ShareWithin(reading.Start, reading.End);
            var isRunning = segment.Last.Result.Resources.GetValueOrDefault(duty.Resource)?.Online ?? meter?.ActualMw > Negligible.Mw;
            var failed = read.FindAll(reading => MissedMvar(duty, reading) > record.Rules.ToleranceMvar);
            beyondMvarh += read.Sum(reading => Hours(reading) * BeyondBandMvar(duty, reading));
            missedMvarh += isRunning ? failed.Sum(reading => Hours(reading) * MissedMvar(duty, reading)) : 0;

            var compliantHours = Math.Max(0, when.Hours - failed.Sum(Hours));
            var (lostMw, margin) = isRunning ? LostSale(segment.Last, duty, strayedMw) : default;
            lostMwh += compliantHours * lostMw;
            lostDollars += compliantHours * margin;
        }

        var item = Item.For(duty.Coordinator, Charges.VoltageSupport, SettlementStage.Meter, window.When) with { Subject = duty.Resource };
        books.Voltage.Add(item with { Detail = LineDetails.BeyondBand }, beyondMvarh, duty.Price);
        books.Voltage.Add(item with { Detail = LineDetails.NotDelivered }, -missedMvarh, record.Rules.PenaltyPrice);
        if (lostMwh > Negligible.Mwh)
        {
            books.Voltage.Add(item with { Detail = LineDetails.LostSales }, lostMwh, lostDollars / lostMwh);
        }
    }

    /// <summary>Under a schedule a unit owes its whole band while the voltage is off, and nothing while it is on.</summary>
    private double MissedMvar(VoltageDuty duty, ReactiveReading reading) =>
        duty.Mvar is { } asked ? Math.Abs(reading.Mvar - asked)
        : reading.VoltagePu < duty.VoltagePu - record.Rules.TolerancePu ? duty.Band.SupplyMvar - reading.Mvar
        : reading.VoltagePu > duty.VoltagePu + record.Rules.TolerancePu ? duty.Band.AbsorbMvar + reading.Mvar
        : 0;

    /// <summary>
    /// The MW that it sold day-ahead, gave up, and would have been glad to make at the last market's price, with their margin in dollars
    /// per hour. The cost is that of the day-ahead offer, which an owner who has been told to back down can no longer change.
    /// </summary>
    private (double Mw, double Margin) LostSale(ClearedPeriod last, VoltageDuty duty, double strayedMw)
    {
        var first = last.AndEarlier().Last();
        var producedMw = last.EnergyMw(duty.Resource) + strayedMw;
        if (duty.MaxMw is not { } limitMw || first.Timeframe != Timeframe.DayAhead || first.Offer(duty.Resource) is not { } offer
            || producedMw < limitMw - books.Rules.ToleranceMw)
        {
            return default;
        }

        var lmp = last.Lmp(offer.Bus);
        var curve = new EnergyCurve(offer, first.Period);
        var fromMw = Math.Max(limitMw, producedMw);
        var toMw = Math.Min(first.EnergyMw(duty.Resource), curve.InTheMoneyMw(lmp));
        return toMw > fromMw ? (toMw - fromMw, (lmp * (toMw - fromMw)) - curve.Between(fromMw, toMw)) : default;
    }
}
