namespace Headroom.Operations;

/// <summary>
/// A market's register, calendar and staff orders, with the rules that read more than one of them. Each change returns the next version
/// of the part that it touches, or refuses.
/// </summary>
public sealed record MarketState(string Id, MarketRegister Register, Calendar Calendar, StaffOrders Orders)
{
    public LoadHistory LoadHistory { get; init; } = new();

    /// <summary>A run looks back a little before its start, to set telemetry beside the dispatch of the same moment.</summary>
    public DateTimeOffset ForgetBefore(DateTimeOffset now) =>
        Calendar.Live.Where(live => live.State != RunState.Held).Select(live => live.Run.Start).Append(now).Min()
        - InitialConditions.TelemetryLife;

    /// <param name="settled">Every settled run that ends after the calendar's first day begins.</param>
    public MarketRegister Configure(MarketSettings settings, IEnumerable<Run> settled, DateTimeOffset now)
    {
        var known = Register.Settings!;
        var next = Register.With(settings with { FirstDay = settings.FirstDay ?? known.FirstDay, StartNow = known.StartNow });
        if (Calendar.OpenedAt is null)
        {
            Timetable.RequireAhead(next, Calendar.Live.Select(live => live.Run).Concat(settled), now);
            return next;
        }

        var lastOpened = FirstUnopenedDay(now).AddDays(-1);
        var dropsOpenedDay = settings.LastDay != known.LastDay && settings.LastDay < lastOpened;
        return !settings.Calendar || next.Settings!.FirstDay != known.FirstDay || dropsOpenedDay
            ? throw new RefusalException(
                Refusal.WrongState, $"The calendar has begun, so {known.FirstDay:O} to {lastOpened:O} must stay in it.")
            : next;
    }

    /// <summary>The latest version, sent again, changes nothing.</summary>
    public MarketRegister Amend(Rulebook rulebook, DateTimeOffset now)
    {
        if (StoredJson.Fingerprint(Register.Rulebooks[^1]) == StoredJson.Fingerprint(rulebook))
        {
            return Register;
        }

        MarketRegister.CheckNewIds(rulebook, Register.ProductIds());
        Rulebooks.CheckAmendment(Register.Rulebooks[^1], rulebook, FirstUnopenedDay(now));
        return Register with { Rulebooks = [.. Register.Rulebooks, rulebook] };
    }

    /// <summary>Versions that no run can still use are dropped.</summary>
    public MarketRegister PutNetwork(Timed<Network> network, int periods, DateTimeOffset now)
    {
        var next = Register.With(network, periods, Register.DayOf(ForgetBefore(now)));
        NodeRules.RequireClearedWeights(Register, next, now);
        var oldestInUse = next.NetworkAt(ForgetBefore(now))!;
        return next with { Networks = [.. next.Networks.Where(version => version.Start >= oldestInUse.Start)] };
    }

    /// <summary>Enters or withdraws a move, a transfer or a retirement. It reaches back to no day of which a run has closed.</summary>
    /// <param name="settled">Every settled run that ends after the change's day begins.</param>
    public MarketRegister ChangeRegister(RegisterChange change, bool withdraw, IEnumerable<Run> settled)
    {
        var closed = Calendar.Live.Where(live => live.State != RunState.Open).Select(live => live.Run).Concat(settled);
        var firstUnsealed = closed.Select(run => Register.DayOf(run.BindingEnd().AddTicks(-1)).AddDays(1)).DefaultIfEmpty().Max();
        return withdraw ? Register.Without(change, firstUnsealed) : Register.With(change, firstUnsealed);
    }

    /// <summary>Adds each order, in place of any with the same id, and removes those with the other ids.</summary>
    public StaffOrders ChangeOrders(IReadOnlyList<StaffOrder> added, IEnumerable<string> removed, DateTimeOffset now)
    {
        foreach (var order in added)
        {
            order.Check(Register);
        }

        var gone = added.Select(order => order.Id).Concat(removed).ToHashSet();
        var forgetBefore = ForgetBefore(now);
        return Orders with { Orders = [.. added, .. Orders.Orders.Where(order => !gone.Contains(order.Id) && order.End > forgetBefore)] };
    }

    public SealInputs SealInputs(Run run, DateTimeOffset now)
    {
        // An event's calls are measured from the schedules before it, so those are kept while it lasts.
        var forgetBefore = ForgetBefore(now);
        var eventStarts = Orders.Orders.OfType<ContingencyEvent>().Where(called => called.End > forgetBefore)
            .Select(called => called.Start);
        return new SealInputs(Register, [.. Orders.Orders.Where(order => order.End > run.Start)], eventStarts.Append(forgetBefore).Min())
        {
            MeteredMw = LoadHistory.TypicalMw(),
            MeasuredDays = LoadHistory.Needs ?? [],
        };
    }

