using System.Diagnostics;

namespace Headroom.Resilience.Tests;

public sealed class ClusterTests(ThreeSilos silos) : IClassFixture<ThreeSilos>
{
    [Fact]
    public async Task Killed_silos_change_nothing()
    {
        var (cluster, next) = (await silos.StartAsync(), Havoc.Seed);

        await Havoc.AssertDayIsUnchangedAsync(cluster, blows: 2, (_, _) => cluster.Servers[next++ % 3].KillAsync());
    }

    [Fact]
    public async Task A_frozen_silo_is_voted_dead_and_changes_nothing_when_it_thaws()
    {
        var cluster = await silos.StartAsync();

        await Havoc.AssertDayIsUnchangedAsync(
            cluster, blows: 1, (_, random) => new Blows(cluster).FreezeAsync(cluster.Servers[random.Next(3)]));
    }

    [Fact]
    public async Task A_silo_that_is_parted_from_the_others_leaves_and_changes_nothing()
    {
        var cluster = await silos.StartAsync();

        await Havoc.AssertDayIsUnchangedAsync(cluster, blows: 1, async (_, random) =>
        {
            var parted = cluster.Servers[random.Next(3)];
            await new Blows(cluster).PartitionAsync(parted);
            Assert.Equal([parted], cluster.Servers.Where(server => server.HasExited));
        });
    }

    [Theory]
    [InlineData("blobs")]
    [InlineData("database")]
    public async Task While_one_silo_is_cut_off_from_a_store_the_others_clear_every_market(string store)
    {
        var cluster = await silos.StartAsync();
        var processes = cluster.Servers.ConvertAll(server => server.ProcessId);
        var markets = await Task.WhenAll(Enumerable.Range(0, 3).Select(_ => cluster.NewMarketAsync()));
        var runs = await Task.WhenAll(markets.Select(market => market.OpenAsync()));
        await Task.WhenAll(markets.Zip(runs, (market, run) => market.BidAsync(run)));

        await new Blows(cluster).StallAsync(store == "blobs" ? cluster.Blobs : cluster.Postgres, cluster.Servers[1], async () =>
        {
            var sinceStall = Stopwatch.StartNew();
            await Task.WhenAll(markets.Zip(runs, async (market, run) =>
            {
                await market.CloseAsync(run);
                await market.SettledAsync(run);
            }));
            TestContext.Current.TestOutputHelper!.WriteLine($"All settled {sinceStall.Elapsed.TotalSeconds:F1} s after the stall began.");
        });

        Assert.True(await cluster.Servers[1].IsReadyAsync());
        Assert.Equal(processes, cluster.Servers.Where(server => !server.HasExited).Select(server => server.ProcessId));
        Array.ForEach(markets, market => market.Dispose());
    }

    [Fact]
    public async Task When_every_silo_is_cut_off_none_leaves()
    {
        var cluster = await silos.StartAsync();
        var processes = cluster.Servers.ConvertAll(server => server.ProcessId);

        await Havoc.AssertDayIsUnchangedAsync(cluster, blows: 1, (_, _) => new Blows(cluster).StallAsync(cluster.Postgres, silo: null));

        Assert.Equal(processes, cluster.Servers.Where(server => !server.HasExited).Select(server => server.ProcessId));
    }

    [Fact]
    public async Task A_rolling_restart_changes_nothing()
    {
        var (cluster, next) = (await silos.StartAsync(), 0);

        await Havoc.AssertDayIsUnchangedAsync(
            cluster, blows: 3, async (_, _) => Assert.Equal(0, await cluster.Servers[next++].StopAsync()));
    }

    [Fact]
    public async Task Stores_that_go_away_change_nothing()
    {
        var (cluster, next) = (await silos.StartAsync(), 0);
        using var probe = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = cluster.Servers[0].Http };

        await Havoc.AssertDayIsUnchangedAsync(cluster, blows: 4, async (_, random) =>
        {
            var store = next++ % 2 == 0 ? cluster.Postgres : cluster.Blobs;
            store.Away = true;
            try
            {
                using var ready = await probe.GetAsync("/health/ready");
                Assert.Equal(store != cluster.Postgres, ready.IsSuccessStatusCode);
                Assert.Equal("Healthy", await probe.GetStringAsync("/health/live"));
                await Task.Delay(random.Next(500, 1500));
            }
            finally
            {
                store.Away = false;
            }
        });
    }

    [Fact]
    public async Task Writes_that_fail_before_or_after_they_land_change_nothing()
    {
        var (cluster, random) = (await silos.StartAsync(), new Random(Havoc.Seed));
        var before = (Postgres: cluster.Postgres.Injected, Blobs: cluster.Blobs.Injected);

        await new Blows(cluster).FailWritesAsync(
            random, () => Havoc.AssertDayIsUnchangedAsync(cluster, blows: 0, (_, _) => Task.CompletedTask));

        Assert.True(cluster.Postgres.Injected > before.Postgres && cluster.Blobs.Injected > before.Blobs);
    }
}
