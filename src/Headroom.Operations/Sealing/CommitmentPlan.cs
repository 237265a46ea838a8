namespace Headroom.Operations;

/// <summary>
/// Decides which of a unit's periods a run is free to commit. Day-ahead is free but for outages and holds. A later run keeps the
/// commitment of the markets before it, may start only units that are quick enough, and brings a unit down in time for its stop.
/// </summary>
/// <param name="plan">Its schedules from slower markets.</param>
internal sealed class CommitmentPlan(
    Run run,
    Rulebook rulebook,
    IReadOnlyList<Timed<ResourceSchedule>> plan,
    IReadOnlyList<ResourceOutage> outages,
    IReadOnlyList<UnitOrder> holds)
{
    private const double Slack = 1e-6;

    /// <summary>
    /// Since when real time has said, run after run, that it needs the unit. See <see cref="ResourceSchedule.NeededSince"/>.
    /// </summary>
    public DateTimeOffset? NeededSince { get; init; }

    private double PeriodHours => run.PeriodMinutes / 60;

    public Resource Apply(Resource unit)
    {
        var forced = Enumerable.Range(0, run.Periods)
            .Select(t => Ordered(run.StartOf(t), run.StartOf(t + 1)) ?? unit.Commitment!.FixedOnline?[t]).ToArray();
        unit = IsOut(run.Start, run.End()) ? Failing(unit) : unit;
        var states = run.Timeframe == Timeframe.DayAhead ? forced : Feasible(unit, forced);
        if (run.Timeframe == Timeframe.RealTime)
        {
            unit = new StartTime(run, rulebook, unit, NeededSince).Limited(states);
        }

        if (states.Any(state => state is not null))
        {
            unit = unit with { Commitment = unit.Commitment! with { FixedOnline = states } };
        }

        return run.Timeframe != Timeframe.DayAhead && StopsAt(unit, forced) is { } stop ? Descending(unit, stop) : unit;
    }

    private bool IsOut(DateTimeOffset start, DateTimeOffset end) => outages.Any(outage => outage.MaxMw == 0 && outage.Overlaps(start, end));

    /// <summary>An outage outranks staff's hold, and both outrank the owner's own word.</summary>
    private bool? Ordered(DateTimeOffset start, DateTimeOffset end) =>
        IsOut(start, end) ? false : holds.Any(hold => hold.Overlaps(start, end)) ? true : null;

    /// <summary>The run decides for a unit that is quick to start, and for one that it needs to stay on past its planned stop.</summary>
    private bool IsFree(Resource unit) =>
        unit.Commitment!.StartMinutes <= RunRules.StartWithinMinutes(rulebook, run) || (NeededSince is not null && unit.InitialHours() > 0);

    private bool IsStillStarting(Resource unit, int period) =>
        run.Timeframe == Timeframe.RealTime && new StartTime(run, rulebook, unit, NeededSince).MinutesRunning(period) < -Slack;

    private bool? Planned(DateTimeOffset instant) =>
        InitialConditions.ScheduleAt(plan, instant) is { } schedule ? schedule.Value.Hours[schedule.PeriodAt(instant)] > 0 : null;

    /// <summary>An instant, and every later one at which the plan may change.</summary>
    private IEnumerable<DateTimeOffset> Changes(DateTimeOffset from) => plan
        .SelectMany(one => Enumerable.Range(0, one.PeriodAt(one.End)).Select(t => one.Start.AddMinutes(t * one.PeriodMinutes)))
        .Concat(outages.Select(outage => outage.Start))
        .Concat(holds.SelectMany(hold => new[] { hold.Start, hold.End }))
        .Where(instant => instant > from)
        .Append(from)
        .Order();

    /// <summary>A unit that goes out does so whatever its minimum time and its output.</summary>
    private Resource Failing(Resource unit) => IsOut(run.Start, run.StartOf(1)) && ResourceSchedule.InitialHours(unit) > 0
        ? unit with { InitialMw = 0, Commitment = unit.Commitment! with { InitialHours = -InitialConditions.JustNowHours } }
        : unit with { Commitment = unit.Commitment! with { MinUpHours = 0, ShutdownRampMw = CaseLimits.Mw, ShutdownMaxMw = null } };

    /// <summary>The planned states, put off where the unit's minimum times or its ramp do not allow them yet.</summary>
    private bool?[] Feasible(Resource unit, bool?[] forced)
    {
        var commitment = unit.Commitment!;
        var states = new bool?[run.Periods];
        var hours = ResourceSchedule.InitialHours(unit);
        var lowestMw = unit.InitialMw ?? 0;
        for (var t = 0; t < run.Periods; t++)
        {
            var online = hours > 0;
            var planned = Planned(run.StartOf(t));
            var wanted = planned == true || commitment.MustRun || unit.SelfScheduleMw[t] > 0 ? true
                : IsFree(unit) || (planned is null && t == 0 && commitment.InitialHours is null) ? default(bool?)
                : planned ?? (t == 0 ? online : states[t - 1]);
            var mustStay = online
                ? hours < commitment.MinUpHours - Slack || lowestMw > unit.ShutdownLimitMw(Math.Max(0, t - 1), run.PeriodMinutes)
                    || (wanted != true && RestartsSoon(unit, t))
                : -hours < commitment.MinDownHours - Slack || (wanted is null && IsStillStarting(unit, t));
            states[t] = forced[t] ?? (mustStay ? online : wanted);

            var next = states[t] ?? online;
            hours = (next == online ? hours : 0) + (next ? PeriodHours : -PeriodHours);
            lowestMw = next ? Math.Max(unit.Least(t), lowestMw - (unit.RampDown(t) * run.PeriodMinutes)) : 0;
        }

        return states;
    }

    /// <summary>Whether a stop in this period would leave less than its minimum time offline before it is next due online.</summary>
    private bool RestartsSoon(Resource unit, int period) => Changes(run.StartOf(period))
        .TakeWhile(instant => (instant - run.StartOf(period)).TotalHours < unit.Commitment!.MinDownHours - Slack)
        .Any(instant => (Ordered(instant, instant.AddTicks(1)) ?? Planned(instant)) == true);

    /// <summary>When it is next due offline, if it is online before then. A quick unit stops when the market no longer wants it.</summary>
    private DateTimeOffset? StopsAt(Resource unit, bool?[] forced)
    {
        var commitment = unit.Commitment!;
        var online = ResourceSchedule.InitialHours(unit) > 0;
        foreach (var instant in Changes(run.Start))
        {
            var within = instant < run.End();
            var t = run.Throughout(unit).PeriodAt(instant);
            var ownWish = commitment.MustRun || (within && unit.SelfScheduleMw[t] > 0);
            var state = (within ? forced[t] : Ordered(instant, instant.AddTicks(1)))
                ?? (ownWish || IsFree(unit) ? true : Planned(instant));
            if (online && state == false)
            {
                return instant;
            }

            online = state ?? online;
        }

        return null;
    }

    /// <summary>Caps its output so that it can ramp to its stop, but never below what it can have come down to.</summary>
    private Resource Descending(Resource unit, DateTimeOffset stop)
    {
        var caps = new double[run.Periods];
        var lowestMw = unit.InitialMw ?? 0;
        for (var t = 0; t < run.Periods; t++)
        {
            lowestMw = Math.Max(unit.Least(t), lowestMw - (unit.RampDown(t) * run.PeriodMinutes));
            var minutesLeft = Math.Max(0, (stop - run.StartOf(t + 1)).TotalMinutes);
            var dueAgain = run.StartOf(t) >= stop && Planned(run.StartOf(t)) == true;
            caps[t] = dueAgain ? CaseLimits.Mw : Math.Max(
                lowestMw, unit.ShutdownLimitMw(t, run.PeriodMinutes) + (unit.RampDown(t) * minutesLeft));
        }

        return unit.Capped(run.Periods, t => caps[t]);
    }
}
