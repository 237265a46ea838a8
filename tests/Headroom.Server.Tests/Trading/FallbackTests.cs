using Headroom.Clearing;
using Headroom.Market;
using Headroom.Operations;
using static Headroom.Server.Tests.SmallMarket;

namespace Headroom.Server.Tests;

public sealed class FallbackTests
{
    [Fact]
    public async Task Real_time_falls_back_in_order_and_says_so()
    {
        await using var market = await StartAsync(Engine((name, solver, result) =>
            name == RealTime(0) ? result with { Status = ClearingStatus.TimeLimit }
            : name == RealTime(0.5) && solver == SolverKind.Highs ? result with { Cost = result.Cost + 1_000 }
            : name == RealTime(1) || name == RealTime(1.5) ? throw new InvalidOperationException("out of order")
            : result));
        await market.StandAsync();

        await market.AdvanceToAsync(Hour(24));

        var dispatches = (await market.North.EventsAsync()).Select(one => one.Dispatch).OfType<V1.Dispatch>().ToList();
        Assert.Equal(
            [
                V1.Fallback.BestFound,
                V1.Fallback.OtherSolver,
                V1.Fallback.AdvisoryDispatch,
                V1.Fallback.AdvisoryDispatch,
                V1.Fallback.Unspecified,
            ],
            dispatches.Take(5).Select(dispatch => dispatch.Fallback));
        Assert.Equal(Enumerable.Repeat(100.0, 48), dispatches.Select(dispatch => Math.Round(dispatch.Instructions[0].Target.EnergyMw, 6)));
        Assert.Contains("failed the audit", (await market.Staff.GetRunAsync(RealTime(0.5))).Findings[0], StringComparison.Ordinal);
        Assert.Contains("out of order", (await market.Staff.GetRunAsync(RealTime(1))).Findings[0], StringComparison.Ordinal);
        Assert.Equal(48_720, (await market.BillAsync()).Statements["north"].Values.Sum());
    }

    [Fact]
    public async Task A_day_ahead_result_that_fails_the_audit_is_held_until_staff_retry_it()
    {
        var wrongBy = 1_000;
        await using var market =
            await StartAsync(Engine((_, _, result) => result with { Cost = result.Cost + Volatile.Read(ref wrongBy) }));
        await market.StandAsync();

        await market.AdvanceToAsync(Hour(-14));

        Assert.Equal(RunState.Held, (await market.Staff.GetRunAsync(DayAhead)).State);
        Assert.Contains("held for staff", (await market.North.FollowAsync().FirstAsync()).Notice.Text, StringComparison.Ordinal);
        Volatile.Write(ref wrongBy, 0);
        await market.Staff.DecideAsync(DayAhead, Decision.Retry, "The engine is mended");
        Assert.Equal(
            (RunState.Settled, 2), await market.Staff.WaitForRunAsync(DayAhead) is var report ? (report.State, report.Attempt) : default);
        Assert.Equal(DayAhead, (await market.North.EventsAsync())[1].Awards.Run.RunId);
    }

    /// <summary>The real engine, with each result passed through a fault that knows the run and the solver.</summary>
    private static SolverSetup Engine(Func<string, SolverKind, MarketResult, MarketResult> fault) => new()
    {
        RulebookTimeLimits = false,
        Clear = (market, options, stop) => fault(market.Name!.Split(' ')[^1], options.Solver, MarketClearing.Clear(market, options, stop)),
    };
}
