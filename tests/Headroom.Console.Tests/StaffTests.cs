using Headroom.Admin;
using Headroom.Market;
using Headroom.Operations;
using Microsoft.Playwright;
using static Headroom.Server.Tests.PaperMarket;
using static Microsoft.Playwright.Assertions;

namespace Headroom.Server.Tests;

/// <summary>
/// Figures are those of tables II and III in Wu, Angelidis, Alaywan and Papalexopoulos, unless a test names another case.
/// </summary>
[Collection(nameof(AdminServer))]
public sealed class StaffTests(AdminServer server, Chromium chromium)
{
    [Fact]
    public async Task Staff_watch_a_run_clear_and_follow_it_down_to_a_line_of_the_bill()
    {
        var market = await server.MarketAsync();
        await market.OpenAsync();
        await using var tab = await chromium.SignInAsync(market, Role.Operator);
        await Expect(tab.Page.Locator("rect.run.plain")).ToHaveCountAsync(1);

        await market.Admin.CloseRunAsync(RunId, "Every offer is in");
        await Expect(tab.Page.Locator("rect.run.good")).ToHaveCountAsync(1);
        await tab.FollowAsync("Day-ahead 2026-07-01: Settled");
        await Expect(tab.Page.Locator(".bus text:not(.name)")).ToHaveTextAsync(["$10", "$30", "$45", "$38"]);
        await Expect(tab.Page.Locator("path.congested")).ToContainTextAsync(["1-4: 40 MW", "2-3: 50 MW"]);
        await tab.Page.Locator("[data-bus='1'] rect").ClickAsync();
        await Expect(tab.Drawer).ToContainTextAsync("Why is the LMP at 1 $10.00?");
        await tab.Page.Keyboard.PressAsync("Escape");
        await tab.CheckAccessibilityAsync();

        await tab.FollowAsync("Audit");
        await tab.ShowsAsync("Passed.");
        Assert.Null(await tab.SendAsync("Correct the price", ("Bus", "2"), ("Price", "33"), ("Reason", "Wrong rating")));
        await tab.FollowAsync("Prices");
        await tab.Page.GetByRole(AriaRole.Link, new() { Name = "33.00", Exact = true }).ClickAsync();
        await Expect(tab.Drawer).ToContainTextAsync("Was a price corrected?");
        await tab.Page.Keyboard.PressAsync("Escape");

        await tab.FollowAsync("Designs");
        await Expect(tab.Page.GetByRole(AriaRole.Row, new() { Name = "Cost, penalties" })).ToContainTextAsync("6,575");
        await tab.FollowAsync("Statements");
        await tab.ShowsAsync("the books balance");
        await tab.FollowAsync("SC-G3", "Reserve");
        await Expect(tab.Page.GetByRole(AriaRole.Row, new() { Name = "G3 spin" }).Locator(".figure"))
            .ToHaveTextAsync(["85 MW × h", "35", "$2,975.00"]);
    }

    [Fact]
    public async Task An_award_is_explained_by_keyboard_alone()
    {
        var market = await server.MarketAsync();
        await market.ClearAsync();
        await using var tab = await chromium.SignInAsync(market, Role.Auditor);
        await tab.Page.GotoAsync($"{tab.Page.Url}/runs/{RunId}/awards?product=spin");

        await tab.Page.GetByRole(AriaRole.Button, new() { Name = "Show" }).FocusAsync();
        foreach (var key in (string[])["Tab", "Tab", "ArrowDown", "ArrowDown", "ArrowUp", "Enter"])
        {
            await tab.Page.Keyboard.PressAsync(key);
        }

        await Expect(tab.Drawer.GetByRole(AriaRole.Heading).First).ToContainTextAsync("G2");
        await Expect(tab.Drawer.GetByLabel("The all-in offer curve")).ToBeVisibleAsync();
        await tab.CheckAccessibilityAsync();
        await tab.Page.Keyboard.PressAsync("Escape");
        await Expect(tab.Page.Locator(":focus")).ToHaveTextAsync("15.0");
        await tab.FollowAsync("Network");
        await Expect(tab.Page.Locator("main form")).ToHaveCountAsync(0);
    }

