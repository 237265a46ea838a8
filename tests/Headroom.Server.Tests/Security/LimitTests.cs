using System.Net;
using System.Net.Http.Json;
using Grpc.Core;
using Headroom.Client;
using Headroom.Market;

namespace Headroom.Server.Tests;

public sealed class LimitTests
{
    [Fact]
    public async Task A_message_or_a_batch_over_its_limit_is_refused_with_the_limit_and_nothing_is_stored()
    {
        await using var server = await StartAsync(new() { MessageBytes = 2_000, AdminBodyBytes = 20_000, BatchSize = 1 });
        var market = await server.AddDrillMarketAsync("west");
        var (bidding, run) = (market["alder"].Bidding, await market.OpenAsync());
        var offers = new[] { "alder-unit", "alder-peaker" }.Select(
            id => new V1.ResourceOffer { ResourceId = id, Offer = DrillMarket.PeakerOffer() });

        var large = await RefusalAsync(bidding.SubmitOfferAsync(new() { RunId = run, Offer = new() { MaxMw = new double[300] } }));
        var many = await RefusalAsync(bidding.BatchSubmitOffersAsync(new() { RunId = run, Offers = { offers } }));
        await server.Admin.PostAsJsonAsync("/v1/markets/west/suspend", new { reason = new string('x', 30_000) })
            .ProblemAsync(HttpStatusCode.RequestEntityTooLarge);

        Assert.Equal(StatusCode.ResourceExhausted, large.StatusCode);
        Assert.Contains("message size", large.Status.Detail, StringComparison.Ordinal);
        Assert.Equal(new InputProblem("offers", "has 2 entries, and one call may carry 1"), Assert.Single(many.Problems()));
        Assert.Equal(
            StatusCode.NotFound, (await RefusalAsync(bidding.GetOfferAsync(new() { RunId = run, ResourceId = "alder-unit" }))).StatusCode);
    }

    [Fact]
    public async Task A_flood_on_several_keys_is_refused_while_its_neighbours_clear_real_time()
    {
        await using var server = await StartAsync(new() { CallsPerSecond = 20 });
        var (west, east) = (await server.AddDrillMarketAsync("west"), await server.AddDrillMarketAsync("east"));
        string[] keys = [west.Keys["alder"].Secret, await server.KeyAsync(Role.Participant, "west", "alder")];
        var flooders = keys.Select(key => new V1.MarketService.MarketServiceClient(server.Channel(key))).ToList();
        var (clock, admitted, refusals) = (System.Diagnostics.Stopwatch.StartNew(), 0, new List<RpcException>());

        var neighbours = Task.WhenAll(east.ClearAsync(Timeframe.RealTime), west["birch"].Market.GetMarketAsync(new()).ResponseAsync);
        for (var wave = 0; wave < 50 && (refusals.Count == 0 || !neighbours.IsCompleted); wave++)
        {
            var outcomes = await Task.WhenAll(Enumerable.Range(0, 60).Select(async call =>
                await Record.ExceptionAsync(async () => await flooders[call % 2].GetMarketAsync(new()))));
            admitted += outcomes.Count(outcome => outcome is null);
            refusals.AddRange(outcomes.OfType<Exception>().Cast<RpcException>());
        }

        await neighbours;
        Assert.InRange(admitted, 20, 20 * (1 + clock.Elapsed.TotalSeconds));
        Assert.Equal(
            new Status(StatusCode.ResourceExhausted, "A coordinator may make 20 calls a second. Slow down, or send batches."),
            Assert.Single(refusals.Select(refusal => refusal.Status).Distinct()));
    }

    [Fact]
    public async Task Revoking_or_rotating_a_key_ends_its_stream_and_frees_its_place()
    {
        await using var server = await StartAsync(new() { OpenCalls = 1 });
        var market = await server.AddDrillMarketAsync("west");
        var spare = await server.KeyAsync(Role.Participant, "west", "alder");
        using var alder = await SubscribeAsync(server, market.Keys["alder"].Secret);
        using var birch = await SubscribeAsync(server, market.Keys["birch"].Secret);
        using var oneTooMany = await SubscribeAsync(server, spare);
        Assert.Equal(StatusCode.ResourceExhausted, await EndAsync(oneTooMany));

        await server.Admin.DeleteAsync($"/v1/markets/west/keys/{market.Keys["alder"].Id}").JsonAsync();
        await server.Admin.PostAsync($"/v1/markets/west/keys/{market.Keys["birch"].Id}/rotate?graceSeconds=1", null).JsonAsync();

        Assert.Equal((StatusCode.Unauthenticated, StatusCode.Unauthenticated), (await EndAsync(alder), await EndAsync(birch)));
        using var successor = new HeadroomClient(server.Server.GrpcAddress, spare);
        Assert.Equal("alder", (await successor.Market.GetMarketAsync(new())).CoordinatorId);
    }

    [Theory]
    [InlineData(null)]
    [InlineData("hrk_forged")]
    public async Task An_address_without_a_valid_key_is_slowed_and_a_valid_key_from_it_is_not(string? key)
    {
        await using var server = await StartAsync(new() { KeylessCallsPerSecond = 2 });
        var unseen = await server.KeyAsync(Role.Auditor);

        var answers = await FloodAsync(server.Http(key));

        Assert.Equal([HttpStatusCode.Unauthorized, HttpStatusCode.TooManyRequests], answers);
        Assert.Equal(HttpStatusCode.OK, await server.Http(unseen).GetAsync("/v1/caller").StatusAsync());
        Assert.Equal(HttpStatusCode.OK, await server.Http(key).GetAsync("/health/ready").StatusAsync());
    }

    [Fact]
    public async Task One_member_of_staff_is_slowed_and_another_is_not()
    {
        await using var server = await StartAsync(new() { StaffCallsPerSecond = 1 });

        var answers = await FloodAsync(server.Http(await server.KeyAsync(Role.Auditor)));

        Assert.Equal([HttpStatusCode.OK, HttpStatusCode.TooManyRequests], answers);
        Assert.Equal(HttpStatusCode.OK, await server.Admin.GetAsync("/v1/caller").StatusAsync());
    }

    /// <returns>Each status that came back, in order of number.</returns>
    private static async Task<IEnumerable<HttpStatusCode>> FloodAsync(HttpClient caller) =>
        (await Task.WhenAll(Enumerable.Range(0, 60).Select(_ => caller.GetAsync("/v1/caller").StatusAsync()))).Distinct().Order();

    private static Task<TestServer> StartAsync(LimitOptions limits) =>
        TestServer.StartAsync(options: ServerOptions.Temporary() with { Limits = limits });

    private static Task<RpcException> RefusalAsync<T>(AsyncUnaryCall<T> call) => Assert.ThrowsAsync<RpcException>(() => call.ResponseAsync);

    private static async Task<AsyncServerStreamingCall<V1.SubscribeResponse>> SubscribeAsync(TestServer server, string key)
    {
        var call = new V1.FeedService.FeedServiceClient(server.Channel(key)).Subscribe(new());
        await call.ResponseHeadersAsync;
        return call;
    }

    private static async Task<StatusCode> EndAsync(AsyncServerStreamingCall<V1.SubscribeResponse> stream) =>
        (await Assert.ThrowsAsync<RpcException>(() => stream.ResponseStream.MoveNext().WaitAsync(Staff.Patience))).StatusCode;
}