    /// <summary>Opens a run that the calendar does not. Opening it again in the same way changes nothing.</summary>
    /// <param name="finished">The report of a run with its id, if that has finished.</param>
    /// <param name="settled">The settled runs that bind some of its time.</param>
    public Calendar OpenRun(Run run, RunReport? finished, IEnumerable<Run> settled, DateTimeOffset now)
    {
        var cancelled = Calendar.FindCancelled(run.Id);
        var live = Calendar.Find(run.Id);
        if (live is null && finished?.State == RunState.Cancelled)
        {
            throw new RefusalException(Refusal.Conflict, $"Run '{run.Id}' was cancelled after its gate, and cannot open again.");
        }

        if ((live?.Run ?? finished?.Run) is { } known)
        {
            return known with { Reopenings = null } == run
                ? Calendar
                : throw new RefusalException(Refusal.Conflict, $"Run '{run.Id}' already exists, with other periods or another gate.");
        }

        RequireRunning("open");
        var settings = Register.Settings!;
        var check = new FieldChecks([], Periods: 1);
        check.Require(
            run.Periods == 1 || !BalancingInRun.AppliesTo(run, Register.RulebookOn(run.Day)),
            "periods",
            $"{run.Periods} must be 1: a merit order does not look ahead.");
        check.Require(run.Gate > now, "gate", $"{run.Gate:u} has passed, so no offer could be sent.");
        check.Require(
            !settings.Calendar || cancelled?.BindingEnd() >= run.BindingEnd()
                || run.End() <= Register.CalendarStart(),
            "start",
            Register.EarlyStart is { } early
                ? $"the calendar opens every run from {early:u} on. A run that staff open must end before then."
                : $"the calendar opens every run from {settings.FirstDay:O} on. A run that staff open must end before that day.");
        check.Require(run.Session is null || cancelled is not null, "session", "staff can open a session only after cancelling it.");
        var closed = Calendar.Live.Where(one => one.State != RunState.Open).Select(one => one.Run).Union(settled);
        foreach (var later in closed.Where(one => one.Supersedes(run)))
        {
            check.Refuse("session", $"'{later.Id}' comes after it, and has closed.");
        }

        foreach (var other in Calendar.Live.Select(one => one.Run).Union(settled).Where(run.ClearsSameTime))
        {
            check.Refuse("start", $"this run would overlap '{other.Id}', and the same time cannot be cleared twice.");
        }

        check.ThrowIfAny();
        return Timetable.OpenByHand(
            Register, Calendar, run with { Reopenings = cancelled is null ? null : (cancelled.Reopenings ?? 0) + 1 });
    }

    /// <summary>Closes a run ahead of its gate.</summary>
    public Calendar CloseRun(string run, DateTimeOffset now)
    {
        RequireRunning("close");
        return Calendar.Find(run) is { } live && live.ClosesAt > now ? Calendar.Replace(live, live with { ClosesAt = now }) : Calendar;
    }

    /// <summary>Ends a run that has not closed. Staff may open it again, and what was sent to it then applies.</summary>
    public Calendar CancelRun(string run) => Calendar.Find(run) switch
    {
        { State: RunState.Open } live => Calendar.Cancel(live),
        null when Calendar.FindCancelled(run) is not null => Calendar,
        _ => throw new RefusalException(Refusal.WrongState, $"Run '{run}' is not open."),
    };

    /// <summary>Has a day billed again: at once, or once further corrections have had time to arrive.</summary>
    public Calendar RequestBill(DateOnly day, string reason, bool atOnce, DateTimeOffset now, bool despiteAudit = false)
    {
        var end = Register.Rulebooks[0].Day(day).End;
        if (atOnce && now < end)
        {
            throw new RefusalException(Refusal.WrongState, $"{day:O} does not end until {end:u}, and cannot be billed before.");
        }

        var at = atOnce ? now : (now > end ? now : end).AddHours(Register.Settings!.MeterHours);
        return Calendar.Bill(day, at, reason, hasten: atOnce, despiteAudit);
    }

    private void RequireRunning(string verb)
    {
        if (Register.Suspended)
        {
            throw new RefusalException(Refusal.WrongState, $"Market '{Id}' is suspended, so no run can {verb}.");
        }
    }

    private DateOnly FirstUnopenedDay(DateTimeOffset now) =>
        Register.DayOf(Calendar.Live.Select(live => live.Run.Start).Concat(Calendar.OpenedThrough.Values).Append(now).Max()).AddDays(1);
}
