namespace Headroom.Operations;

public sealed partial class InMemoryMarket
{
    private readonly HashSet<string> lockedOut = [];
    private readonly List<PriceCorrection> corrections = [];
    private readonly SortedDictionary<string, ReserveCheck> checks = new(StringComparer.Ordinal);

    public void PutNetwork(Timed<Network> network, int periods = 1) => Change(State.PutNetwork(network, periods, Now));

    public void PutRegions(Timed<IReadOnlyList<Region>> listed, int periods = 1) => Change(Register.With(listed, periods));

    public void PutRequirements(Timed<RequirementSet> entries, int periods = 1)
    {
        Register.Check(entries.Value, periods);
        foreach (var region in Register.RegionIds())
        {
            regions[region] = RegionState(region).Enter(region, entries);
        }
    }

    public void PutCoordinators(params IReadOnlyList<Coordinator> listed)
    {
        Change(Register.With(listed));
        SendPortfolios(listed.Select(coordinator => coordinator.Id));
    }

    public void PutResources(params IReadOnlyList<Registration> listed)
    {
        Change(Register.With(listed));
        SendRegistrations(listed.Select(resource => resource.Id));
        SendPortfolios(Register.Registered(listed.Select(resource => resource.Id)).Select(one => one.Registration.Coordinator));
    }

    public void ChangeRegister(RegisterChange change, bool withdraw = false)
    {
        Change(State.ChangeRegister(change, withdraw, Settled));
        SendRegistrations(change.Resource is { } resource ? [resource] : []);
        SendPortfolios(Register.Coordinators.Select(coordinator => coordinator.Id));
    }

    public void PutReferences(IReadOnlyDictionary<string, ReferenceOffer> references, params IReadOnlyList<string> withdrawn) =>
        Change(Register.With(new ReferenceChange(references, withdrawn)));

    public void Configure(MarketSettings settings) => Change(State.Configure(settings, Settled, Now));

    public void AmendRulebook(Rulebook rulebook) => Change(State.Amend(rulebook, Now));

    public void Suspend(bool suspended) => Change(Register.Suspend(suspended));

    public void AddOrder(StaffOrder order) => State = State with { Orders = State.ChangeOrders([order], [], Now) };

    public void RemoveOrder(string id) => State = State with { Orders = State.ChangeOrders([], [id], Now) };

    public void OpenRun(Run run) => CatchUp(State.OpenRun(run, reports.GetValueOrDefault(run.Id), Settled, Now));

    public void CloseRun(string runId) => CatchUp(State.CloseRun(runId, Now));

    public void CancelRun(string runId) => CatchUp(State.CancelRun(runId));

    public void CallDeviationMarket(string sessionId)
    {
        var report = reports.GetValueOrDefault(sessionId)
            ?? throw new RefusalException(Refusal.WrongState, $"Run '{sessionId}' has not closed.");
        Make(DeviationCall.ByStaff(State, report, Now));
    }

    /// <summary>Solves a held run again, without some submissions.</summary>
    public void RetryRun(string runId, params IReadOnlyList<SubmissionId> leftOut)
    {
        reports[runId] = reports.GetValueOrDefault(runId) is { State: RunState.Held } held
            ? held.Retried(leftOut)
            : throw new RefusalException(Refusal.WrongState, $"Run '{runId}' is not held.");
        CatchUp();
    }

    /// <summary>Stands for the end of a coordinator's last key.</summary>
    public void LockOut(string coordinator) => lockedOut.Add(coordinator);

    public void ExcludeFromBill(DateOnly day, BillExclusions excluded)
    {
        excluded.Validate(ReadDay(day));
        exclusions[day] = excluded;
        RequestBill(day, BillReasons.Exclusions, atOnce: false);
    }

    public void RequestBill(DateOnly day, string reason, bool atOnce = true) => CatchUp(State.RequestBill(day, reason, atOnce, Now));

    public void CorrectPrice(PriceCorrection correction)
    {
        corrections.Add(correction);
        RequestBill(Register.DayOf(correction.Start), BillReasons.CorrectedPrices, atOnce: false);
    }

    public void RecordCheck(RecordedCheck recorded)
    {
        recorded.Validate(Register);
        checks[recorded.Id] = recorded.Check;
        foreach (var day in Register.DaysOf(recorded.Check.Start, recorded.Check.End < Now ? recorded.Check.End : Now))
        {
            RequestBill(day, BillReasons.ReserveCheck, atOnce: false);
        }
    }

    private void Change(MarketRegister register)
    {
        State = State with { Register = register };
        CatchUp();
    }

    private void SendRegistrations(IEnumerable<string> ids)
    {
        foreach (var listed in Register.Registered(ids))
        {
            var id = listed.Registration.Id;
            resources[id] = (resources.GetValueOrDefault(id) ?? new()).Register(listed, State.Calendar.Seals, Now);
        }
    }

    private void SendPortfolios(IEnumerable<string> owners)
    {
        foreach (var portfolio in Register.Portfolios(owners))
        {
            var id = portfolio.Coordinator.Id;
            coordinators[id] = (coordinators.GetValueOrDefault(id) ?? new()).Register(portfolio, State.Calendar.Seals, Now);
        }
    }
}
