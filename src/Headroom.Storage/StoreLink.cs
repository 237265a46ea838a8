using System.Diagnostics;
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
    private long answeredAt = Stopwatch.GetTimestamp();

    public string Store => store;

    public bool IsLost => lost.IsCancellationRequested;

    /// <summary>How long ago a call or a probe last got through.</summary>
    public TimeSpan Silence => Stopwatch.GetElapsedTime(Volatile.Read(ref answeredAt));

    public void MarkLost() => lost.Cancel();

    public void MarkReached()
    {
        Volatile.Write(ref answeredAt, Stopwatch.GetTimestamp());
        lost = IsLost ? new() : lost;
    }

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
            var answer = await call(abandoned).WaitAsync(abandoned);
            Volatile.Write(ref answeredAt, Stopwatch.GetTimestamp());
            return answer;
        }
        catch (OperationCanceledException) when (abandoned.IsCancellationRequested)
        {
            throw CutOff();
        }
    }

    private StoreException CutOff() => new($"This silo is cut off from {store}.");
}
