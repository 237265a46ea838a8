using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Headroom.Grains;

internal sealed record IntervalState
{
    public RunReport? Report { get; init; }
}

/// <summary>
/// Takes a run through its steps, storing each before the next. A step may be done twice, after a crash or a write that timed out, and
/// then finds and uses what it stored the first time. The steps go on between calls, so no call waits for one.
/// </summary>
[GrainType("interval")]
internal sealed class IntervalGrain(
    [PersistentState("interval")] IPersistentState<IntervalState> store,
    RunSealer sealer,
    RunPublisher publisher,
    RunArchive archive,
    CoordinatorFeeds feeds,
    StaffAlerts alerts,
    MarketClock clock,
    IHostApplicationLifetime host,
    ILogger<IntervalGrain> log) : MarketScopedGrain, IIntervalGrain
{
    /// <summary>A step that the store refuses is no outage. It is tried only this often, in case staff have mended the cause.</summary>
    private static readonly TimeSpan RefusedStepWait = TimeSpan.FromMinutes(5);

    private TaskCompletionSource rested = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private Task work = Task.CompletedTask;
    private RunReport? report;
    private bool deactivated;
    private bool missed;
    private DateTimeOffset waitUntil;

    public override async Task OnActivateAsync(CancellationToken cancellationToken) =>
        report = await archive.FindReportAsync(MarketId, LocalId) ?? await archive.ConfirmAsync(MarketId, store.State.Report);

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken)
    {
        deactivated = true;
        return Task.CompletedTask;
    }

    public Task DriveAsync(LiveRun live)
    {
        missed |= live.Missed;
        if (work.IsCompleted && clock.Now >= waitUntil)
        {
            report ??= new RunReport(live.Run, RunState.Closed) { ClosedAt = clock.Now };
            work = WorkAsync(live);
        }

        return Task.CompletedTask;
    }

    public async Task<RunReport?> GetAsync(TimeSpan wait)
    {
        if (report?.IsAtRest() != true)
        {
            await rested.Task.WaitAsync(wait, host.ApplicationStopping)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        }

        if (report?.IsFinished() == true && work.IsCompleted)
        {
            DeactivateOnIdle();
        }

        return report;
    }

    public async Task DecideAsync(Decision decision, SubmissionId[] leftOut)
    {
        if (report?.State == RunState.Held)
        {
            await work;
        }

        if (report is not { State: RunState.Held } held)
        {
            throw new RefusalException(Refusal.WrongState, $"Run '{LocalId}' is not held.");
        }

        await StoreAsync(decision switch
        {
            Decision.Retry => held.Retried(leftOut),
            Decision.Release => held.With(SolveOutcome.Of(await archive.ReleaseAsync(MarketId, LocalId))),
            _ => held with { State = RunState.Cancelled },
        });
        await GrainFactory.Market(MarketId).WakeAsync();
    }

    private async Task WorkAsync(LiveRun live)
    {
        try
        {
            if (report!.Lapsed(live, clock.Now) is var lapsed && lapsed.State != report.State)
            {
                await StoreAsync(lapsed);
            }

            while (!report.IsAtRest() && !deactivated)
            {
                using var trace = Instrumentation.Traces.StartActivity($"run {report.State}")?.SetTag("market", MarketId)
                    .SetTag("run", LocalId);
                await StoreAsync(
                    missed && report.Missed() is { State: RunState.Cancelled } cancelled ? cancelled : await StepAsync(report));
            }

            if (!deactivated && report.State != live.State)
            {
                await RestAsync(report);
            }
        }
        catch (Exception error) when (error.PermanentStoreFailure() is { } refusal)
        {
            var text = $"The store refuses a step of run {LocalId}, which is tried again every five minutes. {refusal.Message}";
            await alerts.RaiseAsync(MarketId, new Alert(AlertKinds.StoreRefusal, LocalId, text));
            waitUntil = clock.Now + RefusedStepWait;
        }
        catch (Exception error) when (!host.ApplicationStopping.IsCancellationRequested)
        {
            log.WillRetry($"Run {LocalId} of {MarketId}", error);
        }
    }

    private async Task<RunReport> StepAsync(RunReport now)
    {
        var marketId = MarketId;
        var run = now.Run;
        switch (now.State)
        {
            case RunState.Closed:
                var (sealedRun, hash) = await Task.Run(() => sealer.SealAsync(marketId, run));
                return now.Sealed(sealedRun) with { CaseSha256 = hash };
            case RunState.Sealed:
                return await GrainFactory.Solver(marketId, run.Id).SolveAsync([.. now.LeftOut ?? []]) is { } outcome
                    ? await JudgeAsync(now, outcome)
                    : now;
            case RunState.Cleared:
                await Task.Run(() => publisher.PublishAsync(marketId, run, missed));
                Instrumentation.GateToPublication.Record(
                    (clock.Now - now.ClosedAt!.Value).TotalSeconds, Instrumentation.Tags(marketId, run));
                return now.Published(clock.Now);
            default:
                await GrainFactory.TradingDay(marketId, run.Day).PostAsync(run);
                return now with { State = RunState.Settled };
        }
    }

    /// <summary>Real time cannot wait for staff: without a result of its own it takes an earlier run's advice, or is cancelled.</summary>
    private async Task<RunReport> JudgeAsync(RunReport now, SolveOutcome outcome)
    {
        if (!outcome.Cleared && await archive.FindAdviceAsync(MarketId, now.Run, outcome.Findings) is { } advice)
        {
            outcome = SolveOutcome.Of(await archive.AddResultAsync(MarketId, LocalId, advice));
        }

        if (outcome.Fallback != Fallback.None)
        {
            log.FellBack(MarketId, LocalId, outcome.Fallback);
        }

        var exported = outcome.LeftOut.Count == 0 ? null : await archive.FindCaseFileAsync(MarketId, LocalId);
        return now.With(outcome) with { CaseSha256 = exported is null ? now.CaseSha256 : RunArchive.Sha256(exported) };
    }

    /// <summary>A finished run goes to the archive and not to grain state.</summary>
    private async Task StoreAsync(RunReport next)
    {
        if (next.IsFinished())
        {
            next = await archive.AddReportAsync(MarketId, next);
        }
        else if (!ReferenceEquals(next, report))
        {
            await SaveAsync(store, new IntervalState { Report = next });
        }

        report = next;
        if (next.IsAtRest())
        {
            Instrumentation.RunsEnded.Add(1, [.. Instrumentation.Tags(MarketId, next.Run), new("state", next.State.ToString())]);
            rested.SetResult();
            rested = new(TaskCreationOptions.RunContinuationsAsynchronously);
        }
    }

    private async Task RestAsync(RunReport rest)
    {
        if (rest.State != RunState.Settled)
        {
            log.NoResult(MarketId, LocalId, rest.State);
            await alerts.RaiseAsync(MarketId, rest.ToAlert());
            var text = rest.State == RunState.Held
                ? $"Run {LocalId} has no result that passed the audit, and is held for staff."
                : $"Run {LocalId} is cancelled. The schedules of the market before it stand.";
            var register = await GrainFactory.Market(MarketId).GetRegisterAsync();
            await feeds.AnnounceAsync(MarketId, register, $"{LocalId}/{rest.State}", new Notice(text, LocalId));
        }

        try
        {
            if (rest.IsFinished() && store.RecordExists)
            {
                await store.ClearStateAsync();
            }

            await GrainFactory.Market(MarketId).RunRestsAsync(LocalId, rest.State);
        }
        finally
        {
            if (rest.IsFinished())
            {
                DeactivateOnIdle();
            }
        }
    }
}
