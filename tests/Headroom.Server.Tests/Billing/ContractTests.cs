using System.Text;
using Grpc.Core;
using Headroom.Admin;
using Headroom.Client;
using Headroom.Market;
using Headroom.Operations;
using static Headroom.Server.Tests.BillCalls;
using static Headroom.Server.Tests.SmallMarket;

namespace Headroom.Server.Tests;

public class ContractTests
{
    private static readonly Tender BlackStart = new()
    {
        Kind = ContractKind.BlackStart,
        Closes = Hour(-14.5),
        FirstDay = Day,
        LastDay = Day.AddYears(1),
        Needs = [new() { Mw = 100 }],
    };

    [Fact]
    public async Task A_tender_is_awarded_by_itself_and_paid_on_the_months_invoice_while_its_tests_hold()
    {
        await using var market = await PlayAsync(DayAheadOnly, async open =>
        {
            await open.Staff.PostAsync("tenders", new TenderRequest("north-start", BlackStart));
            await BidAsync(open.North, "cheap", 60, "1500");
            await BidAsync(open.North, "spare", 100, "9000");
            await BidAsync(open.North, "spare", 100, "3100.00");
            await BidAsync(open.South, "dear", 60, "1700");
            await open.RestartAsync();
        });
        var (won, lost) = (await TenderAsync(market.North), await TenderAsync(market.South));
        Assert.Equal((V1.TenderState.Awarded, "spare"), (won.State, won.WinnerIds.Single()));
        Assert.Equal(("dear", 0), (lost.Bids.Single().ResourceId, lost.WinnerIds.Count));
        Assert.Empty((await market.South.Contracts.ListContractsAsync(new())).Contracts);
        Assert.Equal(3, (await market.North.Contracts.ListContractsAsync(new())).Contracts.Single().TestsLacking.Count);
        await BidAsync(market.South, "dear", 60, "1").RefusedAsync(StatusCode.FailedPrecondition);

        // Its start test is good until 25 January, so 16 of its 22 days are paid, at $100 each.
        await TestAsync(market, "start", ContractTestKind.Start, new(2029, 7, 25));
        await TestAsync(market, "line", ContractTestKind.LineEnergising, new(2029, 1, 1));
        await TestAsync(market, "load", ContractTestKind.LoadCarrying, new(2029, 1, 1));
        await Assert.ThrowsAsync<RefusalException>(() => market.Staff.PostAsync("months/2030-01/close", new Intervention("Early")));
        await market.AdvanceToAsync(new(2030, 2, 6, 0, 0, 0, TimeSpan.Zero));
        var january = await InvoiceAsync(market.North);

        Assert.Equal(
            new V1.InvoiceSummary { Month = "2030-01", IssueDay = "2030-02-06", DueDay = "2030-02-20", Total = "50320.00" }, january);
        Assert.Equal(
            ["contract north-start:spare 22 100 2200.00", "contract north-start:spare untested -6 100 -600.00"],
            (await market.North.LinesAsync(day: "2030-01-31")).Shown());
        Assert.Contains(
            "south,2030-01,2030-02-20,2030-01-31,1,contractRecovery,-1600.00",
            Encoding.UTF8.GetString(await market.South.DownloadAsync(new V1.ExportInvoiceRequest { Month = "2030-01" })),
            StringComparison.Ordinal);

        // A test of 28 January that is recorded late earns 4 more days, on February's invoice. February has no demand to charge.
        await TestAsync(market, "start-again", ContractTestKind.Start, new(2030, 1, 28));
        await market.AdvanceToAsync(new(2030, 3, 1, 0, 0, 0, TimeSpan.Zero));
        await market.Staff.PostAsync("months/2030-02/close", new Intervention("Early"));
        var february = await market.North.Statements.GetInvoiceAsync(new() { Month = "2030-02" });

        Assert.Equal([("2030-01-31", 2, "400.00"), ("2030-02-28", 1, "3100.00")], february.Items.Select(
            item => (item.TradingDay, item.Version, item.Amount)));
        Assert.Equal([january, february.Summary], (await market.North.Statements.ListInvoicesAsync(new())).Invoices);

        // The invoices come to what the operator holds: $30 of congestion on 100 MW for 24 hours.
        Assert.Equal(
            -72_000m, (await market.Staff.GetAsync<IReadOnlyList<Invoice>>("months/2030-01/invoices")).Sum(invoice => invoice.Total));
    }

