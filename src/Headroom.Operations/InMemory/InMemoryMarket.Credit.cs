namespace Headroom.Operations;

public sealed partial class InMemoryMarket
{
    private readonly Dictionary<string, CreditRecord> creditRecords = [];

    public AccountBook AccountBook { get; private set; } = new([]);

    /// <summary>Makes an entry in a coordinator's account: staff's, or its own dispute.</summary>
    public BookedEntry Enter(string coordinator, AccountEntry entry)
    {
        if (AccountBook.Recall(coordinator, entry) is { } known)
        {
            return known;
        }

        var booking = new EntryBooking(AccountBook, coordinator, entry, Register, Now);
        var booked = booking.Book(new EntryFacts
        {
            Credit = booking.NeedsCredit ? ReadCredit(coordinator) : null,
            Charges = booking.SharedOver is var (first, last) ? ChargesOf(first, last) : null,
            Statements =
                [.. ReadBooks(entry.Day ?? default).SelectMany(one => one.Statements()).Where(one => one.Coordinator == coordinator)],
        });
        AccountBook = AccountBook.With(booked);
        if (booked.ToPosting(ReadBooks(booked.Day)) is { } posting)
        {
            Post(posting);
        }

        Send(coordinator, new FeedEvent(Now) { Notice = booked.ToNotice() });
        RaiseIfAny(booked.ToAlert());
        WatchCredit(coordinator);
        return booked;
    }

    public CreditReport ReadCredit(string coordinator) =>
        ExposureOf(coordinator).Report(OffersOf(coordinator), SchedulesOf(Coordinator(coordinator)), ReadInvoices(coordinator));

    /// <summary>Counts something that is kept elsewhere towards a coordinator's exposure.</summary>
    /// <param name="check">It is a submission, and is refused if the coordinator's credit cannot bear it.</param>
    public void Pledge(string coordinator, Pledge pledge, bool check)
    {
        var record = creditRecords.GetValueOrDefault(coordinator, new()).With(pledge, new CreditCalendar(State, Now));
        RequireCredit(coordinator, now => check ? new Exposure(now.Inputs with { Record = record }).Committed - now.Committed : 0);
        creditRecords[coordinator] = record;
    }

    private static OpenBids SchedulesOf(CoordinatorState state) => OpenBids.Of(state.Demand, state.Portfolio!.Coordinator.Loads);

    /// <param name="added">What a submission would add to the exposure as it stands.</param>
    private void RequireCredit(string coordinator, Func<Exposure, decimal> added)
    {
        if (!AccountBook.Accounts.Of(coordinator).Checked)
        {
            return;
        }

        var exposure = ExposureOf(coordinator);
        var bids = OffersOf(coordinator).Select(one => one.Value.Offers).Append(SchedulesOf(coordinators[coordinator]));
        var check = new CreditCheck(exposure.Inputs, exposure.Committed + bids.Sum(exposure.Of));
        var dollars = added(exposure);
        if (!check.Allows(dollars))
        {
            Raise(check.RefusalAlert());
            throw check.Refuse(dollars);
        }

        RaiseIfAny((check with { Exposure = check.Exposure + dollars }).LimitAlert());
    }

    private void WatchCredit(string coordinator) => RequireCredit(coordinator, _ => 0);

    private void RequireCredit(string resource, OfferChange change) => RequireCredit(change.Coordinator, exposure =>
    {
        var offered = OfferedResource.Of(resources[resource], change.Coordinator, Register.DayOf(Now))!;
        return change.Offer is null ? 0 : exposure.Of(offered.With(change, Now).Offers) - exposure.Of(offered.Offers);
    });

    private void RequireCredit(string coordinator, CoordinatorState next) =>
        RequireCredit(coordinator, exposure => exposure.Of(SchedulesOf(next)) - exposure.Of(SchedulesOf(coordinators[coordinator])));

    /// <param name="before">The terms that it replaces, if any.</param>
    private void RequireCredit(string coordinator, Trade? before, Trade trade) => RequireCredit(coordinator, exposure =>
        new Exposure(exposure.Inputs with { Trades = [.. exposure.Inputs.Trades.Where(other => other != before), trade] }).Committed
        - exposure.Committed);

    /// <summary>Takes each checked coordinator's stakes in a run as its position.</summary>
    /// <returns>Those whose financial bids must be left out.</returns>
    private List<string> CheckCreditAtGate(SealedRun sealedRun)
    {
        var checkedIds = AccountBook.Accounts.Where(account => account.Checked && CreditInRun.HasGateCheck(sealedRun.Run)).ToList();
        var stakes = checkedIds.Count == 0 ? [] : RunPosition.StakesIn(sealedRun, result: null, Register);
        foreach (var id in checkedIds)
        {
            creditRecords[id] = ExposureOf(id).AtGate(sealedRun.Run, stakes.GetValueOrDefault(id, []));
        }

        return checkedIds.FindAll(id => creditRecords[id].Find(sealedRun.Run)?.OverLimit == true);
    }

    private void RecordPositions(SealedRun sealedRun, MarketResult result)
    {
        var calendar = new CreditCalendar(State, Now);
        foreach (var (id, stakes) in CreditInRun.Cleared(sealedRun, result, Register, AccountBook.Accounts))
        {
            creditRecords[id] = creditRecords.GetValueOrDefault(id, new()).With(sealedRun.Run, stakes, calendar);
            WatchCredit(id);
        }
    }

    private Exposure ExposureOf(string coordinator) => new(new ExposureInputs(
        coordinator,
        new CreditCalendar(State, Now),
        AccountBook.Accounts.Of(coordinator),
        creditRecords.GetValueOrDefault(coordinator, new()),
        ChargesOf(coordinator),
        [.. trades.Values.Select(status => status.StatedBy(coordinator)).OfType<Trade>()]));

    private IEnumerable<KeyValuePair<string, OfferedResource>> OffersOf(string coordinator) =>
        from id in Coordinator(coordinator).Portfolio!.Resources
        let offered = OfferedResource.Of(resources[id], coordinator, Register.DayOf(Now))
        where offered is not null
        select KeyValuePair.Create(id, offered);

    private void RaiseIfAny(Alert? alert)
    {
        if (alert is not null)
        {
            Raise(alert);
        }
    }
}
