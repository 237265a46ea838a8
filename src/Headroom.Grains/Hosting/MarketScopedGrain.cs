namespace Headroom.Grains;

/// <summary>A grain whose key is <c>market</c> or <c>market/id</c>, and whose state is an immutable record.</summary>
internal abstract class MarketScopedGrain : Grain
{
    protected string MarketId => this.GetPrimaryKeyString().Split('/', 2)[0];

    protected string LocalId => this.GetPrimaryKeyString().Split('/', 2)[^1];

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
            store.State = next;
            await store.WriteStateAsync();
        }
        catch
        {
            store.State = before;
            DeactivateOnIdle();
            throw;
        }
    }
}
