namespace Headroom.Operations;

/// <summary>Follows the rulebook's calendar. It stores nothing: it only keeps the coming runs at hand.</summary>
public sealed class Timetable
{
    /// <summary>More than any rulebook may open a day ahead of its start.</summary>
    private const int DaysAhead = 18;

    private (MarketSettings? Settings, int Rulebooks, DateOnly From) madeFor;
    private List<ScheduledRun> runs = [];

    /// <summary>The first day whose day-ahead gate is still to come.</summary>
    public static DateOnly FirstDay(Rulebook rulebook, DateTimeOffset now) =>
        Enumerable.Range(1, 3).Select(rulebook.DayOf(now).AddDays).First(day => rulebook.Runs(day)[0].Gate > now);

    /// <summary>
    /// A calendar that began in the past would clear its first days with no offers, and one that began before the end of a run that staff
    /// opened would clear that time twice.
    /// </summary>
    public static void RequireAhead(MarketRegister register, IEnumerable<Run> opened, DateTimeOffset now)
    {
        if (register.Settings is not { Calendar: true, FirstDay: { } day })
        {
            return;
        }

        var rulebook = register.RulebookOn(day);
        if (rulebook.Runs(day)[0].Gate is var gate && gate <= now)
        {
            throw new InputException("firstDay", $"the day-ahead gate for {day:O} passed at {gate:u}. Choose a later day.");
        }

        if (opened.Where(run => run.BindingEnd() > rulebook.Day(day).Start).MaxBy(run => run.End()) is { } last)
        {
            throw new InputException(
                "firstDay", $"'{last.Id}' runs until {last.End():u}, and the same time cannot be cleared twice. Choose a later day.");
        }
    }

    /// <summary>The calendar once every run that is due has opened, and every one that can has closed.</summary>
    /// <returns>With it, the moment that the market has caught up to: now, unless it is working through a backlog.</returns>
    /// <param name="present">Runs that ended by then are missed. Null is now.</param>
    public (Calendar Calendar, DateTimeOffset Reached) Advance(
        MarketRegister register, Calendar calendar, DateTimeOffset now, DateTimeOffset? present = null)
    {
        if (register.Suspended)
        {
            return (calendar, DateTimeOffset.MinValue);
        }

        var missedThrough = present ?? now;
        var unopened = default(MissedRuns);
        calendar = calendar.Miss(missedThrough);
        while (Next(register, calendar) is { } next && next.Opens <= now)
        {
            if (Run.Of(next) is { Timeframe: not Timeframe.DayAhead } run && run.Lapses() <= missedThrough)
            {
                unopened = MissedRuns.With(unopened, run);
                calendar = calendar.Pass(next) with { Unopened = unopened };
                continue;
            }

            if (calendar.IsBehind())
            {
                return (calendar.Close(next.Opens), next.Opens);
            }

            calendar = calendar.Open(next).Miss(missedThrough);
            if (next.Timeframe == Timeframe.DayAhead || next.Day < register.Settings!.FirstDay)
            {
                var end = register.RulebookOn(next.Day).Day(next.Day).End;
                calendar = calendar.Bill(next.Day, end.AddHours(register.Settings!.MeterHours), BillReasons.WholeDay);
            }
        }

        return (MeterDeadlines.Advance(register, calendar, now).Close(now), now);
    }

    /// <summary>
    /// The calendar with a run that staff open. A day-ahead run within one day is posted as it clears and needs no more, unless
    /// meters have a deadline. For any other, each day that it binds is to be billed.
    /// </summary>
    public static Calendar OpenByHand(MarketRegister register, Calendar calendar, Run run)
    {
        var rulebook = register.RulebookOn(run.Day);
        var last = register.DayOf(run.BindingEnd().AddTicks(-1));
        var needsBill = run.Timeframe != Timeframe.DayAhead || last > run.Day || rulebook.Settlement.FinalMeterDays is not null;
        for (var day = run.Day; day <= last && needsBill; day = day.AddDays(1))
        {
            var end = rulebook.Day(day).End;
            calendar = calendar.Bill(day, (end > run.Gate ? end : run.Gate).AddHours(register.Settings!.MeterHours), BillReasons.WholeDay);
        }

        return calendar with
        {
            Live = [.. calendar.Live, new LiveRun(run, run.Gate)],
            Cancelled = [.. calendar.Cancelled.Where(cancelled => cancelled.Id != run.Id)],
        };
    }

    /// <summary>The next moment at which something falls due.</summary>
    public DateTimeOffset? NextDeadline(MarketRegister register, Calendar calendar, DateTimeOffset now) =>
        calendar.Live.SelectMany(live => new[] { live.ClosesAt, live.Lapses })
            .Concat(calendar.Bills.Select(bill => (DateTimeOffset?)bill.At))
            .Concat((calendar.AwaitingMeters ?? []).Select(day => MeterDeadlines.Of(register, day)))
            .Append(Next(register, calendar)?.Opens)
            .Where(deadline => deadline > now)
            .Min();

    private ScheduledRun? Next(MarketRegister register, Calendar calendar)
    {
        if (register.Settings is not { Calendar: true, FirstDay: { } first } settings)
        {
            return null;
        }

        var opening = register.DayOf(register.CalendarStart()!.Value);
        var from = calendar.OpenedAt is { } opened && register.DayOf(opened).AddDays(-1) is var day && day > opening ? day : opening;
        if (madeFor != (settings, register.Rulebooks.Count, from))
        {
            madeFor = (settings, register.Rulebooks.Count, from);
            var days = Enumerable.Range(0, DaysAhead).Select(from.AddDays).Where(date => !(date > settings.LastDay));
            var all = days.SelectMany(date => register.RulebookOn(date).Runs(date))
                .Where(run => run.Day >= first || (run.Timeframe != Timeframe.DayAhead && run.Gate > register.EarlyStart));
            runs = [.. all.OrderBy(run => run.Opens).ThenBy(run => run.Start)];
        }

        return runs.Find(run => !calendar.HasOpened(run));
    }
}
