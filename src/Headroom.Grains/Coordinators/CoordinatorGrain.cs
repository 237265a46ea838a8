namespace Headroom.Grains;

[GrainType("coordinator")]
internal sealed class CoordinatorGrain([PersistentState("coordinator")] IPersistentState<CoordinatorState> store, MarketClock clock)
    : MarketScopedGrain, ICoordinatorGrain
{
    private CoordinatorState State => store.State;

    private CoordinatorState Registered => State.Portfolio is null
        ? throw new RefusalException(Refusal.NotFound, $"No coordinator '{LocalId}' is registered in market '{MarketId}'.")
        : State;

    public Task RegisterAsync(Portfolio portfolio, Seal[] closed) => SaveAsync(store, State.Register(portfolio, closed, clock.Now));

    public Task<Portfolio> GetPortfolioAsync() => Task.FromResult(Registered.Portfolio!);

    public async Task<Receipt> SubmitDemandAsync(ClientRequest request, Run? run, DemandSchedule schedule)
    {
        var now = clock.Now;
        if (Registered.Demand.Shut(request, run, now) is { } shut)
        {
            await SaveAsync(store, State with { Demand = shut });
        }

        await SaveAsync(store, State.Submit(request, run, schedule, now));
        return State.Demand.Recall(request)!;
    }

    public Task<Submission<DemandSchedule>?> FindDemandAsync(string run) => Task.FromResult(State.Demand.Find(run));

    public Task ReportAsync(Telemetry[] readings) => SaveAsync(store, Registered.Report(readings, clock.Now));

    public async Task<long> NextSequenceAsync()
    {
        await SaveAsync(store, State with { Sequence = State.Sequence + 1 });
        return State.Sequence;
    }

    public async Task<CoordinatorHandover> SealAsync(SealOrder order)
    {
        await SaveAsync(store, State.Sealed(order, clock.Now));
        return State.HandOver(LocalId, order.Run);
    }
}