    [Fact]
    public async Task A_bad_bid_is_refused_and_a_tender_with_too_few_fails()
    {
        await using var market = await SmallMarket.StartAsync(rulebook: DayAheadOnly);
        await market.Staff.AddRegionsAsync(new() { Regions = [new() { Id = "west", Buses = ["A"] }] });
        var tender = BlackStart with { Kind = ContractKind.VoltageSupport, Needs = [new() { Region = "west", Units = 2, Mvar = 10 }] };
        await market.Staff.PostAsync("tenders", new TenderRequest("north-start", tender));
        var refusal = await Assert.ThrowsAsync<InputException>(() =>
            market.Staff.PostAsync(
                "tenders", new TenderRequest("other", tender with { Closes = Hour(-20), Needs = [new() { Region = "east" }] })));

        Assert.Equal(["closes", "needs[0].region", "needs[0]"], refusal.Problems.Select(problem => problem.Field));
        await BidAsync(market.North, "dear", 10, "5").RefusedAsync(StatusCode.NotFound);
        await BidAsync(market.South, "dear", 10, "5").InvalidAsync("bid.resource_id", "none of the tender's regions");
        await BidAsync(market.North, "cheap", 201, "5").InvalidAsync("bid.mw", "registered capacity");
        await BidAsync(market.North, "cheap", 10, "1,500").InvalidAsync("bid.monthly_price", "not an amount");
        await BidAsync(market.North, "cheap", 10, "5.001").InvalidAsync("bid.monthly_price", "whole cents");

        // A repeat that arrives late does not bring back a bid that was withdrawn.
        await BidAsync(market.North, "cheap", 10, "5");
        await BidAsync(market.North, "spare", 10, "5", requestId: "first");
        await market.North.Contracts.WithdrawTenderBidAsync(new() { TenderId = "north-start", ResourceId = "spare" });
        await BidAsync(market.North, "spare", 10, "5", requestId: "first");
        await BidAsync(market.North, "spare", 10, "6", requestId: "first").RefusedAsync(StatusCode.AlreadyExists);
        await market.Staff.PostAsync("tenders", new TenderRequest("later", tender with { Closes = Hour(-1) }));
        await market.Staff.PostAsync("tenders/later/cancel", new Intervention("Not needed"));
        await market.AdvanceToAsync(tender.Closes);

        Assert.Equal([TenderState.Failed, TenderState.Cancelled], (await market.Staff.GetAsync<TenderRecord[]>("tenders"))
            .Select(record => record.State));
        Assert.Contains(
            await market.North.EventsAsync(), entry => entry.Notice?.Text.Contains("fell short", StringComparison.Ordinal) == true);
    }

    [Fact]
    public async Task A_unit_that_staff_hold_online_earns_its_must_run_price()
    {
        var contract = new Contract
        {
            Id = "reliability",
            Kind = ContractKind.MustRun,
            Resource = "spare",
            Coordinator = "north",
            FirstDay = Day,
            LastDay = Day.AddDays(30),
            EnergyPrice = 45,
        };
        await using var market = await PlayAsync(SmallMarket.Rulebook with { RealTime = null }, async open =>
        {
            var offer = Offer(80);
            (offer.MinMw, offer.Commitment) = (30, new() { InitialHours = -10 });
            await open.North.OfferAsync(Run.Standing, "spare", offer);
            await open.Staff.PostAsync("contracts", new ContractRequest(contract));
            await open.Staff.OrderAsync(new UnitHold { Id = "h", Resource = "spare", Start = Hour(8), End = Hour(10), Reason = "Voltage" });
        });

        // Two markets saw the hold, and it is paid once: 60 MWh at $45 in place of $20. With no contract it is made whole to its $80.
        var contracted = (await market.BillAsync()).Statements;
        await Assert.ThrowsAsync<InputException>(
            () => market.Staff.PostAsync("contracts", new ContractRequest(contract with { Id = "twice" })));
        await market.Staff.PostAsync("contracts/reliability/end", new ContractEndRequest(Day.AddDays(-1), "Never signed"));
        var voided = (await market.BillAsync()).Statements;

        Assert.Equal(
            (1500m, 0m, -1500m),
            (contracted["north"]["contract"], contracted["north"]["makeWhole"], contracted["south"]["contractRecovery"]));
        Assert.Equal((0m, 3600m), (voided["north"]["contract"], voided["north"]["makeWhole"]));
    }

