namespace Headroom.Simulation;

/// <summary>In the order in which they are played at one moment: first the waits for the market, then what is sent to it.</summary>
internal enum Activity
{
    Clear,
    ClearDeviations,
    Bill,
    Enter,
    Forecast,
    Trip,
    Regulate,
    Meter,
    Report,
    Bid,
}

internal sealed record ScheduledEvent(DateTimeOffset At, Activity Activity, DateOnly Day, Run? Run = null);

/// <summary>Who does what and when in a full day. It follows from the rulebook's calendar alone.</summary>
internal static class EventSchedule
{
    /// <summary>Each moment's cues, in order of time. Only a few days of them are held at once.</summary>
    public static IEnumerable<IGrouping<DateTimeOffset, ScheduledEvent>> Of(
        Rulebook rulebook, IEnumerable<DateOnly> dates, Func<DateOnly, UnitTrip?> trips, TimeSpan meterDelay)
    {
        var pending = new List<ScheduledEvent>();
        var last = dates.Last();
        foreach (var date in dates)
        {
            pending.AddRange(Events(rulebook, date, trips(date), meterDelay));

            // The next day's first cue is its day-ahead bid, and that comes no sooner than minutes before this day begins.
            var safe = date == last ? DateTimeOffset.MaxValue : rulebook.Day(date).Start.AddDays(-1);
            foreach (var moment in pending.Where(due => due.At < safe).OrderBy(due => due.At).ThenBy(due => due.Activity)
                .GroupBy(due => due.At))
            {
                yield return moment;
            }

            pending.RemoveAll(due => due.At < safe);
        }
    }

    private static IEnumerable<ScheduledEvent> Events(Rulebook rulebook, DateOnly date, UnitTrip? trip, TimeSpan meterDelay)
    {
        // Bids go in one real-time interval before the gate, at a moment when the clock stops anyway.
        var lead = TimeSpan.FromMinutes(rulebook.RealTime?.PeriodMinutes ?? 5);
        foreach (var scheduled in rulebook.Runs(date))
        {
            var run = Run.Of(scheduled);
            var bidsAt = scheduled.Gate - lead > scheduled.Opens ? scheduled.Gate - lead : scheduled.Opens;
            yield return new(bidsAt, Activity.Bid, date, run);
            yield return new(run.Gate, Activity.Clear, date, run);
            if (run.Timeframe == Timeframe.DayAhead)
            {
                yield return new(bidsAt, Activity.Enter, date);
                yield return new(run.Gate, Activity.Forecast, date);
            }
            else if (run.Session is not null && rulebook.Intraday!.DeviationMarket is { } deviations)
            {
                yield return new(run.Gate.AddMinutes(deviations.OfferMinutes), Activity.ClearDeviations, date, run);
            }
            else if (run.Timeframe == Timeframe.RealTime)
            {
                yield return new(bidsAt, Activity.Report, date);
            }
        }

        if (trip is not null)
        {
            yield return new(trip.Start, Activity.Trip, date);
        }

        if (rulebook.Regulation is not null)
        {
            yield return new(rulebook.Day(date).End, Activity.Regulate, date);
        }

        yield return new(rulebook.Day(date).End, Activity.Meter, date);
        yield return new(rulebook.Day(date).End + meterDelay, Activity.Bill, date);
    }
}
