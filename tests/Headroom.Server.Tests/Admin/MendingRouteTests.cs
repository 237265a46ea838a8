using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Headroom.Admin;
using Headroom.Audit;
using Headroom.Clearing;
using Headroom.Formats;
using Headroom.Market;
using Headroom.Operations;
using Headroom.Storage;
using static Headroom.Server.Tests.SmallMarket;

namespace Headroom.Server.Tests;

/// <summary>What staff do about a slip or a hostile submission, through the real APIs. The rules have their own tests in memory.</summary>
public class MendingRouteTests
{
    private const string Why = "A test";

    [Fact]
    public async Task A_run_clears_without_the_offer_that_fails_it_and_exports_as_it_cleared()
    {
        await using var market = await StartAsync(new SolverSetup
        {
            Clear = (marketCase, options, stop) => marketCase.Resources.Any(one => one.Energy is [{ } step] && step.Price == 13)
                ? throw new InvalidOperationException("No luck.")
                : MarketClearing.Clear(marketCase, options, stop),
        });
        await market.StandAsync();
        await market.North.OfferAsync(DayAhead, "spare", Offer(13));

        await market.AdvanceToAsync(Hour(-14));

        var report = await market.Staff.GetRunAsync(DayAhead);
        var file = await market.Staff.ExportCaseAsync(DayAhead);
        Assert.Equal((RunState.Settled, "spare"), (report.State, Assert.Single(report.LeftOut!).Id));
        Assert.Equal(Grains.RunArchive.Sha256(file), report.CaseSha256);
        Assert.Empty(ResultAudit.Check(InputFile.Read(new MemoryStream(file)).Case, await market.Staff.GetResultAsync(DayAhead)));
        Assert.Contains(await market.North.EventsAsync(), one => one.Notice?.Text.Contains("leaves out the offer of 'spare'") == true);

        var alert = Assert.Single(await market.Staff.GetAsync<List<Alert>>("alerts"));
        await market.Staff.PostAsync($"alerts/{alert.Id}/acknowledge", new { });
        Assert.Equal("admin", Assert.Single(await market.Staff.GetAsync<List<Alert>>("alerts")).AcknowledgedBy);
    }

    [Fact]
    public async Task A_bill_that_fails_is_held_until_staff_mend_it_and_its_month_closes_meanwhile()
    {
        await using var market = await BillCalls.PlayAsync(BillCalls.DayAheadOnly);
        var terms = new Trade("vast", "north", "south", Hour(0), Hour(1), 1e300) { Bus = "A" };
        foreach (var sells in new[] { true, false })
        {
            await market.Server.Get<Archive>().PutAsync(Id, "trade", $"{Day:O}/vast/{sells}", StoredJson.Write(new { sells, terms }));
        }

        await market.Staff.BillAsync(Day, Why);
        while ((await market.Staff.GetBooksAsync(Day)).HeldFor is null)
        {
            await Task.Delay(20);
        }

        Assert.Equal(AlertKinds.BillHeld, Assert.Single(await market.Staff.GetAsync<List<Alert>>("alerts")).Kind);
        await market.AdvanceToAsync(Midnight.AddDays(40));
        while (await market.Staff.GetAsync<List<Invoice>>("months/2030-01/invoices") is [])
        {
            await Task.Delay(50);
        }

        await market.Staff.PutAsync($"days/{Day:O}/exclusions", new BillExclusionsRequest(new() { Trades = ["vast"] }, Why));
        Assert.Null((await market.BillAsync()).HeldFor);
        var exported = DayJson.Read(new MemoryStream(await market.Staff.DownloadAsync($"days/{Day:O}/export")));
        Assert.NotEmpty(exported.Lines);
        Assert.Empty(BillAudit.Check(exported.Record, exported.Lines));
    }

