using Microsoft.Extensions.Hosting;
using Orleans.Concurrency;

namespace Headroom.Grains;

/// <summary>Solves one run. It has no state: if its silo is lost, the interval asks again and the solve starts over elsewhere.</summary>
[Alias("solver-grain")]
public interface ISolverGrain : IGrainWithStringKey
{
    /// <summary>Starts the solve if need be. Null after a few seconds means that it is still going: ask again.</summary>
    [Alias("solve")]
    Task<SolveOutcome?> SolveAsync(SubmissionId[] excluded);
}

[GrainType("solver")]
[Reentrant]
internal sealed class SolverGrain(RunArchive archive, SolveQueue queue, SolverSetup setup, IHostApplicationLifetime host)
    : MarketScopedGrain, ISolverGrain
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(5);

    private Task<SolveOutcome>? solving;

    public async Task<SolveOutcome?> SolveAsync(SubmissionId[] excluded)
    {
        var marketId = MarketId;
        var run = LocalId;
        var solve = solving ??= Task.Run(() => SolveAsync(marketId, run, excluded));
        await ((Task)solve).WaitAsync(LongestWait)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        if (!solve.IsCompleted)
        {
            return null;
        }

        solving = null;
        DeactivateOnIdle();
        return await solve;
    }

    private async Task<SolveOutcome> SolveAsync(string marketId, string run, SubmissionId[] excluded)
    {
        if (await archive.FindResultAsync(marketId, run) is { } stored)
        {
            return SolveOutcome.Of(stored);
        }

        var sealedRun = await archive.FindSealedAsync(marketId, run) ?? throw new InvalidOperationException($"Run '{run}' is not sealed.");
        var (passed, runResult, findings) =
            await queue.RunAsync(sealedRun.Run, () => AuditedSolve.Run(sealedRun, excluded, setup, host.ApplicationStopping));
        if (runResult is not { Result: var result })
        {
            return SolveOutcome.Failed(findings);
        }

        Instrumentation.SolveTime.Record(result.Seconds, Instrumentation.Tags(marketId, sealedRun.Run));
        Instrumentation.SolveGap.Record(
            (result.Cost - result.Bound) / Math.Max(1, Math.Abs(result.Cost)), Instrumentation.Tags(marketId, sealedRun.Run));
        if (passed)
        {
            return SolveOutcome.Of(await archive.AddResultAsync(marketId, run, runResult));
        }

        await archive.PutRejectedAsync(marketId, run, runResult);
        return SolveOutcome.Failed(findings);
    }
}
