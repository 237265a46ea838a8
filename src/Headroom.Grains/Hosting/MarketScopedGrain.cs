using Microsoft.Extensions.DependencyInjection;

namespace Headroom.Grains;

/// <summary>A grain whose key is <c>market</c> or <c>market/id</c>, and whose state is an immutable record.</summary>
internal abstract class MarketScopedGrain : Grain, ILifecycleParticipant<IGrainLifecycle>
{
    /// <summary>For each state that is being written, what it was before.</summary>
    private readonly Dictionary<object, object?> superseded = [];

    private StateSerializer Serializer => ServiceProvider.GetRequiredService<StateSerializer>();

    protected string MarketId => this.GetPrimaryKeyString().Split('/', 2)[0];

    protected string LocalId => this.GetPrimaryKeyString().Split('/', 2)[^1];

    /// <summary>
    /// Callers remember a grain's silo, and forget it only when an activation fails. So after a write that needs a newer silo the next
    /// activation here fails, and the grain is placed afresh.
    /// </summary>
    public void Participate(IGrainLifecycle lifecycle) => lifecycle.Subscribe<MarketScopedGrain>(GrainLifecycleStage.First, _ =>
        Serializer.ForNewerSilos.TryRemove(this.GetGrainId(), out bool _)
            ? throw new RefusalException(Refusal.Unavailable, "This needs a silo with a newer version. Send the call again.")
            : Task.CompletedTask);

    /// <summary>For a call that interleaves with writes, and must not see one that may yet fail.</summary>
    protected T Stored<T>(IPersistentState<T> store) => superseded.TryGetValue(store, out var before) ? (T)before! : store.State;

    /// <summary>
    /// Stores the next state. A write that failed may still have landed, so this activation ends and the next one reads what is there.
    /// </summary>
    protected async Task SaveAsync<T>(IPersistentState<T> store, T next)
    {
        var before = store.State;
        if (ReferenceEquals(before, next))
        {
            return;
        }

        try
        {
            Serializer.CarryOver(this.GetGrainId(), before, next);
            superseded[store] = before;
            store.State = next;
            await store.WriteStateAsync();
        }
        catch
        {
            store.State = before;
            DeactivateOnIdle();
            throw;
        }
        finally
        {
            superseded.Remove(store);
        }
    }
}
