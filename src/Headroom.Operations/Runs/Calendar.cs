namespace Headroom.Operations;

/// <summary>A run that has opened and not yet finished.</summary>
/// <param name="ClosesAt">Its gate, or the earlier moment at which staff closed it.</param>
/// <param name="State">Open, closed or held. The run's own grain knows the steps between.</param>
/// <param name="Lapses">If it is still held then, it is cancelled. Null for a run that staff opened.</param>
public sealed record LiveRun(Run Run, DateTimeOffset ClosesAt, RunState State = RunState.Open, DateTimeOffset? Lapses = null)
{
    /// <summary>
    /// A run of the calendar whose time passed before it was published. It sends no awards. A day-ahead one still clears, because its day
    /// is billed at its prices. Any other is cancelled, since no one could have followed it.
    /// </summary>
    public bool Missed { get; init; }

    /// <summary>
    /// Runs clear in the order of their gates, the faster market first at a tie, so that each starts from what the last one decided. But
    /// none waits for a held run, nor for a slower market about a later time, as real time would for tomorrow's day-ahead solve.
    /// </summary>
    public bool WaitsFor(LiveRun other) =>
        other.State != RunState.Held && Missed == other.Missed
        && (other.ClosesAt, Run.Timeframe, other.Run.Start, other.Run.Rank())
            .CompareTo((ClosesAt, other.Run.Timeframe, Run.Start, Run.Rank())) < 0
        && !(other.Run.Timeframe < Run.Timeframe && other.Run.Start >= Run.End());

    /// <summary>The present comes first: a missed run that needs a solve has it only while no other run is due.</summary>
    public bool MayClose(IReadOnlyList<LiveRun> all, DateTimeOffset now) => State == RunState.Open && ClosesAt <= now && this switch
    {
        { Missed: false } => !all.Any(WaitsFor),
        { Run.Timeframe: Timeframe.DayAhead } =>
            !all.Any(other => WaitsFor(other) || (!other.Missed && other.State != RunState.Held && other.ClosesAt <= now)),
        _ => true,
    };

    /// <summary>A session that has yet to clear when a later one closes is missed: it would trade against prices that are known.</summary>
    public LiveRun After(IEnumerable<LiveRun> closing, DateTimeOffset now) =>
        State != RunState.Closed && closing.Any(later => !later.Missed && later.Run.Supersedes(Run))
            ? this with { Missed = true, Lapses = now, ClosesAt = ClosesAt < now ? ClosesAt : now }
            : this;
}

/// <param name="Ticket">Tells this need for a bill from a later one, which a bill already under way has not seen.</param>
public sealed record DueBill(DateOnly Day, DateTimeOffset At, string Reason, long Ticket)
{
    /// <summary>Why it could not be posted. It waits until it is asked for again, and no other day or month waits for it.</summary>
    public string? HeldFor { get; init; }

    /// <summary>Staff have ordered it posted even if it fails the audit.</summary>
    public bool DespiteAudit { get; init; }
}

/// <summary>A market's stored deadlines: the runs under way, and the days that are to be billed.</summary>
public sealed record Calendar
{
    /// <summary>When a simulation takes a long step, runs open only this far ahead of those being cleared.</summary>
    private const int MostOverdue = 50;

    private const int MostCancelled = 1_000;

    /// <summary>The latest runs that staff cancelled before their gates, and may open again.</summary>
    public IReadOnlyList<Run> Cancelled { get; init; } = [];

    /// <summary>When the latest run was due to open.</summary>
    public DateTimeOffset? OpenedAt { get; init; }

    /// <summary>The start of the latest run that has opened in each timeframe.</summary>
    public IReadOnlyDictionary<Timeframe, DateTimeOffset> OpenedThrough { get; init; } = new Dictionary<Timeframe, DateTimeOffset>();

    /// <summary>The name of a session or a deviation market → the latest day for which it has opened.</summary>
    public IReadOnlyDictionary<string, DateOnly>? SessionsOpened { get; init; }

    public IReadOnlyList<LiveRun> Live { get; init; } = [];

    public IReadOnlyList<Seal> Seals { get; init; } = [];

    public IReadOnlyList<DueBill> Bills { get; init; } = [];

    /// <summary>Days whose final deadline for meter data is still to come.</summary>
    public IReadOnlyList<DateOnly>? AwaitingMeters { get; init; }

    public long Tickets { get; init; }

    /// <summary>Those of the last downtime.</summary>
    public MissedRuns? Unopened { get; init; }

    public bool HasOpened(ScheduledRun run) => run.Session is { } session
        ? HasOpened(session, run.Day)
        : OpenedThrough.TryGetValue(run.Timeframe, out var start) && run.Start <= start;

