using System.Net;
using System.Net.Http.Json;
using System.Security.Cryptography;
using Headroom.Admin;
using Headroom.Audit;
using Headroom.Clearing;
using Headroom.Formats;
using Headroom.Market;
using Headroom.Operations;
using static Headroom.Server.Tests.PaperMarket;

namespace Headroom.Server.Tests;

/// <summary>Figures are those of tables II and III in Wu, Angelidis, Alaywan and Papalexopoulos.</summary>
public sealed class RunRouteTests(AdminServer server) : IClassFixture<AdminServer>
{
    [Fact]
    public async Task A_run_is_opened_closed_inspected_and_exported()
    {
        var market = await server.MarketAsync();
        var report = await market.ClearAsync();

        Assert.Equal(RunState.Settled, report.State);
        Assert.Equal(RunId, Assert.Single(await market.Admin.ListRunsAsync(Day)).Run.Id);
        Assert.True((await market.Admin.GetAsync<RunAudit>($"runs/{RunId}/audit")).Passed);
        var file = await market.Admin.ExportCaseAsync(RunId);
        Assert.Equal(report.CaseSha256, Convert.ToHexStringLower(SHA256.HashData(file)));
        MarketResult[] results =
            [await market.Admin.GetResultAsync(RunId), MarketClearing.Clear(CaseJson.Read(new MemoryStream(file)), new())];
        Assert.All(
            results,
            result => Assert.Equal([10, 30, 45, 37.5], market.Case.Buses.Select(bus => Math.Round(result.Periods[0].Buses[bus].Lmp, 6))));
        var books = await market.Admin.GetBooksAsync(Day);
        Assert.Equal((1, 2975m, 2225m), (books.Version, books.Statements["SC-G3"]["reserve"], books.Accounts["congestion"]));
    }

    [Fact]
    public async Task Not_even_staff_see_offers_before_the_gate()
    {
        var market = await server.MarketAsync();
        await market.OpenAsync();

        foreach (var path in (string[])["case", "result", "audit", "explanation"])
        {
            await server.Test.Admin.GetAsync(market.Url($"runs/{RunId}/{path}")).ProblemAsync(HttpStatusCode.Conflict);
        }

        await server.Test.Admin.GetAsync(market.Url("runs/da-nothing/case")).ProblemAsync(HttpStatusCode.NotFound);
    }

    [Fact]
    public async Task A_participant_has_its_own_award_explained_and_no_other()
    {
        var market = await server.MarketAsync();
        await market.ClearAsync();
        var http = server.Test.Http(await server.Test.KeyAsync(Role.Participant, market.Id, "SC-G1"));

        var own = await http.GetFromJsonAsync<Explanation>(market.Url($"runs/{RunId}/explanation?resource=G1"));
        var text = string.Join('\n', own!.Lines());
        Assert.Contains("$27.50", text);
        Assert.DoesNotMatch("G2|G3", text);
        var other = await http.GetAsync(market.Url($"runs/{RunId}/explanation?resource=G2")).ProblemAsync(HttpStatusCode.BadRequest);
        Assert.Equal("unknown resource 'G2'.", (string?)other["errors"]!["resource"]![0]);
        Assert.Contains("G2", string.Join('\n', (await market.Admin.GetAsync<Explanation>($"runs/{RunId}/explanation?bus=2")).Lines()));
    }

    [Fact]
    public async Task The_same_explanation_comes_over_grpc()
    {
        var market = await server.MarketAsync();
        await market.ClearAsync();
        using var client = new Client.HeadroomClient(
            server.Test.Server.GrpcAddress, await server.Test.KeyAsync(Role.Participant, market.Id, "SC-G1"));

        var own = await client.Explanations.ExplainAsync(new() { RunId = RunId, ResourceId = "G1" });

        Assert.Contains(
            own.Answers.SelectMany(answer => answer.Terms), term => (Math.Round(term.Dollars, 6), term.SubjectId) == (-27.5, "1-4"));
        Assert.Equal((0, 100, 10), (own.AllInOffer[0].FromMw, own.AllInOffer[^1].ToMw, own.AllInOffer[0].Price));
        Assert.DoesNotMatch("G2|G3", $"{own}");
        await client.Explanations.ExplainAsync(new() { RunId = RunId, ResourceId = "G2" })
            .InvalidAsync("resource_id", "unknown resource 'G2'");
    }

    [Fact]
    public async Task Designs_are_compared_on_a_sealed_case()
    {
        var market = await server.MarketAsync();
        await market.ClearAsync();

        byte[] answer;
        while ((answer = await market.Admin.DownloadAsync($"runs/{RunId}/comparison")).Length == 0)
        {
        }

        var designs = System.Text.Json.JsonSerializer.Deserialize<DesignSummary[]>(answer, AdminJson.Options)!;
        Assert.Equal(Enum.GetValues<AuctionDesign>(), designs.Select(design => design.Design));
        Assert.Equal((6575, 3200), (designs[0].Cost, designs[0].ReservePayment));
    }

    [Theory]
    [InlineData("Release", "Settled", 99.0)]
    [InlineData("Retry", "Settled", 45.0)]
    [InlineData("Cancel", "Cancelled", 99.0)]
    public async Task A_run_that_fails_the_audit_waits_for_a_decision(string decision, string end, double lmp)
    {
        var market = await server.MarketAsync();
        server.Spoil = result => result with
        {
            Periods = [result.Periods[0] with
            {
                Buses = new Dictionary<string, BusPrice>(result.Periods[0].Buses) { ["3"] = new(99, 45, 54, 0) },
            }],
        };
        var held = await market.ClearAsync();
        server.Spoil = result => result;
        var participant = server.Test.Http(await server.Test.KeyAsync(Role.Participant, market.Id, "SC-G1"));

        Assert.Equal(RunState.Held, held.State);
        Assert.False((await market.Admin.GetAsync<RunAudit>($"runs/{RunId}/audit")).Passed);
        await participant.GetAsync(market.Url($"runs/{RunId}/explanation")).ProblemAsync(HttpStatusCode.Conflict);
        await Assert.ThrowsAsync<InputException>(() => market.Admin.DecideAsync(RunId, Enum.Parse<Decision>(decision), " "));

        await market.Admin.DecideAsync(RunId, Enum.Parse<Decision>(decision), "Agreed with the shift engineer");
        Assert.Equal(end, (await market.RestAsync()).State.ToString());
        Assert.Equal(lmp, (await market.Admin.GetResultAsync(RunId)).Periods[0].Buses["3"].Lmp, 6);
        var logged = (await market.ActionsAsync())[^1];
        Assert.Equal(
            ("admin", $"{decision.ToLowerInvariant()}-run", "Agreed with the shift engineer"), (logged.Who, logged.Action, logged.Reason));
        await Assert.ThrowsAsync<RefusalException>(() => market.Admin.DecideAsync(RunId, Decision.Release, "Again"));
    }
}
