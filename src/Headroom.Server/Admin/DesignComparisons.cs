using Headroom.Clearing;
using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;
using Headroom.Settlement;
using Microsoft.Extensions.Caching.Memory;

namespace Headroom.Server;

/// <summary>
/// Clears a past day-ahead run under every design, as <c>headroom compare</c> does. One comparison runs at a time, on one thread and
/// outside the queue of solves, so that it takes no slot from a market.
/// </summary>
public sealed class DesignComparisons(RunDirectory runs, RunArchive archive, IHostApplicationLifetime host) : IDisposable
{
    private static readonly TimeSpan EachDesign = TimeSpan.FromMinutes(2);

    private readonly MemoryCache known = new(new MemoryCacheOptions());
    private readonly SemaphoreSlim turn = new(1);
    private readonly Lock guard = new();

    /// <summary>Starts the comparison unless it is under way.</summary>
    /// <returns>Null if it has not finished after <paramref name="wait"/>.</returns>
    public async Task<IReadOnlyList<DesignSummary>?> FindAsync(string market, string run, TimeSpan wait)
    {
        if (await runs.ReportAsync(market, run) is not { Run.Timeframe: Timeframe.DayAhead, CaseSha256: not null })
        {
            throw new RefusalException(Refusal.WrongState, "Designs are compared on a day-ahead run whose gate has closed.");
        }

        Task<List<DesignSummary>> work;
        lock (guard)
        {
            if (!known.TryGetValue((market, run), out work!) || work.IsFaulted)
            {
                work = known.Set((market, run), Task.Run(() => CompareAsync(market, run)), TimeSpan.FromHours(6));
            }
        }

        return await Task.WhenAny(work, Task.Delay(wait)) == work ? await work : null;
    }

    public void Dispose() => known.Dispose();

    private async Task<List<DesignSummary>> CompareAsync(string market, string run)
    {
        await turn.WaitAsync(host.ApplicationStopping);
        try
        {
            var sealedRun = (await archive.FindSealedAsync(market, run))!;
            var options = new ClearingOptions { Gap = sealedRun.Solver.Gap, TimeLimit = EachDesign, Threads = 1 };
            var results = await Task.Factory.StartNew(
                () => MarketClearing.ClearEachDesign(sealedRun.Case, options, host.ApplicationStopping),
                host.ApplicationStopping,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default);
            return
            [
                .. from result in results
                   let ruled = sealedRun.Case with { Rules = result.Rules }
                   select DesignSummary.Of(ruled, DayAheadSettlement.Settle(ruled, result)),
            ];
        }
        finally
        {
            turn.Release();
        }
    }
}
