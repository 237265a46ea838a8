namespace Headroom.Operations;

/// <summary>What a coordinator's meter data must respect.</summary>
public static class MeterRules
{
    private static readonly TimeSpan LongestReading = TimeSpan.FromHours(25);

    /// <exception cref="InputException">Fields are named from <c>readings[INDEX]</c>.</exception>
    public static void Check(Participant who, MarketRegister register, IReadOnlyList<MeterReading> readings, DateTimeOffset now)
    {
        var rangesByDay = new Dictionary<DateOnly, Dictionary<(string Id, bool IsLoad), MeterRange>>();
        var check = new FieldChecks([], Periods: 1);
        var opening = register.CalendarStart() ?? default;
        check.Require(readings.Count > 0, "readings", "must hold at least one reading.");
        foreach (var (index, reading) in readings.Index())
        {
            var at = check.At($"readings[{index}]");
            var kind = reading.IsLoad ? "load" : "resource";
            at.Span(reading.Start, reading.End, "startTime", "endTime");
            at.Require(
                reading.Start >= opening, "startTime", $"{reading.Start:u} is before the market's first day, which began at {opening:u}.");
            at.Require(reading.End <= now, "endTime", $"{reading.End:u} is in the future: it is now {now:u}.");
            at.Require(reading.End - reading.Start <= LongestReading, "endTime", $"{reading.End:u} is more than 25 hours after the start.");
            at.Require(double.IsFinite(reading.Mwh), "mwh", $"{reading.Mwh} is not a finite number.");

            // A meter can change hands at any midnight. A reading whose times are refused is checked against today's register.
            var isTimely = DateTimeOffset.UnixEpoch <= reading.Start && reading.Start < reading.End && reading.End <= now
                && reading.End - reading.Start <= LongestReading;
            var ranges = (isTimely ? register.DaysOf(reading.Start, reading.End) : [register.DayOf(now)])
                .Select(date => RangesOn(date).GetValueOrDefault((reading.Subject, reading.IsLoad))).ToList();
            if (ranges.Exists(range => range?.Coordinator != who.Coordinator))
            {
                at.Refuse($"{kind}Id", $"you have no metered {kind} '{reading.Subject}' at that time.");
            }
            else if (isTimely)
            {
                CheckRange(at, reading, ranges[0]!);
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

        Dictionary<(string Id, bool IsLoad), MeterRange> RangesOn(DateOnly date) =>
            rangesByDay.TryGetValue(date, out var ranges) ? ranges : rangesByDay[date] = MeterRange.AllOn(register, date);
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

    /// <summary>The bound is a rate, so a reading gains nothing by being split. One that is repeated only replaces itself.</summary>
    private static void CheckRange(FieldChecks check, MeterReading reading, MeterRange range)
    {
        var hours = (reading.End - reading.Start).TotalHours;
        var leastMwh = range.LeastMw * hours;
        var mostMwh = range.MostMw * hours;
        if (reading.Mwh < leastMwh || reading.Mwh > mostMwh)
        {
            check.Refuse(
                "mwh",
                $"{reading.Mwh} is outside the {leastMwh:0.######} to {mostMwh:0.######} MWh that '{reading.Subject}' could show in that "
                + "time. If the reading is right, ask staff to change its registration.");
        }
    }
}
