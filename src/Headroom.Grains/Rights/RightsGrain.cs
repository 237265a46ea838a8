using Microsoft.Extensions.Logging;

namespace Headroom.Grains;

[GrainType("rights")]
internal sealed class RightsGrain(
    [PersistentState("rights")] IPersistentState<RightsRegister> store,
    RightsArchive archive,
    RightsSealer sealer,
    RightsPublisher publisher,
    SolverSetup setup,
    MarketClock clock,
    ILogger<RightsGrain> log)
    : MarketScopedGrain, IRightsGrain
{
    /// <summary>
    /// An auction can take minutes, so it is solved apart from the grain's calls. One that a crash cuts short begins again.
    /// </summary>
    private Solve? solve;

    private RightsRegister State => store.State;

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken)
    {
        StopSolving();
        return Task.CompletedTask;
    }

    public async Task WakeAsync()
    {
        try
        {
            await CatchUpAsync();
        }
        catch (Exception error)
        {
            log.WillRetry($"A rights auction in {MarketId}", error);
        }
    }

    public Task<RightsRegister> GetAsync() => Task.FromResult(Stored(store));

    public async Task<RightsRegister> CatchUpAsync()
    {
        var (now, _, jump) = clock.Read();
        if (State.CloseDue(now).NextToClear() is null && !(State.NextGate() <= now))
        {
            StopSolving();
        }
        else if (jump is null && await RegisterAsync() is { Suspended: false } market)
        {
            await SaveAsync(store, State.CloseDue(now));
            if (State.NextToClear() is { } auction)
            {
                await ClearAsync(market, auction);
            }
        }

        foreach (var issue in State.Issues.Where(issue => issue.UnannouncedFrom is not null))
        {
            await publisher.AnnounceAsync(MarketId, await RegisterAsync(), issue);
            await SaveAsync(store, State.Announced(issue));
        }

        return State;
    }

    public async Task OpenAsync(string id, RightsOffering offering) =>
        await ChangeAsync(State.Open(id, offering, await RegisterAsync(), clock.Now));

    public Task CloseAsync(string id) => ChangeAsync(State.Close(id));

    public Task CancelAsync(string id) => ChangeAsync(State.Cancel(id));

    public async Task RetryAsync(string id, string[] leftOut) => await ChangeAsync(State.Retry(id, leftOut, await RegisterAsync()));

    public async Task AllotAsync(string id, RightsAllotment allotment)
    {
        if (State.Find(id) is { } known)
        {
            allotment.RequireSame(new RightsGrant(known, await archive.ReadRightsAsync(MarketId, known)));
            return;
        }

        var market = await RegisterAsync();
        var holdings = await archive.ReadHoldingsAsync(MarketId, State, allotment.Term.FirstDay, allotment.Term.LastDay);
        var next = State.Allot(await Task.Run(() => allotment.Check(id, market, holdings, clock.Now)));
        await archive.PutAllotmentAsync(MarketId, id, allotment.Issued(id));
        await ChangeAsync(next);
    }

    public async Task EndAsync(string id, DateOnly lastDay)
    {
        var term = State.Get(id).Term;
        await ChangeAsync(State.End(id, lastDay, await archive.ReadHoldingsAsync(MarketId, State, term.FirstDay, term.LastDay)));
    }

    private Task<MarketRegister> RegisterAsync() => GrainFactory.Market(MarketId).GetRegisterAsync();

    private async Task ChangeAsync(RightsRegister next)
    {
        await SaveAsync(store, next);
        await CatchUpAsync();
    }

    /// <summary>Seals the auction and begins its solve, or takes up the solve once it has ended.</summary>
    private async Task ClearAsync(MarketRegister market, RightsIssue auction)
    {
        if (solve?.Revision != auction.Revision)
        {
            StopSolving();
            var cleared = (await sealer.SealAsync(MarketId, market, State, auction)).Without(auction.LeftOut);
            solve = Begin(auction, cleared, market.Settings!.Solver, await archive.FindResultAsync(MarketId, auction.Id));
        }

        if (solve is { Outcome.IsCompleted: true } ended)
        {
            // If what follows fails, the next wake begins again from the archive.
            solve = null;
            var (result, findings) = await ended.Outcome;
            if (result is not null)
            {
                await archive.AddResultAsync(MarketId, auction, ended.Sealed, result);
            }

            await SaveAsync(store, State.Cleared(auction.Id, findings));
        }
    }

    /// <param name="stored">The result that an earlier activation reached, if one did.</param>
    private Solve Begin(RightsIssue auction, SealedRights cleared, SolverSettings settings, RightsResult? stored)
    {
        var stop = new CancellationTokenSource();
        var token = stop.Token;
        var self = this.AsReference<IRightsGrain>();
        var outcome = Task.Factory.StartNew(
            () => stored is null ? cleared.Solve(auction, settings, setup, token) : (stored, []),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);
        outcome.ContinueWith(_ => self.WakeAsync(), token, TaskContinuationOptions.None, TaskScheduler.Default).Unwrap().Ignore();
        return new Solve(auction.Revision, cleared, outcome, stop);
    }

    private void StopSolving()
    {
        solve?.Stop.Cancel();
        solve?.Outcome.Ignore();
        solve = null;
    }

    private sealed record Solve(
        long Revision,
        SealedRights Sealed,
        Task<(RightsResult? Result, IReadOnlyList<string> Findings)> Outcome,
        CancellationTokenSource Stop);
}
