using System.Diagnostics.CodeAnalysis;

namespace Headroom.Storage;

/// <summary>
/// This process's way to one remote store. While it is marked as lost every call fails at once, those under way included, where each
/// would otherwise hold its grain until a time-out.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "A token source with no timer holds nothing to release.")]
public sealed class StoreLink(string store)
{
    private volatile CancellationTokenSource lost = new();

    public string Store => store;

    public bool IsLost => lost.IsCancellationRequested;

    public void MarkLost() => lost.Cancel();

    public void MarkRestored() => lost = IsLost ? new() : lost;

    public void ThrowIfLost()
    {
        if (IsLost)
        {
            throw CutOff();
        }
    }

    /// <param name="call">Its token says that no one waits for it any longer.</param>
    public async Task<T> CallAsync<T>(Func<CancellationToken, Task<T>> call)
    {
        var abandoned = lost.Token;
        try
        {
            abandoned.ThrowIfCancellationRequested();
            return await call(abandoned).WaitAsync(abandoned);
        }
        catch (OperationCanceledException) when (abandoned.IsCancellationRequested)
        {
            throw CutOff();
        }
    }

    private StoreException CutOff() => new($"This silo is cut off from {store}.");
}
