using System.Net;
using System.Text;
using Headroom.Admin;
using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;
using static Headroom.Server.Tests.PaperMarket;

namespace Headroom.Server.Tests;

public sealed class SetupRouteTests(AdminServer server) : IClassFixture<AdminServer>
{
    private const string Span = """ "start": "2026-07-01T07:00:00Z", "end": "2026-07-01T08:00:00Z" """;

    [Theory]
    [InlineData("PUT network", """{"network": {"buses": ["1"], "lines": []}}""", "network.lines", "unknown field 'lines'")]
    [InlineData("PUT network", """{"network": {"buses": ["1", "2"]}}""", "buses", "lacks '3'")]
    [InlineData(
        "PUT network",
        """{"network": {"buses": ["1", "2"], "branches": [{"id": "a", "from": "1", "to": "2", "reactance": 0}]}}""",
        "branches[a].reactance",
        "0")]
    [InlineData("PUT network", """{"network": {"buses": ["1"], "baseMva": NaN}}""", "line 1", "NaN")]
    [InlineData("PUT network", "", "", "needs a JSON body")]
    [InlineData("PUT network", "[]", "", "an object")]
    [InlineData("PUT settings", """{"settings": {"calendar": false, "solver": {"gap": 2}}}""", "solver.gap", "2")]
    [InlineData("POST regions", """{"regions": [{"id": "r", "buses": ["9"]}]}""", "regions[r].buses", "'9'")]
    [InlineData("POST regions", """{"regions": [null]}""", "regions[0]", "an object")]
    [InlineData("POST regions", """{"periods": 2, "regions": []}""", "start", "is required")]
    [InlineData(
        "POST requirements",
        """{"requirements": [{"id": "r", "product": "spin", "minMw": [1, 2]}], "reason": "x"}""",
        "requirements[r].minMw",
        "2")]
    [InlineData("POST requirements", """{"requirements": [{"id": "r", "product": "spin", "minMw": 1}]}""", "reason", "is required")]
    [InlineData("POST coordinators", """{"coordinators": [{"id": "a"}, {"id": "a"}]}""", "coordinators[1]", "duplicate")]
    [InlineData(
        "POST resources", """{"resources": [{"id": "g", "bus": "1", "coordinator": "SC-G1"}]}""", "resources[g].capacityMw", "required")]
    [InlineData("PUT resources/G1/certifications/magic", """{"mw": 5}""", "resources[G1].certifications", "'magic'")]
    [InlineData("POST runs", """{"start": "2026-07-01T07:00:00", "periods": 1}""", "start", "an instant such as")]
    [InlineData("POST runs", """{"start": "2026-07-01T07:00:30Z", "periods": 1}""", "start", "whole minute")]
    [InlineData("POST runs", """{"start": "9999-12-31T23:00:00Z", "periods": 24}""", "start", "years")]
    [InlineData("POST runs", """{"start": "2020-07-01T07:00:00Z", "periods": 1}""", "gate", "has passed")]
    [InlineData("POST line-outages", $$"""{"id": "o", "branch": "9-9", {{Span}}, "reason": "x"}""", "branch", "'9-9'")]
    [InlineData("POST unit-holds", $$"""{"id": "o", "resource": "G1", {{Span}}}""", "reason", "required")]
    [InlineData("POST suspend", """{"reason": "one\ntwo"}""", "reason", "one line")]
    public async Task A_bad_body_is_refused_by_field_and_stores_nothing(string route, string body, string field, string rule)
    {
        var market = await server.MarketAsync();
        async Task<string> StateAsync() =>
            StoredJson.Fingerprint(await server.Test.Get<IGrainFactory>().Market(market.Id).GetRegisterAsync())
            + (await market.ActionsAsync()).Count;
        var before = await StateAsync();
        using var request = new HttpRequestMessage(new HttpMethod(route.Split(' ')[0]), market.Url(route.Split(' ')[1]));
        request.Content = new StringContent(body, Encoding.UTF8, "application/json");

        var problem = await server.Test.Admin.SendAsync(request).ProblemAsync(HttpStatusCode.BadRequest);

        var found = Assert.Single(problem["errors"]!.AsObject(), error => error.Key.StartsWith(field, StringComparison.Ordinal));
        Assert.Contains(rule, (string?)found.Value![0]);
        Assert.Equal(before, await StateAsync());
    }

