using System.Collections.Concurrent;
using System.Diagnostics;
using Headroom.Grains;
using Headroom.Operations;
using Microsoft.Extensions.Options;
using Orleans.Configuration;

namespace Headroom.Server.Tests;

public sealed class LargeMarketTests
{
    private const int Resources = 160;

    [Fact]
    public async Task It_spreads_over_three_silos_and_its_register_is_read_while_a_write_waits()
    {
        await using var cluster = await TestCluster.StartAsync(silos: 3);
        var server = cluster.Silos[0];
        var management = server.Get<IGrainFactory>().GetGrain<IManagementGrain>(0);
        await Staff.UntilAsync(() => management.GetHosts(onlyActive: true), hosts => hosts.Count == 3);
        await AddMarketAsync(server);

        // Placed at random, each silo gets 53 with a standard deviation of 6.
        var bySilo = (await management.GetDetailedGrainStatistics()).Where(grain => $"{grain.GrainId.Type}" == "resource")
            .CountBy(grain => grain.SiloAddress).ToList();
        Assert.Equal(3, bySilo.Count);
        Assert.All(bySilo, silo => Assert.InRange(silo.Value, 20, 90));

        var market = server.Get<IGrainFactory>().Market("west");
        var writing = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        cluster.Blobs.OnWrite = _ => cluster.Blobs.Stalled = writing.TrySetResult() ? FaultProxy.Everyone : FaultProxy.NoOne;
        var write = market.SuspendAsync(suspended: true);
        await writing.Task;
        var during = await market.GetRegisterAsync();
        Assert.Equal((false, false), (write.IsCompleted, during.Suspended));
        cluster.Blobs.Stalled = FaultProxy.NoOne;
        await write;
        Assert.True((await market.GetRegisterAsync()).Suspended);
    }

    [Fact]
    public async Task Under_throttling_its_gate_seals_each_resource_with_one_write()
    {
        const int RequestsPerSecond = 40;
        await using var cluster = await TestCluster.StartAsync(silos: 1);
        var market = await AddMarketAsync(cluster.Silos[0]);
        var run = await market.OpenAsync();
        await market.BidAsync(run);
        var writes = new ConcurrentQueue<string>();
        cluster.Blobs.OnWrite = request => writes.Enqueue(request.Split(' ')[1]);
        cluster.Blobs.RequestsPerSecond = RequestsPerSecond;

        var sinceGate = Stopwatch.StartNew();
        await market.CloseAsync(run);
        await Staff.UntilAsync(() => market.AsStaffAsync(admin => admin.GetRunAsync(run)), report => report.State > RunState.Closed);
        TestContext.Current.TestOutputHelper!.WriteLine(
            $"Sealed in {sinceGate.Elapsed.TotalSeconds:F1} s, with {writes.Count} writes and {cluster.Blobs.Injected} turned away.");
        var report = await market.SettledAsync(run);

        // A later try at the same seal, as after a failure, finds it done.
        await cluster.Silos[0].Get<RunSealer>().SealAsync("west", report.Run);
        Assert.NotEqual(0, cluster.Blobs.Injected);
        Assert.Equal(Enumerable.Repeat(1, Resources), writes.Where(blob => blob.Contains("spare-", StringComparison.Ordinal))
            .CountBy(blob => blob).Select(blob => blob.Value));
    }

    [Fact]
    public async Task A_silo_has_the_whole_of_ProbeSeconds_to_answer()
    {
        await using var cluster = await TestCluster.StartAsync(silos: 1);
        var silo = cluster.Silos[0];

        Assert.Equal(silo.Options.Cluster!.ProbeSeconds, silo.Get<IOptions<ClusterMembershipOptions>>().Value.MinProbeTimeout.TotalSeconds);
    }

    private static async Task<DrillMarket> AddMarketAsync(TestServer server)
    {
        var market = await server.AddDrillMarketAsync("west");
        var spares = Enumerable.Range(0, Resources)
            .Select(index => new Registration { Id = $"spare-{index}", Bus = "alder-bus", Coordinator = "alder", CapacityMw = 10 });
        await market.AsStaffAsync(admin => admin.AddResourcesAsync(spares));
        return market;
    }
}
