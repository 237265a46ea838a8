using Microsoft.Extensions.Logging;

namespace Headroom.Grains;

/// <summary>A request that was carried out, kept so that a late repeat cannot undo the bid that followed it.</summary>
internal sealed record BidRequest(string Tender, string Resource, ClientRequest Request);

/// <summary>The tenders that are open, or closed but not yet in the archive.</summary>
internal sealed record LiveTenders
{
    public IReadOnlyList<TenderRecord> Tenders { get; init; } = [];

    /// <summary>Latest first.</summary>
    public IReadOnlyList<BidRequest> Requests { get; init; } = [];

    public TenderRecord? Find(string id) => Tenders.FirstOrDefault(tender => tender.Id == id);

    public LiveTenders With(TenderRecord changed) => this with { Tenders = [.. Tenders.Where(tender => tender.Id != changed.Id), changed] };
}

[GrainType("contracts")]
internal sealed class ContractGrain(
    [PersistentState("tenders")] IPersistentState<LiveTenders> store,
    ContractBook book,
    CoordinatorFeeds feeds,
    MarketClock clock,
    ILogger<ContractGrain> log)
    : MarketScopedGrain, IContractGrain
{
    private const int RequestsPerResource = 16;

    private LiveTenders State => store.State;

    public async Task WakeAsync()
    {
        try
        {
            await CatchUpAsync();
        }
        catch (Exception error)
        {
            log.WillRetry($"Awarding a tender in {MarketId}", error);
        }
    }

    public async Task OpenTenderAsync(string id, Tender tender)
    {
        var register = await RegisterAsync();
        if (await FindAsync(id) is not { } known)
        {
            ContractChecks.Check(register, id, tender, clock.Now);
            await SaveAsync(store, State.With(new(id, tender)));
        }
        else if (StoredJson.Fingerprint(known.Tender) != StoredJson.Fingerprint(tender))
        {
            throw new RefusalException(Refusal.Conflict, $"Tender '{id}' already exists, with other terms. Cancel it and open another.");
        }

        var notice = new Notice($"Tender '{id}' takes bids until {tender.Closes:u}.");
        await feeds.SendAsync(MarketId, register.Coordinators.Select(one => one.Id), $"tender-opened/{StoredJson.Digest(id)}", notice);
    }

    public async Task CancelTenderAsync(string id)
    {
        if ((await FindAsync(id))?.State != TenderState.Cancelled)
        {
            await SaveAsync(store, State.With(await OpenAsync(id) with { State = TenderState.Cancelled }));
            await CatchUpAsync();
        }
    }

    public async Task<TenderRecord[]> ListTendersAsync()
    {
        await CatchUpAsync();
        return [.. (await book.ClosedTenders.ListAsync(MarketId)).Concat(State.Tenders).OrderBy(record => record.Tender.Closes)];
    }

    public async Task BidAsync(string tender, string coordinator, string resource, ClientRequest request, TenderBid? bid)
    {
        var register = await RegisterAsync();
        if (!register.At(clock.Now).Resources.Any(one => one.Id == resource && one.Coordinator == coordinator))
        {
            throw new RefusalException(Refusal.NotFound, $"No resource '{resource}' is registered to you.");
        }

        var earlier = State.Requests.Where(one => (one.Tender, one.Resource) == (tender, resource)).ToList();
        var repeated = earlier.Find(one => one.Request.Id == request.Id);
        if (repeated is not null && repeated.Request != request)
        {
            throw request.Reused();
        }

        // A repeat that comes after the close is known by the bid that the tender closed with.
        if (repeated is not null
            || (bid is not null && await book.ClosedTenders.FindAsync(MarketId, tender) is { } closed && closed.Bids.Contains(bid)))
        {
            return;
        }

        var record = await OpenAsync(tender);
        if (bid is not null)
        {
            ContractChecks.Check(register, record, bid, await book.ListAsync(MarketId));
        }

        var others = record.Bids.Where(one => one.Resource != resource);
        await SaveAsync(store, State.With(record with { Bids = bid is null ? [.. others] : [.. others, bid] }) with
        {
            Requests = [new(tender, resource, request), .. State.Requests.Except(earlier.Skip(RequestsPerResource - 1))],
        });
    }

    public async Task AddContractAsync(Contract contract)
    {
        await CatchUpAsync();
        var register = await RegisterAsync();
        var known = await book.ListAsync(MarketId);
        if (known.FirstOrDefault(one => one.Id == contract.Id) is not { } same)
        {
            ContractChecks.Check(register, contract, known, register.DayOf(clock.Now));
            await book.Contracts.PutAsync(MarketId, contract.Id, contract);
        }
        else if (same != contract)
        {
            throw new RefusalException(
                Refusal.Conflict, $"Contract '{contract.Id}' already exists, with other terms. End it and enter another.");
        }

        await BillAgainAsync(register, contract, contract.FirstDay);
    }

    public async Task EndContractAsync(string id, DateOnly lastDay)
    {
        await CatchUpAsync();
        var contract = await book.Contracts.FindAsync(MarketId, id)
            ?? throw new RefusalException(Refusal.NotFound, $"There is no contract '{id}'.");
        if (lastDay > contract.LastDay || lastDay < contract.FirstDay.AddDays(-1))
        {
            throw new InputException(
                "lastDay", $"{lastDay:O} must be from {contract.FirstDay.AddDays(-1):O}, which voids it, to {contract.LastDay:O}.");
        }

        // Before too: a repeat after a crash no longer knows which days were cut off.
        var register = await RegisterAsync();
        await BillAgainAsync(register, contract, lastDay.AddDays(1));
        await book.Contracts.PutAsync(MarketId, id, contract with { LastDay = lastDay });
        await BillAgainAsync(register, contract, lastDay.AddDays(1));
    }

    public async Task PutTestAsync(string id, ContractTest? test)
    {
        if (test is not null)
        {
            var register = await RegisterAsync();
            ContractChecks.Check(register, id, test, register.DayOf(clock.Now));
        }

        if ((await book.Tests.FindAsync(MarketId, id))?.Test != test)
        {
            await book.Tests.PutAsync(MarketId, id, test is null ? null : new(id, clock.Now, test));
        }
    }

    private Task<MarketRegister> RegisterAsync() => GrainFactory.Market(MarketId).GetRegisterAsync();

    private bool IsClosed(TenderRecord record) => record.State != TenderState.Open || record.Tender.Closes <= clock.Now;

    private async Task<TenderRecord?> FindAsync(string id) => State.Find(id) ?? await book.ClosedTenders.FindAsync(MarketId, id);

    private async Task<TenderRecord> OpenAsync(string id) => await FindAsync(id) switch
    {
        null => throw new RefusalException(Refusal.NotFound, $"There is no tender '{id}'."),
        { State: TenderState.Cancelled } => throw new RefusalException(Refusal.WrongState, $"Tender '{id}' was cancelled."),
        var record when IsClosed(record) =>
            throw new RefusalException(Refusal.WrongState, $"Tender '{id}' closed at {record.Tender.Closes:u}."),
        var record => record,
    };

    /// <summary>A must-run contract, or one for forward reserve, that changes for days past changes their bills.</summary>
    private Task BillAgainAsync(MarketRegister register, Contract contract, DateOnly from) => Fan.OutAsync(
        register.DaysOf(register.Rulebooks[0].Day(from).Start, clock.Now)
            .Where(day => contract.Kind is ContractKind.MustRun or ContractKind.ForwardReserve && day <= contract.LastDay),
        day => GrainFactory.Market(MarketId).RequestBillAsync(
            day, contract.Kind == ContractKind.MustRun ? BillReasons.MustRunContract : BillReasons.ForwardContract, atOnce: false));

    /// <summary>The award is stored before anything follows from it, and the tender leaves this grain only once everything has.</summary>
    private async Task CatchUpAsync()
    {
        foreach (var due in State.Tenders.Where(IsClosed).OrderBy(record => record.Tender.Closes).ToList())
        {
            var closed = due;
            if (due.State == TenderState.Open)
            {
                var register = await RegisterAsync();
                var contracts = await book.ListAsync(MarketId);
                closed = await Task.Run(() => due.Award(register, contracts));
                await SaveAsync(store, State.With(closed));
            }

            var won = closed.Bids.Where(bid => closed.Winners.Contains(bid.Resource)).Select(closed.ContractFor);
            await Fan.OutAsync(won, contract => book.Contracts.PutAsync(MarketId, contract.Id, contract));
            await book.ClosedTenders.PutAsync(MarketId, closed.Id, closed);
            await Fan.OutAsync(closed.Bids.Select(bid => bid.Coordinator).Distinct(), bidder =>
                feeds.SendAsync(MarketId, [bidder], $"tender-closed/{StoredJson.Digest(closed.Id)}", Outcome(closed.SeenBy(bidder))));
            await SaveAsync(store, new LiveTenders
            {
                Tenders = [.. State.Tenders.Where(record => record.Id != closed.Id)],
                Requests = [.. State.Requests.Where(request => request.Tender != closed.Id)],
            });
        }
    }

    private static Notice Outcome(TenderRecord seen) => new($"Tender '{seen.Id}' " + seen switch
    {
        { State: TenderState.Cancelled } => "was cancelled.",
        { State: TenderState.Failed } => "failed: its bids together fell short of the need.",
        { Winners.Count: 0 } => "was awarded to others.",
        _ => $"was awarded. You won with {string.Join(", ", seen.Winners)}.",
    });
}