    [Fact]
    public async Task Reserve_that_won_a_tender_is_offered_for_its_owner_against_the_contingency_that_staff_entered()
    {
        var rulebook = DayAheadOnly with
        {
            Contracts = new() { ForwardProducts = ["spin"] },
            Requirements = new() { Needs = [new() { Product = "spin", Of = NeedBasis.LargestContingency, Share = 0.01 }] },
        };
        var tomorrow = Day.AddDays(1);
        var tender = BlackStart with
        {
            Kind = ContractKind.ForwardReserve,
            Product = "spin",
            FirstDay = tomorrow,
            Needs = [new() { Mw = 10 }],
        };
        await using var market = await SmallMarket.StartAsync(rulebook: rulebook, days: 2);
        var turbine = new Registration { Id = "turbine", Bus = "B", Coordinator = "north", CapacityMw = 200 };
        await market.Staff.AddResourcesAsync(turbine.Certified("spin", new(20)));
        await market.StandAsync();
        await market.North.OfferAsync(Run.Standing, "turbine", Offer(900));
        await market.Staff.PostAsync("tenders", new TenderRequest("north-start", tender));
        await BidAsync(market.North, "turbine", 10, "3100");
        await market.Staff.OrderAsync(
            new ContingencySize { Id = "busbar", Mw = 800, Start = Hour(24), End = Hour(48), Reason = "One busbar" });
        await market.AdvanceToAsync(Hour(0));
        Assert.Equal("spin", (await TenderAsync(market.North)).ProductId);
        var contract = (await market.North.Contracts.ListContractsAsync(new())).Contracts.Single();
        await market.AdvanceToAsync(Hour(12));

        var period = await market.FirstPeriodAsync(Run.IdOf(Timeframe.DayAhead, Hour(24)));

        Assert.Equal((V1.ContractKind.ForwardReserve, "spin"), (contract.Kind, contract.ProductId));
        Assert.Equal(8, period.Resources["turbine"].Reserves["spin"].Mw, 1e-6);
    }

    [Fact]
    public async Task An_aggregation_may_offer_what_its_test_proved_until_that_lapses()
    {
        await using var market = await SmallMarket.StartAsync(rulebook: DayAheadOnly);
        var homes = new Registration { Id = "homes", Kind = ResourceKind.Demand, Bus = "B", Coordinator = "south", CapacityMw = 200 };
        await market.Staff.AddResourcesAsync(homes, homes with { Id = "shops" });
        static Task SetAsync(HeadroomClient client, string resource, IEnumerable<int> members) => client.Contracts.SetAggregationAsync(new()
        {
            Aggregation = new()
            {
                ResourceId = resource,
                Members = { members.Select(i => new V1.AggregationMember { MemberId = $"m{i}", Mw = 0.01 }) },
            },
        }).ResponseAsync;
        Task OfferAsync(double mw) => market.South.OfferAsync(DayAhead, "homes", Offer(500, 1, mw));
        Task RecordAsync(DateTimeOffset at) =>
            market.Staff.PostAsync("aggregations/homes/tests", new AggregationTestRequest(new("spin", at, 20, 12)));

        await SetAsync(market.South, "homes", Enumerable.Range(0, 2000));
        await SetAsync(market.South, "shops", [7]).InvalidAsync("aggregation.members[0]", "another aggregation");
        await SetAsync(market.North, "homes", []).RefusedAsync(StatusCode.NotFound);
        await OfferAsync(5).InvalidAsync("offer.reserves[spin]", "not certified");
        await RecordAsync(Hour(12).AddMonths(-12));
        await OfferAsync(5).InvalidAsync("offer.reserves[spin]", "lapses");
        await RecordAsync(Hour(-16));
        await OfferAsync(13).InvalidAsync("offer.reserves[spin]", "certified 12 MW");
        await OfferAsync(12);

        // Half of the tested members leave, and those that join have not been tested.
        await SetAsync(market.South, "homes", Enumerable.Range(1000, 3000));
        var seen = await market.South.Contracts.GetAggregationAsync(new() { ResourceId = "homes" });
        await market.North.Contracts.GetAggregationAsync(new() { ResourceId = "homes" }).RefusedAsync(StatusCode.NotFound);
        await market.StandAsync();
        await market.AdvanceToAsync(Hour(-14));

        Assert.Equal(
            (10, Hour(-16).AddMonths(12)), (seen.Certifications.Single().Mw, seen.Certifications[0].ExpireTime.ToDateTimeOffset()));
        Assert.Equal(10, (await market.FirstPeriodAsync(DayAhead)).Resources["homes"].Reserves["spin"].Mw, 1e-6);
    }

    private static Task<V1.SubmitTenderBidResponse> BidAsync(
        HeadroomClient client, string resource, double mw, string price, string requestId = "") =>
        client.Contracts.SubmitTenderBidAsync(new()
        {
            RequestId = requestId,
            TenderId = "north-start",
            Bid = new() { ResourceId = resource, Mw = mw, Mvar = 20, MonthlyPrice = price },
        }).ResponseAsync;

    private static async Task<V1.Tender> TenderAsync(HeadroomClient client) =>
        (await client.Contracts.ListTendersAsync(new())).Tenders.Single();

    private static Task TestAsync(SmallMarket market, string id, ContractTestKind kind, DateOnly day) =>
        market.Staff.PostAsync("contract-tests", new ContractTestRequest(id, new("spare", kind, day, Passed: true)));

    private static Task<V1.InvoiceSummary> InvoiceAsync(HeadroomClient client) =>
        client.FollowAsync().Select(entry => entry.Invoice).FirstAsync(invoice => invoice is not null).AsTask()
            .WaitAsync(TimeSpan.FromMinutes(3));
}
