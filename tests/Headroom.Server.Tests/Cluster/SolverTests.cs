using System.Collections.Concurrent;
using Headroom.Market;
using Headroom.Operations;
using Microsoft.Extensions.DependencyInjection;

namespace Headroom.Server.Tests;

public sealed class SolverTests
{
    [Theory]
    [InlineData(Timeframe.DayAhead)]
    [InlineData(Timeframe.RealTime)]
    public async Task A_solve_that_does_not_end_holds_up_neither_offers_nor_another_markets_real_time(Timeframe slow)
    {
        TaskCompletionSource began = new(TaskCreationOptions.RunContinuationsAsynchronously), release = new();
        await using var server = await TestServer.StartAsync(BeforeEachSolve((market, stopping) =>
        {
            if (market.Name!.StartsWith("west", StringComparison.Ordinal) && began.TrySetResult())
            {
                release.Task.Wait(stopping);
            }
        }));
        var (west, east) = (await server.AddDrillMarketAsync("west"), await server.AddDrillMarketAsync("east"));
        var stuck = west.ClearAsync(slow);
        await began.Task.WaitAsync(Staff.Patience);

        await west.BidAsync(await west.OpenAsync(Timeframe.HourAhead, minute: 60));
        await east.ClearAsync(Timeframe.RealTime);

        Assert.False(stuck.IsCompleted);
        release.SetResult();
        await stuck;
    }

    [Fact]
    public async Task Solves_spread_over_the_solver_silos_and_one_that_stops_hands_its_solve_on()
    {
        var (name, azure, postgres) = (TestStores.NewName(), TestStores.Azure, await TestStores.NewPostgresAsync());
        var (solvedOn, began) = (new ConcurrentQueue<int>(), default(TaskCompletionSource<int>));
        var silos = await Task.WhenAll(Enumerable.Range(0, 3).Select(silo => TestServer.StartAsync(
            BeforeEachSolve((_, stopping) =>
            {
                solvedOn.Enqueue(silo);
                if (began?.TrySetResult(silo) == true)
                {
                    stopping.WaitHandle.WaitOne(Staff.Patience);
                }
            }),
            ServerOptions.Temporary() with
            {
                Cluster = new()
                {
                    Name = name,
                    AzureStorage = azure,
                    Postgres = postgres,
                    SiloPort = Ports.Reserve(),
                    ProbeSeconds = 10,
                    Solver = silo > 0,
                },
            })));
        try
        {
            var market = await silos[0].AddDrillMarketAsync("west");
            for (var minute = 0; minute < 200 && (minute < 25 || solvedOn.Distinct().Count() < 2); minute += 5)
            {
                await market.ClearAsync(Timeframe.RealTime, minute);
            }

            Assert.Equal([1, 2], solvedOn.Distinct().Order());

            began = new(TaskCreationOptions.RunContinuationsAsynchronously);
            var interrupted = market.ClearAsync(Timeframe.RealTime, minute: 200);
            var leaver = await began.Task.WaitAsync(Staff.Patience);
            await silos[leaver].Server.DisposeAsync();
            await interrupted;
            Assert.Equal(3 - leaver, solvedOn.Last());
        }
        finally
        {
            await Task.WhenAll(silos.Select(silo => silo.DisposeAsync().AsTask()));
        }
    }

    private static Action<IServiceCollection> BeforeEachSolve(Action<MarketCase, CancellationToken> act) => services =>
        services.AddSingleton(new SolverSetup
        {
            Slots = 1,
            Clear = (market, options, stopping) =>
            {
                act(market, stopping);
                return Clearing.MarketClearing.Clear(market, options, stopping);
            },
        });
}