    [Fact]
    public async Task An_open_run_is_cancelled_refuses_offers_and_opens_again()
    {
        await using var market = await StartAsync(rulebook: BillCalls.DayAheadOnly);
        await market.StandAsync();
        await market.North.OfferAsync(DayAhead, "cheap", Offer(21));

        await market.Staff.DecideAsync(DayAhead, Decision.Cancel, Why);
        Assert.Equal(RunState.Cancelled, (await market.Staff.GetRunAsync(DayAhead)).State);
        await market.North.OfferAsync(DayAhead, "cheap", Offer(22)).InvalidAsync("run_id", "cancelled");
        await market.AdvanceToAsync(Hour(-13));

        var request = new RunRequest { Start = Midnight, Periods = 24, Gate = Hour(-12) };
        await market.Staff.OpenRunAsync(request);
        await market.North.OfferAsync(DayAhead, "cheap", Offer(23));
        await market.AdvanceToAsync(Hour(-12));

        Assert.Equal(23, (await market.FirstPeriodAsync(DayAhead)).Buses["A"].Lmp, 6);
        Assert.Contains("is settled", Assert.Single((await market.Staff.OpenRunAsync(request)).Warnings));
    }

    [Fact]
    public async Task A_create_can_refuse_an_id_in_use()
    {
        await using var market = await StartAsync();
        using var client = new AdminClient(market.Server.Server.HttpAddress, market.Server.AdminKey) { OnlyNew = true };
        var careful = client.Market(Id);
        var need = new Requirement { Id = "need", Product = "spin", MinMw = 1 };
        Func<Task>[] creates =
        [
            () => careful.AddCoordinatorsAsync(new Coordinator { Id = "east" }),
            () => careful.AddResourcesAsync(new Registration { Id = "new", Bus = "A", Coordinator = "north", CapacityMw = 1 }),
            () => careful.AddRegionsAsync(new() { Regions = [new() { Id = "hill", Buses = ["A"] }] }),
            () => careful.AddRequirementsAsync(new() { Requirements = [need], Reason = Why }),
            () => careful.OrderAsync(new UnitOutage { Id = "out", Resource = "cheap", Start = Hour(0), End = Hour(1), Reason = Why }),
            () => client.Market("second").CreateAsync(new()),
        ];

        foreach (var create in creates)
        {
            var tries = await Task.WhenAll(Record.ExceptionAsync(create).AsTask(), Record.ExceptionAsync(create).AsTask());
            Assert.Equal(Refusal.Conflict, Assert.IsType<RefusalException>(Assert.Single(tries, error => error is not null)).Kind);
        }
    }

    [Fact]
    public async Task What_cannot_be_meant_is_refused_or_warned_of()
    {
        await using var market = await BillCalls.PlayAsync(BillCalls.DayAheadOnly);
        var warnings = new List<string>();
        using var client = new AdminClient(market.Server.Server.HttpAddress, market.Server.AdminKey) { Warned = warnings.Add };
        var staff = client.Market(Id);
        var slip = new PriceCorrectionRequest { Period = 1, Price = 41_500, Reason = Why };

        Assert.Contains("confirm", (await Assert.ThrowsAsync<InputException>(() => staff.CorrectPriceAsync(DayAhead, slip))).Message);
        await Assert.ThrowsAsync<InputException>(() => staff.PutAsync("resources/cheap/certifications/spin", new { mw = 201 }));
        await staff.CorrectPriceAsync(DayAhead, slip with { Confirm = true });
        await staff.CorrectPriceAsync(DayAhead, slip with { Price = 4_150 });
        await staff.OrderAsync(new UnitHold { Id = "a", Resource = "cheap", Start = Hour(30), End = Hour(31), Reason = Why });
        await staff.OrderAsync(new UnitHold { Id = "b", Resource = "spare", Start = Hour(30), End = Hour(31), Reason = Why });

        Assert.Collection(warnings, one => Assert.Contains("offer limits", one), one => Assert.Contains("'spare' has no offer", one));
    }