    [Fact]
    public async Task Forms_change_the_market_and_what_was_typed_stays_text()
    {
        const string Name = "<img src=x onerror=alert(1)>\"'&";
        var market = await server.MarketAsync();
        await using var tab = await chromium.SignInAsync(market, Role.Operator);
        async Task SendAsync(string button, params (string, string)[] fields)
        {
            Assert.Null(await tab.SendAsync(button, fields));
            await tab.ShowsAsync(Name);
            await Expect(tab.Page.Locator("img")).ToHaveCountAsync(0);
        }

        await tab.FollowAsync("Network");
        Assert.Contains("unknown bus '<b>'", await tab.SendAsync("Save a region", ("Id", Name), ("Buses", "2, <b>")));
        await Expect(tab.Page.Locator(":focus")).ToHaveAttributeAsync("name", "regions.0.buses");
        await tab.CheckAccessibilityAsync();
        await SendAsync("Save a region", ("Buses", "2, 4"));
        await SendAsync("Enter a requirement", ("Id", Name), ("Region", Name), ("Minimum", "500"), ("Reason", Name));
        Assert.Null(
            await tab.SendAsync(
                "Apply a study", ("Reason", "Summer"), ("The output", """{"regions": [{"id": "studied", "buses": ["3"]}]}""")));
        await tab.ShowsAsync("studied");

        await tab.FollowAsync("Participants");
        Assert.Contains("already registered", await tab.SendAsync("Register a coordinator", ("Id", "SC-L1")));
        await SendAsync("Register a coordinator", ("Id", Name));
        await SendAsync("Issue a key", ("Held by", Name), ("Coordinator", Name));
        using var newcomer =
            new AdminClient(server.Test.Server.HttpAddress, await tab.Page.Locator(".outcome.good p").Last.InnerTextAsync());
        Assert.Equal(new Caller(Name, Role.Participant, market.Id, Name), await newcomer.GetCallerAsync());

        await tab.FollowAsync("Operations");
        await SendAsync(
            "Enter a line outage",
            ("Id", Name),
            ("Branch", "2-3"),
            ("Limit", "45"),
            ("From", "2026-07-01T00:00"),
            ("Until", "2026-11-01T01:30"),
            ("Reason", Name));
        var outage = Assert.Single(await market.Admin.GetAsync<LineOutage[]>("line-outages"));
        Assert.Equal(
            (Start, new DateTimeOffset(2026, 11, 1, 1, 30, 0, TimeSpan.FromHours(-7)), 45), (outage.Start, outage.End, outage.LimitMw));
        Assert.Null(await tab.SendAsync("Withdraw a line outage", ("Reason", "Put off")));
        Assert.Empty(await market.Admin.GetAsync<LineOutage[]>("line-outages"));

        await tab.FollowAsync("Contracts");
        await SendAsync(
            "Enter a contract",
            ("Id", Name),
            ("Resource", "G3"),
            ("Coordinator", "SC-G3"),
            ("First", "2026-07-01"),
            ("Last", "2026-12-31"),
            ("Price", "9000"));
        await tab.ShowsAsync("Start test lacking");
        await tab.FollowAsync("Log");
        await tab.ShowsAsync("Put off");

        // G2 has 200 MW, so the region is at least 300 short of its 500.
        await market.ClearAsync();
        await tab.FollowAsync("Runs", "Open the day-ahead run", "Requirements");
        await Expect(tab.Page.Locator(".need").First).ToContainTextAsync($"{Name}Short by up to 300 MW");
        await Expect(tab.Page.Locator("img")).ToHaveCountAsync(0);
    }

    [Fact]
    public async Task Forms_refuse_an_id_that_is_in_use_and_name_the_field_of_an_impossible_year()
    {
        var market = await server.MarketAsync();
        await using var tab = await chromium.SignInAsync(market, Role.Operator);
        async Task TwiceAsync(string button, params (string, string)[] fields)
        {
            Assert.Null(await tab.SendAsync(button, fields));
            Assert.Contains("already registered", await tab.SendAsync(button, fields));
        }

        await tab.FollowAsync("Network");
        await TwiceAsync("Enter a requirement", ("Id", "storm"), ("Minimum", "5"), ("Reason", "Wind"));

        await tab.FollowAsync("Operations");
        (string, string)[] outage = [("Id", "heat"), ("From", "2026-07-01T00:00"), ("Reason", "Sagging")];
        foreach (var year in (string[])["0027", "21000"])
        {
            Assert.StartsWith(
                "Until (market time): the year", await tab.SendAsync("Enter a line outage", [.. outage, ("Until", $"{year}-07-02T00:00")]));
        }

        await TwiceAsync("Enter a line outage", [.. outage, ("Until", "2026-07-02T00:00")]);

        await tab.FollowAsync("Contracts");
        await TwiceAsync("Record a test", ("Id", "spring"));
        await Expect(tab.Page.GetByRole(AriaRole.Cell, new() { Name = "spring" })).ToBeVisibleAsync();
        Assert.Null(await tab.SendAsync("Withdraw a test", ("Reason", "Wrong unit")));
        Assert.Empty(await market.Admin.GetAsync<RecordedTest[]>("contract-tests"));
    }