    [Fact]
    public async Task A_market_is_created_once_and_a_refused_one_not_at_all()
    {
        var (west, refused) = (server.Client.Market("west"), server.Client.Market("refused"));
        await west.CreateAsync(new() { Settings = new() { Calendar = false } });
        var again = await west.CreateAsync(new() { RulebookId = "nodal", Settings = new() { Calendar = false } });

        Assert.Equal(("nodal", new DateOnly(2026, 6, 30)), (again.Rulebook.Id, again.Today));
        Assert.Equal(
            Refusal.Conflict, (await Assert.ThrowsAsync<RefusalException>(() => west.CreateAsync(new() { RulebookId = "spain" }))).Kind);
        await Assert.ThrowsAsync<InputException>(() => refused.CreateAsync(new() { Settings = new() { FirstDay = new(2020, 1, 1) } }));
        await Assert.ThrowsAsync<InputException>(() => server.Client.Market("No Spaces").CreateAsync(new()));
        Assert.Equal(Refusal.NotFound, (await Assert.ThrowsAsync<RefusalException>(refused.DescribeAsync)).Kind);
        Assert.DoesNotContain(await server.Client.ListMarketsAsync(), home => home.Market == "refused");
    }

    [Fact]
    public async Task A_key_to_one_market_lists_only_that_and_a_participant_only_its_resources()
    {
        var (market, _) = (await server.MarketAsync(), await server.MarketAsync());
        var key = await market.Admin.IssueKeyAsync(new("Trading desk", Role.Participant, "SC-G2"));
        using var auditor = new AdminClient(server.Test.Server.HttpAddress, await server.Test.KeyAsync(Role.Auditor, market.Id));
        using var participant = new AdminClient(server.Test.Server.HttpAddress, key.Secret);

        Assert.Equal(market.Id, Assert.Single(await auditor.ListMarketsAsync()).Market);
        Assert.Equal("G2", Assert.Single(await participant.Market(market.Id).GetAsync<Registration[]>("resources")).Id);
    }

    [Fact]
    public async Task A_rulebook_is_amended_only_for_days_that_have_not_opened()
    {
        var market = await server.MarketAsync();
        await market.OpenAsync();
        var next = (await market.Admin.DescribeAsync()).Rulebook with { Version = 2, EffectiveFrom = Day };

        var early =
            await Assert.ThrowsAsync<InputException>(() => market.Admin.PostAsync("rulebooks", new RulebookRequest { Rulebook = next }));
        await market.Admin.PostAsync("rulebooks", new RulebookRequest { Rulebook = next with { EffectiveFrom = Day.AddDays(1) } });

        Assert.Equal("effectiveFrom", Assert.Single(early.Problems).Field);
        Assert.Equal([1, 2], (await market.Admin.GetAsync<Rulebook[]>("rulebooks")).Select(rulebook => rulebook.Version));
    }

    [Fact]
    public async Task A_demands_certification_lapses_and_can_be_withdrawn_whatever_its_id()
    {
        var market = await server.MarketAsync();
        await market.Admin.AddResourcesAsync(
            new Registration { Id = "pumps/a b", Kind = ResourceKind.Demand, Bus = "3", Coordinator = "SC-L3", CapacityMw = 9 });
        var path = $"resources/{Uri.EscapeDataString("pumps/a b")}/certifications/spin";
        async Task<Registration> ReadAsync() => (await market.Admin.GetAsync<Registration[]>("resources"))[^1];

        await market.Admin.PutAsync(path, new CertificationRequest { Mw = 4 });
        Assert.Equal(new Certification(4, server.Time.GetUtcNow().AddYears(1)), (await ReadAsync()).Certifications["spin"]);
        await market.Admin.DeleteAsync(path);
        Assert.Empty((await ReadAsync()).Certifications);
    }
}