    public bool HasOpened(IntradaySession session, DateOnly day) => day <= SessionsOpened?.GetValueOrDefault(session.Name());

    public bool IsBehind() =>
        Live.Count(live => live is { State: not RunState.Held, Missed: false } && live.ClosesAt <= OpenedAt) >= MostOverdue;

    public LiveRun? Find(string run) => Live.FirstOrDefault(live => live.Run.Id == run);

    public Run? FindCancelled(string run) => Cancelled.FirstOrDefault(cancelled => cancelled.Id == run);

    public Calendar Cancel(LiveRun live) => Replace(live, null) with { Cancelled = [.. Cancelled.TakeLast(MostCancelled - 1), live.Run] };

    public Calendar Open(ScheduledRun scheduled)
    {
        var run = Run.Of(scheduled);
        return Pass(scheduled) with { Live = [.. Live, new LiveRun(run, run.Gate, Lapses: run.Lapses())] };
    }

    public Calendar Open(DeviationCall call) =>
        Pass(call.Runs[0].Session!, call.Runs[0].Day) with
        {
            Live = [.. Live, .. call.Runs.Select(run => new LiveRun(run, run.Gate, Lapses: run.Lapses()))],
        };

    /// <summary>Moves on past a run without opening it.</summary>
    public Calendar Pass(ScheduledRun scheduled) => (scheduled.Session is { } session ? Pass(session, scheduled.Day) : this) with
    {
        OpenedAt = scheduled.Opens,
        OpenedThrough = new Dictionary<Timeframe, DateTimeOffset>(OpenedThrough) { [scheduled.Timeframe] = scheduled.Start },
    };

    /// <summary>Marks the runs whose time has ended.</summary>
    public Calendar Miss(DateTimeOffset present) => Live.Where(live => !live.Missed && live.Lapses <= present)
        .Aggregate(this, (calendar, live) => calendar.Replace(live, live with { Missed = true }));

    /// <summary>Closes every run whose time has come and that waits for no other.</summary>
    public Calendar Close(DateTimeOffset now)
    {
        var due = Live.Where(live => live.MayClose(Live, now)).ToList();
        return due.Count == 0 ? this : this with
        {
            Live = [.. Live.Select(live => due.Contains(live) ? live with { State = RunState.Closed } : live.After(due, now))],
            Seals = Seal.Current(Seals.Concat(due.Select(live => Seal.Of(live.Run))), now),
        };
    }

    /// <param name="next">Null removes it.</param>
    public Calendar Replace(LiveRun run, LiveRun? next) =>
        run == next ? this : this with { Live = [.. Live.Select(live => live == run ? next : live).OfType<LiveRun>()] };

    /// <summary>A day that is already due keeps its time and its reason, unless it is hastened.</summary>
    public Calendar Bill(DateOnly day, DateTimeOffset at, string reason, bool hasten = false, bool despiteAudit = false)
    {
        var due = Bills.FirstOrDefault(bill => bill.Day == day) is { HeldFor: null } known && !hasten
            ? known
            : new DueBill(day, at, reason, 0);
        return this with
        {
            Tickets = Tickets + 1,
            Bills = [.. Bills.Where(bill => bill.Day != day), due with { Ticket = Tickets + 1, DespiteAudit = despiteAudit }]
        };
    }

    /// <summary>A run that is held stays, and one that has finished leaves.</summary>
    public Calendar Rest(string run, RunState state) =>
        Find(run) is { } live ? Replace(live, state == RunState.Held ? live with { State = state } : null) : this;

    /// <summary>A bill has been posted or, if it has <see cref="DueBill.HeldFor"/>, could not be.</summary>
    public Calendar Billed(DueBill bill) => this with
    {
        Bills = [.. Bills.Select(due => due.Ticket == bill.Ticket ? bill : due).Where(due => due != bill || bill.HeldFor is not null)],
    };

    public IEnumerable<DueBill> BillsReady(DateTimeOffset now) =>
        Bills.Where(bill => bill.HeldFor is null && bill.At <= now && !Live.Any(live => live.Run.Day == bill.Day));

    /// <summary>Whether a day before this one has yet to be cleared or billed.</summary>
    public bool HasWorkBefore(DateOnly day) =>
        Bills.Any(bill => bill.Day < day && bill.HeldFor is null) || Live.Any(live => live.Run.Day < day && live.State != RunState.Held);

    private Calendar Pass(IntradaySession session, DateOnly day) =>
        this with { SessionsOpened = new Dictionary<string, DateOnly>(SessionsOpened?.AsEnumerable() ?? []) { [session.Name()] = day } };
}