    [Fact]
    public async Task A_load_is_added_beside_one_that_came_after_the_page_was_loaded()
    {
        var market = await server.MarketAsync();
        await using var tab = await chromium.SignInAsync(market, Role.Operator);
        await tab.FollowAsync("Participants", "SC-G1");
        await market.Admin.AddCoordinatorsAsync(new Coordinator { Id = "SC-G1", Loads = [new("mill", "1")] });

        Assert.Null(await tab.SendAsync("Add the load", ("Load", "mine"), ("Its bus", "2")));

        await tab.ShowsAsync("mill at 1, mine at 2");
    }

    [Fact]
    public async Task The_new_secret_stays_on_screen_when_rotating_a_key_ends_the_session()
    {
        var market = await server.MarketAsync();
        await using var tab = await chromium.SignInAsync(market, Role.Operator);
        await tab.FollowAsync("Participants");

        Assert.Null(await tab.SendAsync("Rotate a key", ("The old one", "0")));

        var said = await tab.Page.Locator(".outcome.good p").AllInnerTextsAsync();
        Assert.StartsWith("Your session has ended", said[^1]);
        using var client = new AdminClient(server.Test.Server.HttpAddress, said[1]);
        Assert.Equal(Role.Operator, (await client.GetCallerAsync()).Role);
    }

    // Los Angeles goes from 02:00 back to 01:00 at 09:00 UTC on 1 November 2026, and from 02:00 on to 03:00 on 14 March 2027.
    [Theory]
    [InlineData("2026-11-01T07:00:00Z", "00:00")]
    [InlineData("2026-11-01T08:00:00Z", "01:00 -07:00")]
    [InlineData("2026-11-01T09:00:00Z", "01:00 -08:00")]
    [InlineData("2026-11-01T10:00:00Z", "02:00")]
    [InlineData("2027-03-14T10:00:00Z", "03:00")]
    public async Task Only_a_time_that_is_repeated_has_its_offset(DateTimeOffset start, string shown)
    {
        var market = await server.MarketAsync();
        var run = (await market.Admin.OpenRunAsync(new() { Timeframe = Timeframe.RealTime, Start = start, Periods = 1 })).Run;

        Assert.Contains($" {shown}</h1>", await server.Test.Admin.GetStringAsync($"/console/markets/{market.Id}/runs/{run.Id}"));
    }

    [Fact]
    public async Task The_books_say_that_a_bill_is_on_its_way_until_it_is_posted()
    {
        const string Notice = "A bill is on its way";
        var market = await server.MarketAsync();
        await market.Admin.SuspendAsync("So that the bill waits");
        await using var tab = await chromium.SignInAsync(market, Role.Operator);
        await tab.Page.GotoAsync($"{tab.Page.Url}/statements?day=2026-06-28");

        Assert.Null(await tab.SendAsync("Bill this day now", ("Reason", "Meters are in")));
        await tab.ShowsAsync(Notice);
        await market.Admin.ResumeAsync("Go on");

        await Expect(tab.Page.Locator("main")).Not.ToContainTextAsync(Notice);
    }

    [Fact]
    public async Task A_held_run_shows_its_findings_and_can_be_solved_again()
    {
        var market = await server.MarketAsync();
        server.Spoil = result => result with { Cost = result.Cost + 100 };
        await market.ClearAsync();
        server.Spoil = result => result;
        await using var tab = await chromium.SignInAsync(market, Role.Operator);

        await tab.FollowAsync("Day-ahead 2026-07-01: Held", "Audit");
        await tab.ShowsAsync("Failed with");
        Assert.Null(await tab.SendAsync("Solve it again", ("Reason", "The solver is mended")));
        await tab.ShowsAsync("Passed.");

        await tab.Page.GetByRole(AriaRole.Button, new() { Name = "Sign out" }).ClickAsync();
        await tab.ShowsAsync("Sign in");
        Assert.Empty(await tab.Page.Context.CookiesAsync());
    }
}

[CollectionDefinition(nameof(AdminServer))]
public sealed class OneServer : ICollectionFixture<AdminServer>;
