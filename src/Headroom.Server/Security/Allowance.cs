using System.Diagnostics;

namespace Headroom.Server;

/// <summary>A token bucket: it fills at a rate, and holds up to some seconds' worth.</summary>
internal sealed class Allowance(int perSecond, int savedSeconds = 1)
{
    private readonly Lock gate = new();
    private readonly double capacity = (double)perSecond * savedSeconds;
    private double spent;
    private long countedAt = Stopwatch.GetTimestamp();

    public bool IsSpent => !TrySpend(0);

    public bool TrySpend() => TrySpend(1);

    /// <summary>Spends only if a whole call is left.</summary>
    private bool TrySpend(int calls)
    {
        lock (gate)
        {
            var now = Stopwatch.GetTimestamp();
            spent = Math.Max(0, spent - (Stopwatch.GetElapsedTime(countedAt, now).TotalSeconds * perSecond));
            countedAt = now;
            if (spent + 1 > capacity)
            {
                return false;
            }

            spent += calls;
            return true;
        }
    }
}