    [Fact]
    public async Task A_corrected_price_shows_marked_and_each_correction_is_announced()
    {
        await using var market = await BillCalls.PlayAsync(BillCalls.DayAheadOnly);
        foreach (var price in new[] { 7, 9, 7 })
        {
            await market.Staff.CorrectPriceAsync(DayAhead, new() { Period = 2, Product = "spin", Price = price, Reason = Why });
        }

        var periods = (await market.North.Market.GetPricesAsync(new() { RunId = DayAhead })).Periods;
        var awards = await market.North.Market.ListAwardCorrectionsAsync(new() { RunId = DayAhead });

        Assert.Equal([(2, false), (7, true)], periods.Take(2).Select(one => one.Requirements.Values.Single())
            .Select(one => (one.Price, one.Corrected)));
        Assert.Equal(new() { ResourceId = "cheap", Period = 2, ProductId = "spin", Price = 7 }, Assert.Single(awards.Corrections));
        Assert.Equal(3, (await market.South.EventsAsync()).Count(one => one.Notice is not null));
    }

    /// <summary>The town draws 10 MWh more than its schedule in an hour in which the market is suspended.</summary>
    [Fact]
    public async Task An_administered_price_settles_what_was_metered_during_a_suspension()
    {
        await using var market = await StartAsync(rulebook: SmallMarket.Rulebook with { HourAhead = null });
        await market.StandAsync();
        await market.AdvanceToAsync(Hour(-1));
        var price = new AdministeredPriceRequest { Start = Hour(0), End = Hour(24), Price = 80, Reason = Why };
        await Assert.ThrowsAsync<RefusalException>(() => market.Staff.PostAsync("administered-prices", price));

        await market.Staff.SuspendAsync(Why);
        await market.Staff.PostAsync("administered-prices", price);
        market.SetClockTo(Hour(25));
        await market.Staff.ResumeAsync(Why);
        await market.South.UploadAsync(BillCalls.Row("town", 3, 4, 160));

        Assert.Equal(-800, (await market.BillAsync()).Statements["south"][Charges.UninstructedEnergy]);
    }

    [Fact]
    public async Task Staff_enter_an_outage_and_telemetry_and_transfer_a_resource()
    {
        await using var market = await StartAsync(days: 2);
        await market.StandAsync();
        var reading = new Telemetry("dear", Hour(-15), Online: true, 12);

        await market.Staff.OrderAsync(
            new UnitOutage { Id = "out", Resource = "cheap", MaxMw = 70, Start = Hour(0), End = Hour(1), Reason = Why });
        await market.Staff.PostAsync("telemetry", new TelemetryRequest([reading], Why));
        var transfer = new RegisterChange { Resource = "cheap", From = Day.AddDays(1), Coordinator = "south" };
        await market.Staff.PostAsync("register-changes", new RegisterChangeRequest(transfer, Why));
        await market.AdvanceToAsync(Hour(-14));

        Assert.Equal([reading], await market.Staff.GetAsync<List<Telemetry>>("telemetry"));
        Assert.Equal(70, (await market.FirstPeriodAsync(DayAhead)).Resources["cheap"].EnergyMw, 6);
        var nextDay = Run.IdOf(Timeframe.DayAhead, Hour(24));
        await market.North.OfferAsync(nextDay, "cheap", Offer(1)).RefusedAsync(StatusCode.NotFound);
        await market.South.OfferAsync(nextDay, "cheap", Offer(2));
        await market.South.Bidding.GetOfferAsync(new() { RunId = Run.Standing, ResourceId = "cheap" }).RefusedAsync(StatusCode.NotFound);
    }

    [Fact]
    public async Task A_rotated_key_keeps_its_end_and_the_last_revocation_stops_standing_offers()
    {
        await using var market = await StartAsync();
        await market.StandAsync();
        var ends = DateTimeOffset.UtcNow.Date.AddDays(30);
        var key = await market.Staff.IssueKeyAsync(new KeyRequest("desk", Role.Participant, "north", ends));
        await market.Staff.PostAsync($"keys/{key.Id}/rotate", new { });

        var keys = (await market.Staff.GetAsync<List<KeyView>>("keys")).FindAll(one => one.Coordinator == "north");
        Assert.Equal(ends, keys.Single(one => one.Name == "desk" && one.Id != key.Id).Expires);
        foreach (var one in keys)
        {
            await market.Staff.DeleteAsync($"keys/{one.Id}");
        }

        await market.AdvanceToAsync(Hour(-14));
        Assert.Equal(["dear"], (await market.FirstPeriodAsync(DayAhead)).Resources.Keys);
    }

