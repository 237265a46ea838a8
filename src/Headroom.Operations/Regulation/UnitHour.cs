namespace Headroom.Operations;

/// <summary>One unit in one hour of a trading day.</summary>
public sealed record UnitHour(string Resource, DateOnly Day, DateTimeOffset Start, DateTimeOffset End)
{
    public static UnitHour At(MarketRegister register, string resource, DateTimeOffset instant) =>
        At(register.Rulebooks[0], resource, instant);

    public static UnitHour At(Rulebook rulebook, string resource, DateTimeOffset instant)
    {
        var day = rulebook.Day(rulebook.DayOf(instant));
        var start = day.Start.AddHours((instant - day.Start).Ticks / TimeSpan.TicksPerHour);
        return new UnitHour(resource, day.Date, start, start.AddHours(1) < day.End ? start.AddHours(1) : day.End);
    }

    /// <summary>The hour that staff name by its start.</summary>
    /// <exception cref="InputException">It is no hour that could have a score.</exception>
    public static UnitHour Named(MarketRegister register, string resource, DateTimeOffset start, DateTimeOffset now)
    {
        DayOf(register, start, now);
        return register.Resources.Any(unit => unit.Id == resource)
            ? At(register, resource, start)
            : throw new InputException("resource", $"unknown resource '{resource}'.");
    }

    /// <inheritdoc cref="Named" path="/exception"/>
    public static DateOnly DayOf(MarketRegister register, DateTimeOffset start, DateTimeOffset now)
    {
        var check = new FieldChecks([], Periods: 1);
        check.Instant("hour", start);
        check.ThrowIfAny();
        var (_, day, from, _) = At(register, resource: "", start);
        check.Require(from == start && start <= now, "hour", $"{start:u} must be the start of an hour that has begun.");
        check.Require(register.RulebookOn(day).Regulation is not null, "hour", $"the rulebook for {day:O} does not score regulation.");
        check.ThrowIfAny();
        return day;
    }
}
