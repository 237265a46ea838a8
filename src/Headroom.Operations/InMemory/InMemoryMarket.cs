namespace Headroom.Operations;

/// <summary>
/// A whole market in one object, with no server, store or thread. It holds the records that the grains hold and changes them by the same
/// rules, so it gives the same awards and bills. Each call has done all that follows from it by the time that it returns.
/// </summary>
/// <remarks>This part keeps time and takes runs through their steps. The others take what staff and coordinators send.</remarks>
public sealed partial class InMemoryMarket
{
    private readonly Timetable timetable = new();
    private readonly Dictionary<string, ResourceState> resources = [];
    private readonly Dictionary<string, CoordinatorState> coordinators = [];
    private readonly Dictionary<string, RegionState> regions = [];
    private readonly Dictionary<string, RunReport> reports = [];
    private readonly Dictionary<string, SealedRun> sealedRuns = [];
    private readonly Dictionary<string, RunResult> results = [];
    private readonly Dictionary<string, List<FeedEvent>> feeds = [];
    private readonly Dictionary<(DateTime Day, string Kind, string Subject), Alert> alerts = [];
    private readonly HashSet<string> noticesSent = [];

    public InMemoryMarket(Rulebook rulebook, MarketSettings settings, DateTimeOffset now, string id = "market")
    {
        RulebookValidation.Check(rulebook);
        Now = now;
        State = new MarketState(id, MarketRegister.Create(rulebook, settings, now), new Calendar(), new StaffOrders());
        CatchUp();
    }

    /// <summary>By default it has no time limits, so that nothing depends on the machine's speed.</summary>
    public SolverSetup Solver { get; init; } = new() { RulebookTimeLimits = false };

    public DateTimeOffset Now { get; private set; }

    public MarketState State { get; private set; }

    public MarketRegister Register => State.Register;

    /// <summary>Of every run that has closed.</summary>
    public IReadOnlyDictionary<string, RunReport> Reports => reports;

    public IReadOnlyCollection<Alert> Alerts => alerts.Values;

    private IEnumerable<Run> Settled => reports.Values.Where(report => report.State == RunState.Settled).Select(report => report.Run)
        .OrderBy(run => run.Timeframe).ThenBy(run => run.Start).ThenBy(run => run.Rank());

    /// <summary>Lets time pass, and does each thing as it falls due. An earlier time changes nothing.</summary>
    public void AdvanceTo(DateTimeOffset time)
    {
        while (NextDeadline() is { } deadline && deadline < time)
        {
            ResumeAt(deadline);
        }

        ResumeAt(time);
    }

    /// <summary>Finds that time has passed, as a market does after downtime.</summary>
    public void ResumeAt(DateTimeOffset time)
    {
        Now = time > Now ? time : Now;
        CatchUp();
    }

    /// <summary>The case and result of a run that has cleared.</summary>
    public SettledRun ReadRun(string runId) => results.TryGetValue(runId, out var result)
        ? new SettledRun(sealedRuns[runId].Without(result.LeftOut), result, result.Advice is { } advice ? ReadRun(advice.Run.Id) : null)
        : throw new RefusalException(Refusal.WrongState, $"Run '{runId}' has not cleared.");

    /// <summary>A run as it was sealed, with any submission that it then left out.</summary>
    public SealedRun ReadSealed(string runId) => sealedRuns[runId];

    public IReadOnlyList<FeedEvent> Feed(string coordinator) => feeds.GetValueOrDefault(coordinator) ?? [];

    public Position PositionOf(string coordinator) => coordinators[coordinator].Position;

    private DateTimeOffset? NextDeadline() =>
        new[] { timetable.NextDeadline(Register, State.Calendar, Now), Rights.NextGate() }.Where(deadline => deadline > Now).Min();

    private void CatchUp(Calendar? changed = null)
    {
        State = State with { Calendar = changed ?? State.Calendar };
        CatchUpRights();
        Calendar before;
        do
        {
            before = State.Calendar;
            var (calendar, reached) = timetable.Advance(Register, before, Now);
            State = State with { Calendar = calendar };
            if (calendar.Unopened is { } unopened && unopened != before.Unopened)
            {
                Register.Coordinators.ToList().ForEach(one => Send(one.Id, new FeedEvent(Now) { Notice = unopened.ToNotice() }));
            }

            foreach (var live in calendar.Live.Where(live => live.State != RunState.Open))
            {
                Drive(live);
            }

            foreach (var bill in calendar.BillsReady(reached))
            {
                Bill(bill);
            }
        }
        while (!ReferenceEquals(before, State.Calendar));
    }

