using System.Net;
using System.Text.Json;
using Grpc.Core;
using Grpc.Net.Client;
using Headroom.Cli.Tests;
using Headroom.Server;
using Headroom.Storage;

namespace Headroom.Resilience.Tests;

public sealed class RegionTests(TwoRegions regions) : IClassFixture<TwoRegions>
{
    [Fact]
    public async Task A_call_to_the_other_region_is_told_where_to_go_and_the_client_follows()
    {
        var deployment = await regions.StartAsync();
        var (west, east) = (deployment.Servers[0], deployment.Servers[1]);
        using var market = await deployment.NewMarketAsync();
        using var http = new HttpClient(new SocketsHttpHandler { AllowAutoRedirect = false, UseProxy = false });
        http.DefaultRequestHeaders.Authorization = new("Bearer", market.Keys["alder"].Secret);
        using var channel = GrpcChannel.ForAddress(east.Grpc, new() { HttpClient = http });
        using var client = new Client.HeadroomClient(east.Grpc, market.Keys["alder"].Secret);

        using var redirect = await http.GetAsync(new Uri(east.Http, $"/v1/markets/{market.Id}"));
        var refusal = await Assert.ThrowsAsync<RpcException>(
            async () => await new V1.MarketService.MarketServiceClient(channel).GetMarketAsync(new()));

        Assert.Equal(
            (HttpStatusCode.TemporaryRedirect, new Uri(west.Http, $"/v1/markets/{market.Id}")),
            (redirect.StatusCode, redirect.Headers.Location));
        Assert.Equal((StatusCode.FailedPrecondition, $"{west.Grpc}"), (refusal.StatusCode, refusal.Trailers.GetValue("headroom-home")));
        Assert.Equal(market.Id, (await client.Market.GetMarketAsync(new())).MarketId);
    }

    [Fact]
    public async Task Moves_back_and_forth_change_nothing()
    {
        var (deployment, moves) = (await regions.StartAsync(), 0);

        await Havoc.AssertDayIsUnchangedAsync(deployment, blows: 6, async (market, _) =>
        {
            var home = await MoveAsync(market.Staff, market, moves++ % 2 == 0 ? "east" : "west");
            Assert.Equal(1 + moves, home.Epoch);
        });
    }

    [Fact]
    public async Task A_region_that_was_lost_and_comes_back_with_its_grains_alive_is_fenced()
    {
        var deployment = await regions.StartAsync();
        var (west, east) = (deployment.Servers[0], deployment.Servers[1]);
        using var survivors = new Staff(deployment.AdminKey, east.Http);

        // No one votes a cluster of one dead, so it wakes believing that it is still the home, with work half done.
        await Havoc.AssertDayIsUnchangedAsync(deployment, blows: 1, async (market, random) =>
        {
            await west.FreezeAsync();
            try
            {
                await MoveAsync(survivors, market, "east");
                await survivors.CallAsync(admin => admin.Market(market.Id).ListRunsAsync());
                await Task.Delay(random.Next(1000, 3000));
            }
            finally
            {
                await west.ThawAsync();
            }
        });
    }

    [Fact]
    public async Task A_market_backed_up_while_it_runs_finishes_its_day_in_a_cluster_with_the_same_keys_and_streams()
    {
        var cluster = await regions.StartAsync();
        await using var embedded = new Deployment();
        var (silo, server) = (cluster.Servers[0], await embedded.StartEmbeddedAsync());
        var (backup, settings) = (Path.Combine(embedded.Folder, "backup"), Path.Combine(embedded.Folder, "cluster.json"));
        var west = cluster.Settings.Append(new("Cluster__Region", "west"))
            .ToDictionary(one => one.Key.Replace("__", ":"), one => one.Value);
        await File.WriteAllTextAsync(settings, JsonSerializer.Serialize(west));
        using var created = await embedded.NewMarketAsync();
        var intake = await created.AsStaffAsync(admin => admin.IssueKeyAsync(new("desk", Role.Operator)));
        using var market = new DrillMarket(created.Id, new Staff(intake.Secret, server.Http, silo.Http));

        // Each coordinator starts at another address, and the cluster does not know their keys yet.
        await market.ConnectAsync(server.Grpc, server.Grpc, silo.Grpc);
        await using var witness = new Witness(market);
        await new DrillDay(market).PlayAsync(..DrillDay.Midway);

        (await HeadroomCommand.RunAsync("backup", backup, "--data", embedded.Data)).Succeeded();
        (await HeadroomCommand.RunAsync("restore", backup, "--market", market.Id, "--config", settings)).Succeeded();
        await server.KillAsync();
        await new DrillDay(market).PlayAsync(DrillDay.Midway..);

        Assert.Equal(await DrillDay.Undisturbed, await witness.RecordAsync());
        var again = await HeadroomCommand.RunAsync("restore", backup, "--market", market.Id, "--config", settings);
        Assert.Contains("already a market", again.Error, StringComparison.Ordinal);
    }

    private static Task<MarketHome> MoveAsync(Staff staff, DrillMarket market, string region) =>
        staff.CallAsync(
            admin => admin.SendAsync<MarketHome>(HttpMethod.Put, $"markets/{market.Id}/home", new MoveRequest(region, "A drill")));
}
