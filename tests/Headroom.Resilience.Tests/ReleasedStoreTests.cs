using System.Text.Json;
using System.Text.Json.Nodes;
using Headroom.Operations;
using Headroom.Server;

namespace Headroom.Resilience.Tests;

/// <summary>Today's code is held to what 0.1.0 answered from a store. It may add fields, and change no value that was right.</summary>
public sealed class ReleasedStoreTests : IDisposable
{
    private const string MarketPath = "/v1/markets/small";

    private readonly ReleasedStore store = new();

    private Recording Recording => store.Recording;

    public void Dispose() => store.Dispose();

    [Fact]
    public async Task It_answers_as_the_release_did_and_a_repeated_request_gets_its_first_receipt()
    {
        await using var server = await store.StartAsync();

        // Staff had corrected this period's spin price to $2.50, and 0.1.0 went on showing the old one for the requirement.
        const string Corrected =
            "RPC MarketService/GetPrices from north: .body[0].periods[1].requirements.system-spin.price was 0, and is 2.5";
        Assert.Equal([Corrected], await DifferencesAsync(server, Recording.Reads));
        await AssertAnswersAsync(server, Recording.Repeats);
    }

    [Fact]
    public async Task Its_open_runs_clear_with_their_offers_and_no_past_bill_changes()
    {
        const string Run = "runs/ha-20300201T0200Z";
        await using var server = await store.StartAsync();

        store.Now = Recording.Now.AddHours(1);
        await Staff.UntilAsync(() => GetAsync(server, $"{Run}?wait=true"), report => (string?)report["state"] == "settled");

        var sealedCase = await GetAsync(server, $"{Run}/case");
        var cheap = sealedCase["resources"]!.AsArray().Single(resource => (string?)resource!["id"] == "cheap")!;
        Assert.Equal(23.45, (double)cheap["energy"]![0]!["price"]!);
        Assert.Equal(67.8, (double)sealedCase["loads"]![0]!["mw"]!);
        await AssertAnswersAsync(server, PastBills());
    }

    [Fact]
    public async Task Billing_its_day_again_finds_no_difference()
    {
        await using var server = await store.StartAsync();

        await PostAsync(server, "days/2030-01-31/bill");
        await Staff.UntilAsync(() => GetAsync(server, "days/2030-01-31/books"), books => books["billDue"] is null);

        await AssertAnswersAsync(server, PastBills());
    }

    [Fact]
    public void Every_record_is_read_and_written_back_with_no_member_lost()
    {
        var records = store.Records();

        Assert.Equal(24, records.DistinctBy(record => record.Kind).Count());
        JsonSubset.AssertNone(records.SelectMany(record =>
        {
            var type = StoredKinds.All[record.Kind];
            var read = JsonSerializer.Deserialize(record.Json, type, StoredJson.Options);
            var written = JsonSerializer.SerializeToNode(read, type, StoredJson.Options);
            return JsonSubset.Differences(JsonNode.Parse(record.Json), written, record.Kind);
        }));
    }

    private IEnumerable<RecordedCall> PastBills() => Recording.Reads.Where(read =>
        ((string[])["/days/2030-01-31/", "/statements", "/invoices", "StatementService/"]).Any(read.Call.Contains));

    private async Task AssertAnswersAsync(HeadroomServer server, IEnumerable<RecordedCall> calls) =>
        JsonSubset.AssertNone(await DifferencesAsync(server, calls));

    private async Task<List<string>> DifferencesAsync(HeadroomServer server, IEnumerable<RecordedCall> calls)
    {
        Assert.NotEmpty(calls);
        var differences = new List<string>();
        foreach (var call in calls)
        {
            var answer = await call.SendAsync(server, Recording.Keys[call.Caller]);
            differences.AddRange(JsonSubset.Differences(call.Answer, answer, $"{call.Call} from {call.Caller}: "));
        }

        return differences;
    }

    private async Task<JsonNode> GetAsync(HeadroomServer server, string path) =>
        (await new RecordedCall("staff", $"GET {MarketPath}/{path}").SendAsync(server, Recording.Keys["staff"]))["body"]!;

    private async Task PostAsync(HeadroomServer server, string path)
    {
        var call = new RecordedCall("staff", $"POST {MarketPath}/{path}", new JsonObject { ["reason"] = "A check" });
        Assert.Equal(204, (int)(await call.SendAsync(server, Recording.Keys["staff"]))["status"]!);
    }
}
