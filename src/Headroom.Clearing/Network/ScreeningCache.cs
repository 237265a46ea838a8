using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace Headroom.Clearing;

/// <summary>
/// What earlier runs in this process learned about a grid's single outages. It saves work and decides nothing: a run without it gives the
/// same answer to the last bit. Runs may share one at the same time, so its entries are only ever replaced whole.
/// </summary>
internal sealed class ScreeningCache
{
    /// <summary>The grids used least recently are forgotten beyond so many branches in all, at about a kilobyte each.</summary>
    private const int MostBranches = 200_000;

    private static readonly List<ScreeningCache> Recent = [];

    private readonly string key;

    private ScreeningCache(string key, int branches)
    {
        this.key = key;
        FactorBounds = new OutageFactorBound?[branches];
    }

    /// <summary>By branch: the share that it carries of a transfer between its own ends.</summary>
    public double[]? OwnShares { get; set; }

    /// <summary>By branch: the MW that its outage is taken to move. New exposures are measured against these.</summary>
    public double[]? Sizes { get; set; }

    /// <summary>By branch.</summary>
    public OutageFactorBound?[] FactorBounds { get; }

    /// <param name="lost">The branches that can be lost alone.</param>
    public static ScreeningCache Of(Grid grid, double[] susceptances, int[] lost)
    {
        int[] shape = [grid.Buses.Length, grid.Branches.Length, grid.Slacks.Length, .. grid.From, .. grid.To, .. grid.Slacks, .. lost];
        var key = Digest(shape) + Digest(susceptances);
        lock (Recent)
        {
            var cache = Recent.Find(known => known.key == key) ?? new ScreeningCache(key, grid.Branches.Length);
            Recent.Remove(cache);
            for (var held = Recent.Sum(known => known.Weight); Recent.Count > 0 && held + cache.Weight > MostBranches; Recent.RemoveAt(0))
            {
                held -= Recent[0].Weight;
            }

            Recent.Add(cache);
            return cache;
        }
    }

    public static void Forget()
    {
        lock (Recent)
        {
            Recent.Clear();
        }
    }

    // A floor keeps the list short.
    private int Weight => Math.Max(FactorBounds.Length, 1_000);

    private static string Digest<T>(T[] values)
        where T : struct => Convert.ToHexString(SHA256.HashData(MemoryMarshal.AsBytes(values.AsSpan())));
}
