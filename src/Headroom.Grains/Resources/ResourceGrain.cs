namespace Headroom.Grains;

[GrainType("resource")]
internal sealed class ResourceGrain([PersistentState("resource")] IPersistentState<ResourceState> store, MarketClock clock)
    : MarketScopedGrain, IResourceGrain
{
    /// <summary>Coordinator → the latest epoch in which its credit check has counted the offers here.</summary>
    private readonly Dictionary<string, long> countedIn = [];

    private ResourceState State => store.State;

    public Task RegisterAsync(RegisteredResource listed, Seal[] closed) =>
        SaveAsync(store, State.Register(listed, closed, clock.Now));

    public async Task<bool> CheckAsync(OfferChange change) => ReferenceEquals((await ApplyAsync(change)).Next, State);

    public async Task<Receipt> SubmitAsync(OfferChange change) => await SubmitAsync(change, epoch: null)
        ?? throw new RefusalException(Refusal.Unavailable, "A credit check has just come to apply to you. Send this again.");

    public Task<Receipt?> SubmitCheckedAsync(OfferChange change, long epoch) => SubmitAsync(change, epoch);

    public Task<OfferedResource?> CountOffersAsync(string coordinator, DateOnly today, long? epoch)
    {
        if (epoch > countedIn.GetValueOrDefault(coordinator))
        {
            countedIn[coordinator] = epoch.Value;
        }

        return Task.FromResult(OfferedResource.Of(State, coordinator, today));
    }

    public Task<Submission<Resource>?> FindOfferAsync(string coordinator, string run) =>
        Task.FromResult(Known().FindOffer(coordinator, LocalId, run));

    public Task<bool> HasOfferAsync(DateTimeOffset start, DateTimeOffset end) =>
        Task.FromResult(State.Offers.Entries.Any(sent => sent.Run?.Throughout(sent).Overlaps(start, end) != false));

    public Task SetOutageAsync(string coordinator, string id, ResourceOutage? outage, DateOnly today)
    {
        Known().OwnedBy(coordinator, LocalId, today);
        return SaveAsync(store, State.SetOutage(id, outage));
    }

    public Task<ResourceOutage[]> ListOutagesAsync(string? coordinator, DateOnly today)
    {
        if (coordinator is not null)
        {
            Known().OwnedBy(coordinator, LocalId, today);
        }

        return Task.FromResult(State.Outages.OrderBy(outage => outage.Start).ToArray());
    }

    public async Task<ResourceHandover?> SealAsync(SealOrder order)
    {
        // A seal that is stored is not written again, so each try at a gate keeps what the last one got done.
        var next = State.Sealed(order, clock.Now);
        await SaveAsync(store, State.Offers.IsSealed(order.Run) ? State : next);
        return next.HandOver(order.Run, order.EvenWithoutOffer);
    }

    public Task AwardAsync(Timed<ResourceSchedule> schedule) => SaveAsync(store, State.Awarded(schedule));

    private async Task<Receipt?> SubmitAsync(OfferChange change, long? epoch)
    {
        var (next, receipt) = await ApplyAsync(change);
        if (!ReferenceEquals(next, State) && countedIn.GetValueOrDefault(change.Coordinator) != (epoch ?? 0))
        {
            return null;
        }

        await SaveAsync(store, next);
        return receipt;
    }

    private async ValueTask<(ResourceState Next, Receipt Receipt)> ApplyAsync(OfferChange change)
    {
        Known().OwnedBy(change.Coordinator, LocalId, change.Terms.Day);
        var now = clock.Now;
        if (State.Offers.Shut(change.Request, change.Terms.Run, now) is { } shut)
        {
            await SaveAsync(store, State with { Offers = shut });
        }

        return State.Submit(change, now);
    }

    /// <summary>A caller may name any id, so a grain that no registration has reached does not linger.</summary>
    private ResourceState Known()
    {
        if (State.Registration is null)
        {
            DeactivateOnIdle();
        }

        return State;
    }
}