    private void Drive(LiveRun live)
    {
        var report = reports.GetValueOrDefault(live.Run.Id) ?? new RunReport(live.Run, RunState.Closed) { ClosedAt = Now };
        report = (live.Missed ? report.Missed() : report).Lapsed(live, Now);
        while (!report.IsAtRest())
        {
            report = report.State switch
            {
                RunState.Closed => Seal(report),
                RunState.Sealed => Solve(report),
                RunState.Cleared => Publish(report, live.Missed),
                _ => PostDayAhead(report),
            };
        }

        if (report.State != RunState.Settled && report.State != live.State)
        {
            Raise(report.ToAlert());
        }

        reports[live.Run.Id] = report;
        State = State with { Calendar = State.Calendar.Rest(live.Run.Id, report.State) };
        Make(DeviationCall.After(State, report));
    }

    private void Make(DeviationCall? call)
    {
        if (call is not null)
        {
            State = State with { Calendar = State.Calendar.Open(call) };
            Register.Coordinators.ToList().ForEach(one => Send(one.Id, new FeedEvent(Now) { Notice = call.ToNotice() }));
        }
    }

    private RunReport Seal(RunReport report)
    {
        var run = report.Run;
        var inputs = State.SealInputs(run, Now) with
        {
            LockedOut = [.. lockedOut],
            Suspended = [.. AccountBook.Accounts.Where(account => account.Suspended)],
            ForwardContracts = contracts.FindAll(contract => contract.Kind == ContractKind.ForwardReserve),
        };
        var order = inputs.OrderFor(run);
        foreach (var resource in Register.Resources)
        {
            resources[resource.Id] = resources[resource.Id].Sealed(order, Now);
        }

        foreach (var coordinator in Register.Coordinators)
        {
            coordinators[coordinator.Id] = coordinators[coordinator.Id].Sealed(order, Now);
        }

        SealedRun Assemble(SealInputs from) => new CaseAssembly(
            run,
            from,
            [.. Register.Resources.Select(one => resources[one.Id].HandOver(run, order.EvenWithoutOffer)).OfType<ResourceHandover>()],
            [.. Register.Coordinators.Select(coordinator => coordinators[coordinator.Id].HandOver(coordinator.Id, run))],
            [.. Register.RegionIds().Select(RegionState)]).Seal(State.Id);
        var whole = Assemble(inputs);
        sealedRuns[run.Id] = CheckCreditAtGate(whole) is [_, ..] overLimit ? Assemble(inputs with { OverLimit = overLimit }) : whole;
        return report.Sealed(sealedRuns[run.Id]);
    }

    private RunReport Solve(RunReport report)
    {
        var run = report.Run;
        var (passed, result, findings) = AuditedSolve.Run(sealedRuns[run.Id], report.LeftOut ?? [], Solver, CancellationToken.None);
        if (passed)
        {
            results[run.Id] = result!;
        }
        else if (AdvisoryDispatch.Source(run, reports.Values.OrderBy(other => other.Run.Start)) is { } source)
        {
            results[run.Id] = AdvisoryDispatch.From(source, results[source.Id].Result, run, findings);
        }

        return report.With(results.TryGetValue(run.Id, out var stored) ? SolveOutcome.Of(stored) : SolveOutcome.Failed(findings));
    }

    private RunReport Publish(RunReport report, bool missed)
    {
        var (sealedRun, result, _) = ReadRun(report.Run.Id);
        var publication = Publication.Of(sealedRun, result);
        foreach (var (resource, schedule) in publication.Schedules)
        {
            resources[resource] = resources[resource].Awarded(schedule);
        }

        RecordPositions(sealedRun, result.Result);
        var totals = AwardTotals.Of(sealedRun.Case, publication.Awards);
        foreach (var (coordinator, awards) in publication.Awards.Where(_ => !missed))
        {
            Send(coordinator, new FeedEvent(Now) { Awards = awards });
            Move(coordinator, position => position.Awarded(totals[coordinator], Now));
        }

        foreach (var (region, procurement) in publication.Procurements)
        {
            regions[region] = RegionState(region).Record(procurement, sealedRun.ForgetBefore);
        }

        foreach (var note in publication.Notes)
        {
            Raise(note.ToAlert(report.Run));
            if (note.Coordinator is { } owner && noticesSent.Add(note.NoticeKey(report.Run)))
            {
                Send(owner, new FeedEvent(Now) { Notice = new Notice(note.Text, report.Run.Id) });
            }
        }

        return report.Published(Now);
    }

    private void Move(string coordinator, Func<Position, Position> change) =>
        coordinators[coordinator] = coordinators[coordinator] with { Position = change(PositionOf(coordinator)) };

    private RegionState RegionState(string region) => regions.GetValueOrDefault(region) ?? new();

    private void Raise(Alert alert) => alerts.TryAdd((Now.UtcDateTime.Date, alert.Kind, alert.Subject), alert with { At = Now });

    private void Send(string coordinator, FeedEvent message)
    {
        feeds.TryAdd(coordinator, []);
        feeds[coordinator].Add(message);
    }
}
