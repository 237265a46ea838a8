using NodaTime;

namespace Headroom.Market;

/// <summary>From one local midnight to the next: 23 or 25 hours when the clocks change. Instants are in UTC.</summary>
public sealed record TradingDay(DateOnly Date, DateTimeOffset Start, DateTimeOffset End);

/// <summary>A run that the calendar calls for.</summary>
/// <param name="Periods">All that it clears. Those that only look ahead may reach into the next day.</param>
/// <param name="BindingPeriods">The first periods, which are settled.</param>
/// <param name="Opens">When offers are first taken.</param>
/// <param name="Gate">When offers close and it is cleared.</param>
public sealed record ScheduledRun(
    Timeframe Timeframe,
    DateOnly Day,
    DateTimeOffset Start,
    int PeriodMinutes,
    int Periods,
    int BindingPeriods,
    DateTimeOffset Opens,
    DateTimeOffset Gate)
{
    /// <summary>Null unless it is an intraday session.</summary>
    public IntradaySession? Session { get; init; }
}

/// <summary>Which runs a day has, and when. It carries its own time zone data, so every machine agrees.</summary>
public static class TradingCalendar
{
    /// <summary>The trading day in which an instant lies.</summary>
    public static DateOnly DayOf(this Rulebook rulebook, DateTimeOffset instant) =>
        Instant.FromDateTimeOffset(instant).InZone(Zone(rulebook)).Date.ToDateOnly();

    public static TradingDay Day(this Rulebook rulebook, DateOnly date)
    {
        DateTimeOffset Midnight(DateOnly day) => Zone(rulebook).AtStartOfDay(LocalDate.FromDateOnly(day)).ToInstant().ToDateTimeOffset();
        return new TradingDay(date, Midnight(date), Midnight(date.AddDays(1)));
    }

    /// <summary>An instant with the market's offset from UTC, for display.</summary>
    public static DateTimeOffset LocalTime(this Rulebook rulebook, DateTimeOffset instant) =>
        Instant.FromDateTimeOffset(instant).InZone(Zone(rulebook)).ToDateTimeOffset();

    /// <summary>Every run that binds some part of a day, in order of gate.</summary>
    public static IReadOnlyList<ScheduledRun> Runs(this Rulebook rulebook, DateOnly date)
    {
        var day = rulebook.Day(date);
        var runs = new List<ScheduledRun> { DayAhead(rulebook, day) };
        if (rulebook.HourAhead is { } hour)
        {
            runs.AddRange(Rolling(Timeframe.HourAhead, day, hour.PeriodMinutes, hour.HorizonPeriods, hour.GateMinutes, hour.OpenMinutes));
        }

        if (rulebook.Intraday is { } intraday)
        {
            runs.AddRange(Sessions(rulebook, day, intraday));
        }

        if (rulebook.RealTime is { } real)
        {
            runs.AddRange(Rolling(Timeframe.RealTime, day, real.PeriodMinutes, real.HorizonPeriods, real.GateMinutes, real.OpenMinutes));
        }

        return [.. runs.OrderBy(run => run.Gate).ThenBy(run => run.Timeframe)];
    }

    private static DateTimeZone Zone(Rulebook rulebook) => DateTimeZoneProviders.Tzdb[rulebook.TimeZone];

    private static ScheduledRun DayAhead(Rulebook rulebook, TradingDay day)
    {
        var rules = rulebook.DayAhead;

        // A gate in the hour that the clocks skip moves forward with them; one in the repeated hour is the first of the two.
        DateTimeOffset Gate(int daysBefore) => Zone(rulebook)
            .AtLeniently(LocalDateTime.FromDateTime(day.Date.AddDays(-daysBefore).ToDateTime(rules.Gate))).ToInstant().ToDateTimeOffset();
        var periods = Count(day, rules.PeriodMinutes);
        return new(Timeframe.DayAhead, day.Date, day.Start, rules.PeriodMinutes, periods, periods, Gate(1 + rules.OpenDays), Gate(1));
    }

    /// <summary>A session that begins in the hour that the clocks skip moves forward with them, and may have nothing to clear.</summary>
    private static IEnumerable<ScheduledRun> Sessions(Rulebook rulebook, TradingDay day, IntradayRules rules) =>
        from session in rules.Sessions.Index()
        let local = LocalDateTime.FromDateTime(day.Date.ToDateTime(session.Item.From))
        let start = Zone(rulebook).AtLeniently(local).ToInstant().ToDateTimeOffset()
        let gate = start.AddMinutes(-session.Item.GateMinutes)
        let minutes = rulebook.DayAhead.PeriodMinutes
        let periods = Count(day with { Start = start }, minutes)
        where periods > 0
        select new ScheduledRun(Timeframe.HourAhead, day.Date, start, minutes, periods, periods, gate.AddMinutes(-rules.OpenMinutes), gate)
        {
            Session = new IntradaySession(session.Index + 1),
        };

    private static IEnumerable<ScheduledRun> Rolling(Timeframe timeframe, TradingDay day, int minutes, int horizon, int gate, int open) =>
        Enumerable.Range(0, Count(day, minutes))
            .Select(period => day.Start.AddMinutes(period * minutes))
            .Select(start => new ScheduledRun(
                timeframe, day.Date, start, minutes, horizon, 1, start.AddMinutes(-gate - open), start.AddMinutes(-gate)));

    private static int Count(TradingDay day, int minutes) => (int)(day.End - day.Start).TotalMinutes / minutes;
}
