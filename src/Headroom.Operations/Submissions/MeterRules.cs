namespace Headroom.Operations;

/// <summary>What a coordinator's meter data must respect.</summary>
public static class MeterRules
{
    /// <summary>Plant runs above its rating on a cold day, and meters have errors.</summary>
    private const double Allowance = 1.25;

    private static readonly TimeSpan LongestReading = TimeSpan.FromHours(25);

    /// <exception cref="InputException">Fields are named from <c>readings[INDEX]</c>.</exception>
    public static void Check(Participant who, MarketRegister register, IReadOnlyList<MeterReading> readings, DateTimeOffset now)
    {
        var meters = register.Resources.Where(one => one.Coordinator == who.Coordinator && !one.Virtual).Select(
            one => (one.Id, IsLoad: false))
            .Concat(
                register.Coordinators.Where(one => one.Id == who.Coordinator).SelectMany(one => one.Loads).Select(load => (load.Id, true)))
            .ToHashSet();
        var check = new FieldChecks([], Periods: 1);
        var opening = register.Settings is { Calendar: true, FirstDay: { } day } ? register.Rulebooks[0].Day(day).Start : default;
        check.Require(readings.Count > 0, "readings", "must hold at least one reading.");
        foreach (var (index, reading) in readings.Index())
        {
            var at = check.At($"readings[{index}]");
            var kind = reading.IsLoad ? "load" : "resource";
            at.Require(meters.Contains((reading.Subject, reading.IsLoad)), $"{kind}Id", $"you have no metered {kind} '{reading.Subject}'.");
            at.Span(reading.Start, reading.End, "startTime", "endTime");
            at.Require(
                reading.Start >= opening, "startTime", $"{reading.Start:u} is before the market's first day, which began at {opening:u}.");
            at.Require(reading.End <= now, "endTime", $"{reading.End:u} is in the future: it is now {now:u}.");
            at.Require(reading.End - reading.Start <= LongestReading, "endTime", $"{reading.End:u} is more than 25 hours after the start.");
            at.SignedMw("mwh", reading.Mwh);
            if (meters.Contains((reading.Subject, reading.IsLoad)) && reading.End > reading.Start && reading.End <= now)
            {
                // A rate, so that a reading gains nothing by being split. One that is repeated only replaces itself.
                var mostMw = MostMw(register, reading.Subject, reading.IsLoad, reading.Start);
                var mostMwh = mostMw * (reading.End - reading.Start).TotalHours;
                at.Require(
                    !(Math.Abs(reading.Mwh) > mostMwh),
                    "mwh",
                    $"{reading.Mwh} is more than the {mostMwh:0.######} MWh that '{reading.Subject}' could give or take in that time, "
                    + $"at {mostMw} MW. If the reading is right, ask staff to change its registration.");
            }
        }

        foreach (var meter in readings.Index().OrderBy(one => one.Item.Start).GroupBy(one => (one.Item.Subject, one.Item.IsLoad)))
        {
            foreach (var (earlier, later) in meter.Zip(meter.Skip(1)).Where(pair => pair.Second.Item.Start < pair.First.Item.End))
            {
                check.Refuse(
                    $"readings[{later.Index}].startTime",
                    $"{later.Item.Start:u} overlaps another reading of '{later.Item.Subject}' here, which ends at {earlier.Item.End:u}.");
            }
        }

        check.ThrowIfAny();
    }

    /// <summary>Refuses readings for a day that has no price to settle them at.</summary>
    /// <param name="unpriced">The days on which no run has settled or is under way, with the prices that staff have entered for
    /// them.</param>
    public static void RequirePrices(
        MarketRegister register, IReadOnlyList<MeterReading> readings,
        IReadOnlyDictionary<DateOnly, IReadOnlyList<PriceCorrection>> unpriced)
    {
        var check = new FieldChecks([], Periods: 1);
        foreach (var (index, reading) in readings.Index())
        {
            foreach (var day in register.DaysOf(reading.Start, reading.End).Where(unpriced.ContainsKey))
            {
                check.Require(
                    unpriced[day].Any(price => price is { Timeframe: Timeframe.RealTime, Product: null, Bus: null }
                        && price.Start <= reading.Start && reading.End <= price.End),
                    $"readings[{index}].startTime",
                    $"no run has cleared any of {day:O}, so there is no price for this reading. Send it again once one has.");
            }
        }

        check.ThrowIfAny();
    }

    /// <summary>The most that a meter may show, either way.</summary>
    internal static double MostMw(MarketRegister register, string subject, bool isLoad, DateTimeOffset at) =>
        Allowance * (isLoad ? CaseLimits.Mw : register.Resources.FirstOrDefault(one => one.Id == subject)?.CapacityMw ?? 0);
}