    [Fact]
    public async Task A_constraint_set_that_staff_enter_binds_in_the_next_run()
    {
        await using var market = await StartAsync();
        await market.StandAsync();
        var cap = new OperatorConstraint { Id = "cap", Terms = [new() { Kind = TermKind.Energy, Of = "cheap", Factor = 2 }], Max = 60 };
        await market.Staff.PostAsync(
            "constraint-sets", new ConstraintSet { Id = "stability", Start = Hour(0), End = Hour(2), Reason = Why, Constraints = [cap] });
        await market.AdvanceToAsync(Hour(-14));

        Assert.Equal("cap", Assert.Single(await market.Staff.GetAsync<List<ConstraintSet>>("constraint-sets")).Constraints[0].Id);
        Assert.Equal(30, (await market.FirstPeriodAsync(DayAhead)).Resources["cheap"].EnergyMw, 6);
    }

    [Fact]
    public async Task Nested_lists_are_limited_and_trades_come_in_pages()
    {
        await using var market = await StartAsync(options: ServerOptions.Temporary() with { Limits = new() });
        var offer = Offer(20);
        offer.Commitment =
            new() { StartupTiers = { Enumerable.Range(1, 1_001).Select(n => new V1.StartupTier { OfflineHours = n, Cost = 1 }) } };
        await market.North.OfferAsync(DayAhead, "cheap", offer).InvalidAsync("offer.commitment.startup_tiers", "1001 entries");

        foreach (var hour in Enumerable.Range(0, 3))
        {
            var trade = new V1.Trade { TradeId = $"t{hour}", SellerId = "north", BuyerId = "south", BusId = "A", Mw = 1 };
            trade.Timeframe = V1.Timeframe.DayAhead;
            trade.StartTime = Hour(hour).ToTimestamp();
            trade.EndTime = Hour(hour + 1).ToTimestamp();
            await market.North.Operations.SubmitTradeAsync(new() { Trade = trade });
        }

        var first = await market.South.Operations.ListTradesAsync(new() { TradingDay = BillCalls.DayText, PageSize = 2 });
        var rest = await market.South.Operations.ListTradesAsync(
            new() { TradingDay = BillCalls.DayText, PageSize = 2, PageToken = first.NextPageToken });
        Assert.Equal((2, 1, ""), (first.Trades.Count, rest.Trades.Count, rest.NextPageToken));
    }

    [Fact]
    public async Task A_coordinator_can_neither_probe_nor_block_the_meters_of_another()
    {
        await using var market = await StartAsync();
        static Registration Pool(string owner) =>
            new() { Id = owner, Kind = ResourceKind.Demand, Bus = "B", Coordinator = owner, CapacityMw = 5 };
        static V1.SetAggregationRequest Members(string resource) =>
            new() { Aggregation = new() { ResourceId = resource, Members = { new V1.AggregationMember { MemberId = "meter", Mw = 1 } } } };
        Task TestAsync(string resource) =>
            market.Staff.PostAsync($"aggregations/{resource}/tests", new AggregationTestRequest(new("spin", Hour(-15), 1, 1)));
        await market.Staff.AddResourcesAsync(Pool("north"), Pool("south"));

        await market.North.Contracts.SetAggregationAsync(Members("north"));
        await market.South.Contracts.SetAggregationAsync(Members("south"));
        await TestAsync("south");

        Assert.Contains("was tested in 'south'", (await Assert.ThrowsAsync<InputException>(() => TestAsync("north"))).Message);
    }
}
