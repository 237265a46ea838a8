namespace Headroom.Operations;

/// <summary>The rules for the operator's readings of reactive power.</summary>
public static class ReactiveReadings
{
    private const int MostInBatch = 20_000;

    /// <summary>Checks a batch, and parts it by the days that each reading touches and by unit.</summary>
    /// <exception cref="InputException">Fields are named from <c>readings[INDEX]</c>.</exception>
    public static ILookup<(DateOnly Day, string Resource), ReactiveReading> ByDay(
        MarketRegister register, IReadOnlyList<ReactiveReading> readings, DateTimeOffset now)
    {
        var check = new FieldChecks([], Periods: 1);
        check.Require(readings.Count <= MostInBatch, "readings", $"has {readings.Count}, and a batch holds at most {MostInBatch}.");
        var units = register.Resources.Where(unit => !unit.Virtual).Select(unit => unit.Id).ToHashSet();
        foreach (var (index, reading) in readings.Index())
        {
            var at = check.At($"readings[{index}]");
            at.Known("resource", reading.Resource, units, "resource");
            at.Span(reading.Start, reading.End);
            at.Require((reading.End - reading.Start).TotalMinutes is >= 1 and <= 60, "end", "must be 1 to 60 minutes after the start.");
            at.Require(reading.End <= now + Telemetry.ClockSkew, "end", $"{reading.End:u} is in the future: it is now {now:u}.");
            at.SignedMw("mvar", reading.Mvar);
            at.Between("voltagePu", reading.VoltagePu, 0, 2);
        }

        check.ThrowIfAny();
        var byDay = (from reading in readings
                     from day in register.DaysOf(reading.Start, reading.End)
                     select (Key: (Day: day, reading.Resource), reading)).ToLookup(one => one.Key, one => one.reading);
        foreach (var own in byDay)
        {
            ReactiveTerms.RulesOn(register, own.Key.Day);
        }

        return byDay;
    }

    /// <summary>One unit's readings in order of time. Each replaces every earlier one that it overlaps.</summary>
    public static IReadOnlyList<ReactiveReading> With(IEnumerable<ReactiveReading> known, IEnumerable<ReactiveReading> later)
    {
        var standing = known.ToList();
        foreach (var reading in later)
        {
            standing.RemoveAll(other => other.Start < reading.End && reading.Start < other.End);
            standing.Add(reading);
        }

        return [.. standing.OrderBy(reading => reading.Start)];
    }
}
