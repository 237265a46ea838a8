using System.Text.Json.Nodes;
using Grpc.Core;
using Headroom.Client;
using Headroom.Server;

namespace Headroom.Resilience.Tests;

/// <summary>Today's code plays the older silo, on a store to which a newer one has added a member here and there.</summary>
public sealed class NewerMemberTests : IDisposable
{
    private const string Newer = "addedLater";

    private readonly ReleasedStore store = new();

    public void Dispose() => store.Dispose();

    [Fact]
    public async Task They_outlast_changes_to_the_records_that_hold_them()
    {
        (string Kind, string Holding, string Path)[] places =
        [
            ("state resource", "cheap", ""),
            ("state resource", "cheap", "offers"),
            ("state resource", "cheap", "registration"),
            ("state resource", "cheap", "offers/entries/0/value/energy/0"),
            ("state resource", "cheap", "outages/0"),
            ("state register", "cheap", "resources/0"),
            ("state register", "cheap", "rulebooks/0/products/1"),
            ("document contract", "reliability", "record"),
            ("document aggregation", "homes", "record/members/1"),
        ];
        foreach (var (kind, holding, path) in places)
        {
            store.Change(kind, Holds(holding), record => At(record, path)[Newer] = path);
        }

        await using (var server = await store.StartAsync())
        {
            using var north = new HeadroomClient(server.GrpcAddress, store.Recording.Keys["north"]);
            await north.Bidding.SubmitOfferAsync(new() { RunId = "ha-20300201T0200Z", ResourceId = "cheap", Offer = Offer(31.5) });
            await AsStaffAsync(server, "PUT resources/cheap/certifications/spin", """{"mw": 55.5}""");
            await AsStaffAsync(server, "POST contracts/reliability/end", """{"lastDay": "2030-02-11", "reason": "Sold"}""");
            await AsStaffAsync(server, "PUT aggregations/homes", """{"members": [{"id": "m2", "mw": 2.75}]}""");
        }

        Assert.Equal(55.5, (double)At(Stored("state register", "cheap"), "resources/0/certifications/spin/mw"));
        Assert.Contains("31.5", Stored("state resource", "cheap").ToJsonString(), StringComparison.Ordinal);
        Assert.Equal("2030-02-11", (string?)At(Stored("document contract", "reliability"), "record/lastDay"));
        Assert.Equal(2.75, (double)At(Stored("document aggregation", "homes"), "record/members/0/mw"));
        Assert.All(places, place => Assert.Equal(
            place.Path, (string?)At(Stored(place.Kind, place.Holding), place.Path.Replace("members/1", "members/0"))[Newer]));
    }

    [Fact]
    public async Task An_offer_that_has_one_cannot_be_replaced_by_an_older_silo_but_can_be_withdrawn()
    {
        store.Change("state resource", Holds("cheap"), record => At(record, "offers/entries/0/value")[Newer] = 4);
        await using var server = await store.StartAsync();
        var key = store.Recording.Keys["north"];
        using var hasty = new HeadroomClient(server.GrpcAddress, key, new() { RetryFor = TimeSpan.Zero });
        using var north = new HeadroomClient(server.GrpcAddress, key);
        var next = new V1.SubmitOfferRequest { RunId = "standing", ResourceId = "cheap", Offer = Offer(31.5) };

        var refusal = await Assert.ThrowsAsync<RpcException>(async () => await hasty.Bidding.SubmitOfferAsync(next));
        Assert.Equal(StatusCode.Unavailable, refusal.StatusCode);
        Assert.Contains("newer version", refusal.Status.Detail, StringComparison.Ordinal);
        Assert.Equal(4, (int)At(Stored("state resource", "cheap"), $"offers/entries/0/value/{Newer}"));

        await north.Bidding.WithdrawOfferAsync(new() { RunId = "standing", ResourceId = "cheap" });
        await north.Bidding.SubmitOfferAsync(next);
        Assert.DoesNotContain(Newer, Stored("state resource", "cheap").ToJsonString(), StringComparison.Ordinal);
    }

    private static V1.Offer Offer(double price) => new() { MaxMw = 200, Energy = { new V1.EnergyStep { UpToMw = 200, Price = price } } };

    private static Func<JsonNode, bool> Holds(string id) => record =>
        record.ToJsonString().Contains($"\"id\":\"{id}\"", StringComparison.Ordinal);

    private static JsonNode At(JsonNode record, string path) => path.Split('/', StringSplitOptions.RemoveEmptyEntries)
        .Aggregate(record, (node, step) => (int.TryParse(step, out var index) ? node[index] : node[step])!);

    private JsonNode Stored(string kind, string id) =>
        store.Records().Where(record => record.Kind == kind).Select(record => JsonNode.Parse(record.Json)!).Single(Holds(id));

    private async Task AsStaffAsync(HeadroomServer server, string call, string body)
    {
        var request = new RecordedCall("staff", call.Replace(" ", " /v1/markets/small/"), JsonNode.Parse(body));
        Assert.Equal(204, (int)(await request.SendAsync(server, store.Recording.Keys["staff"]))["status"]!);
    }
}
