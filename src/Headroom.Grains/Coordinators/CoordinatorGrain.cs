namespace Headroom.Grains;

[GrainType("coordinator")]
internal sealed partial class CoordinatorGrain(
    [PersistentState("coordinator")] IPersistentState<CoordinatorState> store,
    [PersistentState("credit")] IPersistentState<CreditRecord> credit,
    CoordinatorFeeds feeds,
    InvoiceBook invoices,
    TelemetryBook telemetry,
    TradeBook trades,
    CheckedCoordinators checkedCoordinators,
    MarketClock clock)
    : MarketScopedGrain, ICoordinatorGrain
{
    private CoordinatorState State => store.State;

    private CoordinatorState Registered => State.Portfolio is null ? throw NotRegistered() : State;

    public async Task RegisterAsync(Portfolio portfolio, Seal[] closed)
    {
        await SaveAsync(store, State.Register(portfolio, closed, clock.Now));
        Desk.ForgetOffers();
    }

    public Task<Portfolio> GetPortfolioAsync() => Task.FromResult(Registered.Portfolio!);

    public async Task<Receipt> SubmitDemandAsync(ClientRequest request, SubmissionTerms terms, DemandSchedule schedule)
    {
        var now = clock.Now;
        if (Registered.Demand.Shut(request, terms.Run, now) is { } shut)
        {
            await SaveAsync(store, State with { Demand = shut });
        }

        var next = State.Submit(request, terms, schedule, now);
        Task SaveScheduleAsync() => SaveAsync(store, next);
        await (!ReferenceEquals(next, State) && await IsCheckedAsync()
            ? Desk.SubmitAsync(next.Demand, terms.Run, SaveScheduleAsync)
            : SaveScheduleAsync());
        return State.Demand.Recall(request)!;
    }

    public Task<Submission<DemandSchedule>?> FindDemandAsync(string run) => Task.FromResult(State.Demand.Find(run));

    public async Task ReportAsync(Telemetry[] readings)
    {
        var next = Registered.Report(readings, clock.Now);
        await telemetry.AddAsync(MarketId, TelemetryHistory.Sample(State.Telemetry, readings));
        await SaveAsync(store, next);
    }

    public Task<Telemetry[]> GetTelemetryAsync() => Task.FromResult(State.Telemetry.ToArray());

    public Task CountTradeAsync(DateOnly day, int change, int most, DateOnly today) =>
        SaveAsync(store, State.CountTrade(day, change, most, today));

    public async Task<long> NextSequenceAsync()
    {
        await SaveAsync(store, State with { Sequence = State.Sequence + 1 });
        return State.Sequence;
    }

    public async Task<CoordinatorHandover> SealAsync(SealOrder order)
    {
        var next = State.Sealed(order, clock.Now);
        await SaveAsync(store, State.Demand.IsSealed(order.Run) ? State : next);
        return next.HandOver(LocalId, order.Run);
    }

    public async Task ReceiveAwardsAsync(RunAwards awards, AwardTotals totals)
    {
        await feeds.SendAwardsAsync(MarketId, LocalId, awards);
        await SaveAsync(State.Position.Awarded(totals, clock.Now));
    }

    public async Task ReceiveStatementAsync(StatementSummary statement)
    {
        Desk.Changed(statement.Day);
        await feeds.SendAsync(MarketId, LocalId, statement);
        await CountAsync(statement.Day, statement.Day);
    }

    public async Task ReceiveInvoiceAsync(Invoice invoice)
    {
        await feeds.SendAsync(MarketId, invoice);
        await CountAsync(invoice.Items.Min(item => item.Day), invoice.Items.Max(item => item.Day));
    }

    public async Task<Position> GetPositionAsync()
    {
        if (Registered.Position.Uninvoiced is null)
        {
            await CountAsync(DateOnly.MinValue, DateOnly.MaxValue);
        }

        return State.Position;
    }

    /// <summary>
    /// Counts from the ledger and does not add up what arrives, since a statement may come again after its invoice. The first count takes
    /// in every day, for the statements that were issued before positions were kept.
    /// </summary>
    private async Task CountAsync(DateOnly first, DateOnly last)
    {
        if (State.Position.Uninvoiced is null)
        {
            first = DateOnly.MinValue;
            last = DateOnly.MaxValue;
        }

        await SaveAsync(State.Position.Counted(first, last, await invoices.UninvoicedAsync(new(MarketId, LocalId), first, last)));
    }

    private RefusalException NotRegistered() => new(Refusal.NotFound, $"No coordinator '{LocalId}' is registered in market '{MarketId}'.");

    private Task SaveAsync(Position next) =>
        SaveAsync(store, ReferenceEquals(next, State.Position) ? State : State with { Position = next });
}
