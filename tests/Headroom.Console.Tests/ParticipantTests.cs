using System.Net;
using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;
using Microsoft.Playwright;
using static Headroom.Server.Tests.PaperMarket;
using static Microsoft.Playwright.Assertions;

namespace Headroom.Server.Tests;

[Collection(nameof(AdminServer))]
public sealed class ParticipantTests(AdminServer server, Chromium chromium)
{
    [Fact]
    public async Task A_participant_enters_and_uploads_offers_and_reads_its_award_and_its_bill()
    {
        var market = await server.MarketAsync();
        await market.OpenAsync();
        await using var tab = await chromium.SignInAsync(market, Role.Participant, "SC-G1");
        async Task<Resource> StoredAsync() =>
            (await server.Test.Get<SubmissionIntake>().GetOfferAsync(new(market.Id, "SC-G1"), RunId, "G1")).Value;

        await tab.FollowAsync("Offers");
        Assert.Contains("above this market's cap", await tab.SendAsync("Send the offer", ("Price", "5000")));
        Assert.Contains("\"12,5\" must be a finite number", await tab.SendAsync("Send the offer", ("Price", "12,5")));
        Assert.Null(await tab.SendAsync("Send the offer", ("Price", "12.5")));
        var entered = await StoredAsync();
        Assert.Equal((12.5, 5, null), (Assert.Single(entered.Energy).Price[0], entered.Reserves["spin"].Price[0], entered.Commitment));
        await tab.CheckAccessibilityAsync();

        await tab.FollowAsync("Outages");
        Assert.Null(await tab.SendAsync("Report an outage", ("Id", "boiler"), ("From", "2026-07-02T00:00"), ("Until", "2026-07-02T06:00")));
        await tab.ShowsAsync("2026-07-02 06:00 -07:00");
        Assert.Contains(
            "already registered",
            await tab.SendAsync("Report an outage", ("Id", "boiler"), ("From", "2026-07-03T00:00"), ("Until", "2026-07-03T06:00")));
        Assert.Null(await tab.SendAsync("Cancel an outage"));
        await tab.ShowsAsync("You have reported none");
        await tab.FollowAsync("Offers");

        const string Header = "resource,maxMw,upToMw1,price1,spinMw,spinPrice\n";
        Assert.Contains("row 2", await tab.SendAsync("Upload offers", ("A row", $"{Header}G1,100,100,ten,100,5")));
        Assert.Null(await tab.SendAsync("Upload offers", ("A row", $"{Header}G1,100,100,10,100,5")));
        await market.Admin.CloseRunAsync(RunId, "Every offer is in");
        await market.RestAsync();

        // The upload put back the offer of Wu and others: G1 sells 60 MW at $10, and no spin because the tie costs $27.50.
        await tab.FollowAsync("Awards");
        await tab.Page.GetByRole(AriaRole.Link, new() { Name = "60.0", Exact = true }).ClickAsync();
        await Expect(tab.Drawer).ToContainTextAsync("$27.50");
        await tab.Page.Keyboard.PressAsync("Escape");
        await tab.FollowAsync("Statements");
        await tab.ShowsAsync("$600.00 to receive");
        var download =
            await tab.Page.RunAndWaitForDownloadAsync(() => tab.Page.GetByRole(AriaRole.Link, new() { Name = "csv" }).ClickAsync());
        Assert.Contains("600.00", await File.ReadAllTextAsync(await download.PathAsync()));
    }

    [Fact]
    public async Task An_offer_can_be_sent_again_after_a_certification_is_withdrawn()
    {
        var market = await server.MarketAsync();
        await market.OpenAsync();
        await market.Admin.DeleteAsync("resources/G1/certifications/spin");
        await using var tab = await chromium.SignInAsync(market, Role.Participant, "SC-G1");

        await tab.FollowAsync("Offers");
        Assert.Null(await tab.SendAsync("Send the offer"));

        Assert.Empty((await server.Test.Get<SubmissionIntake>().GetOfferAsync(new(market.Id, "SC-G1"), RunId, "G1")).Value.Reserves);
    }

