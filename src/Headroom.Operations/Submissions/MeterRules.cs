namespace Headroom.Operations;

/// <summary>What a coordinator's meter data must respect.</summary>
public static class MeterRules
{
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
}
