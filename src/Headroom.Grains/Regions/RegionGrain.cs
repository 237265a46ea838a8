namespace Headroom.Grains;

[GrainType("region")]
internal sealed class RegionGrain([PersistentState("region")] IPersistentState<RegionState> store) : MarketScopedGrain, IRegionGrain
{
    private RegionState State => store.State;

    public Task EnterAsync(Timed<RequirementSet> entries) => SaveAsync(store, State.Enter(LocalId, entries));

    public Task RemoveAsync(string id) => SaveAsync(store, State.Without(id));

    public Task<RegionState> GetAsync() => Task.FromResult(State);

    public Task RecordAsync(Procurement procurement, DateTimeOffset forgetBefore) =>
        SaveAsync(store, State.Record(procurement, forgetBefore));
}
