using System.Net;
using System.Net.Http.Json;
using Headroom.Admin;
using Headroom.Grains;
using Headroom.Operations;
using Headroom.Storage;
using Microsoft.Extensions.DependencyInjection;

namespace Headroom.Server.Tests;

/// <summary>The system clock is set, while the monotonic one runs on.</summary>
public sealed class ClockTests
{
    private readonly SetSystemClock time = new();

    [Fact]
    public async Task An_excursion_closes_no_gate_and_the_market_goes_on_when_it_ends()
    {
        await using var server = await StartAsync();
        var market = await server.AddDrillMarketAsync("west");
        var run = await market.OpenAsync(gate: time.GetUtcNow().AddMinutes(10));

        time.Offset = TimeSpan.FromHours(8);
        await market.BidAsync(run);
        await market.CloseAsync(run);
        var reading = await ReadAsync(server);
        var live = (await server.Get<IGrainFactory>().Market("west").GetCalendarAsync()).Find(run);
        Assert.Equal((8 * 3600, RunState.Open), (reading.JumpSeconds, live?.State));
        Assert.InRange(reading.MarketTime, DateTimeOffset.UtcNow.AddMinutes(-5), DateTimeOffset.UtcNow.AddMinutes(5));
        var alerts = await Staff.UntilAsync(() => market.AsStaffAsync(admin => admin.GetAsync<Alert[]>("alerts")), all => all.Length > 0);
        Assert.Equal(AlertKinds.ClockJump, Assert.Single(alerts).Kind);

        time.Offset = TimeSpan.Zero;
        await market.SettledAsync(run);
    }

    [Fact]
    public async Task Staff_accept_a_jump_only_by_naming_the_time_that_it_shows()
    {
        await using var server = await StartAsync();
        var market = await server.AddDrillMarketAsync("west");
        var run = await market.OpenAsync(gate: time.GetUtcNow().AddMinutes(10));
        await market.BidAsync(run);
        time.Offset = TimeSpan.FromMinutes(45);

        await AcceptAsync(server, DateTimeOffset.UtcNow).ProblemAsync(HttpStatusCode.BadRequest);
        await AcceptAsync(server, time.GetUtcNow()).JsonAsync();

        await market.SettledAsync(run);
        Assert.Contains(await server.Get<ActionLog>().ListAsync(KeyStore.AllMarkets), act => act.Action == "accept-clock");
    }

    [Fact]
    public async Task Market_time_does_not_go_back_over_a_restart_or_when_staff_accept_that_the_clock_has()
    {
        time.Offset = TimeSpan.FromMinutes(45);
        await using var server = await StartAsync();
        var reached = await Staff.UntilAsync(() => server.Get<ClockMarks>().FindReachedAsync(), noted => noted is not null);

        time.Offset = TimeSpan.Zero;
        await server.RestartAsync();
        var restarted = await ReadAsync(server);
        await AcceptAsync(server, time.GetUtcNow()).JsonAsync();
        var accepted = await Staff.UntilAsync(() => ReadAsync(server), reading => reading.JumpSeconds is null);

        Assert.True(restarted.JumpSeconds < 0);
        Assert.InRange(restarted.MarketTime, reached!.Value, accepted.MarketTime);
        Assert.Equal(accepted.MarketTime, (await ReadAsync(server)).MarketTime);
    }

    [Fact]
    public async Task In_a_cluster_a_clock_that_is_ahead_at_the_start_is_not_taken_for_downtime()
    {
        var cluster = new ClusterSettings
        {
            Name = TestStores.NewName(),
            AzureStorage = TestStores.Azure,
            Postgres = await TestStores.NewPostgresAsync(),
            SiloPort = Ports.Reserve(),
        };
        await using var server = await StartAsync(cluster);
        await Staff.UntilAsync(() => server.Get<ClockMarks>().FindReachedAsync(), noted => noted is not null);

        time.Offset = TimeSpan.FromHours(8);
        await server.RestartAsync();

        Assert.Equal(8, (await ReadAsync(server)).JumpSeconds!.Value / 3600, precision: 1);
    }

    [Fact]
    public void A_small_correction_is_followed_and_never_takes_market_time_back()
    {
        var clock = new MarketClock(time) { IsSystemClock = true };

        time.Offset = TimeSpan.FromSeconds(20);
        var ahead = clock.Read();
        time.Offset = TimeSpan.Zero;
        var back = clock.Read();

        Assert.Equal((ahead.SystemTime, null, null), (ahead.MarketTime, ahead.JumpSeconds, back.JumpSeconds));
        Assert.True(back.MarketTime >= ahead.MarketTime);
    }

    private static async Task<ClockReading> ReadAsync(TestServer server) =>
        (await server.Admin.GetFromJsonAsync<ClockReading>("/v1/clock"))!;

    private static Task<HttpResponseMessage> AcceptAsync(TestServer server, DateTimeOffset now) =>
        server.Admin.PostAsJsonAsync("/v1/clock/accept", new ClockAcceptance(now, "The machine was paused"));

    private Task<TestServer> StartAsync(ClusterSettings? cluster = null) => TestServer.StartAsync(
        services => services.AddSingleton(new MarketClock(time) { IsSystemClock = true }),
        ServerOptions.Temporary() with { Cluster = cluster });

    private sealed class SetSystemClock : TimeProvider
    {
        public TimeSpan Offset { get; set; }

        public override DateTimeOffset GetUtcNow() => base.GetUtcNow() + Offset;
    }
}