    [Fact]
    public async Task A_run_says_what_stands_in_for_it_and_a_schedule_can_be_sent_again_after_a_load_is_removed()
    {
        var market = await server.MarketAsync();
        var (intake, who) = (server.Test.Get<SubmissionIntake>(), new Participant(market.Id, "SC-G1"));
        await market.Admin.AddCoordinatorsAsync(new Coordinator { Id = "SC-G1", Loads = [new("mill", "1"), new("mine", "2")] });
        await market.Admin.OpenRunAsync(new() { Start = Start, Periods = 1 });
        await intake.SubmitAsync(who, "offer", Run.Standing, "G1", market.Case.Resources.Single(offer => offer.Id == "G1"));
        await intake.SubmitAsync(who, "demand", Run.Standing, new DemandSchedule(new Dictionary<string, Series> { ["mill"] = 5 }));
        await using var tab = await chromium.SignInAsync(market, Role.Participant, "SC-G1");

        await tab.FollowAsync("Offers");
        await tab.ShowsAsync("your standing offer applies");
        await tab.ShowsAsync("your standing schedule applies");
        Assert.Null(await tab.SendAsync("Send the schedule", ("mill", "6"), ("mine", "7")));
        await Expect(tab.Page.Locator("main")).Not.ToContainTextAsync("your standing schedule applies");

        await market.Admin.AddCoordinatorsAsync(new Coordinator { Id = "SC-G1", Loads = [new("mill", "1")] });
        await tab.Page.ReloadAsync();
        Assert.Null(await tab.SendAsync("Send the schedule"));
        Assert.Equal("mill", Assert.Single((await intake.GetDemandAsync(who, RunId)).Value.LoadsMw).Key);
    }

    [Fact]
    public async Task No_page_shows_a_participant_anything_of_another()
    {
        var market = await server.MarketAsync();
        await market.ClearAsync();
        var (http, home) =
            (server.Test.Http(await server.Test.KeyAsync(Role.Participant, market.Id, "SC-G1")), $"/console/markets/{market.Id}");
        string[] open =
        [
            "", "board", "offers", "outages", "prices", "prices?product=spin", "prices?product=spin&bus=3", "awards", "awards?product=spin",
            "statements", "contracts",
            $"runs/{RunId}", $"runs/{RunId}/awards", $"runs/{RunId}/explanation?bus=3", $"runs/{RunId}/explanation?resource=G1",
        ];
        string[] closed =
        [
            "network", "participants", "operations", "log", "statements?coordinator=SC-G3", "awards?resource=G3", $"runs/{RunId}/audit",
            $"runs/{RunId}/designs", $"runs/{RunId}/requirements", $"runs/{RunId}/explanation?resource=G3",
        ];
        const string Others = @"\bG[23]\b|SC-L|2,975|6,575";

        foreach (var page in open)
        {
            Assert.DoesNotMatch(Others, await http.GetStringAsync($"{home}/{page}"));
        }

        foreach (var page in closed)
        {
            Assert.InRange((int)await http.GetAsync($"{home}/{page}").StatusAsync(), 400, 404);
            Assert.Equal(HttpStatusCode.OK, await server.Test.Admin.GetAsync($"{home}/{page}").StatusAsync());
        }

        Assert.Matches(Others, await server.Test.Admin.GetStringAsync($"{home}/runs/{RunId}/awards"));
        await server.Test.Admin.GetAsync($"{home}/offers").ProblemAsync(HttpStatusCode.Forbidden);
    }

    [Fact]
    public async Task Every_page_of_a_market_with_nothing_in_it_can_be_shown()
    {
        await server.Client.Market("empty").CreateAsync(new());
        var run = (await server.Client.Market("empty").ListRunsAsync())[0].Run.Id;

        foreach (var page in
            $"/ /prices /awards /statements /network /participants /operations /contracts /log /runs/{run} /runs/{run}/designs".Split(' '))
        {
            Assert.Contains("<h1>", await server.Test.Admin.GetStringAsync($"/console/markets/empty{page}"));
        }
    }
}
