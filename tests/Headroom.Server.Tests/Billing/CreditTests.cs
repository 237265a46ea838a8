using System.Globalization;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Headroom.Client;
using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;
using static Headroom.Server.Tests.SmallMarket;

namespace Headroom.Server.Tests;

public sealed class CreditTests
{
    /// <summary>A virtual MW for a day is then $2,400.</summary>
    private static readonly Rulebook WithCredit = SmallMarket.Rulebook with
    {
        HourAhead = null,
        RealTime = null,
        Credit = new() { VirtualPrice = 100 },
        Settlement = new() { InvoicePeriod = InvoicePeriod.Week, InvoiceDays = 1 },
    };

    private static readonly string[] Virtuals = [.. Enumerable.Range(0, 24).Select(index => $"v{index}")];

    [Fact]
    public async Task OffersThatRaceCannotPassTheLimitTogetherThroughRepeatsAndRestarts()
    {
        await using var market = await StartAsync(rulebook: WithCredit);
        await market.Staff.AddResourcesAsync(
            Virtuals.Select(id => new Registration { Id = id, Bus = "A", Coordinator = "north", Virtual = true, CapacityMw = 10 }));
        await market.North.OfferAsync(DayAhead, "v0", Bid(1), "v0");
        await EnterAsync(market, "north", "limit", EntryKind.Limit, 7 * 2_400);

        var taken = await RaceAsync(market);
        Assert.Equal(7, taken.Count);

        // Whoever passed gets its receipt again, and no one else gets in, while grains end under the calls and after a restart.
        var grains = market.Server.Get<IGrainFactory>();
        var racing = RaceAsync(market);
        await grains.GetGrain<IManagementGrain>(0).ForceActivationCollection(TimeSpan.Zero);
        Assert.Equal(taken, await racing);
        await market.RestartAsync();
        Assert.Equal(taken, await RaceAsync(market));
        Assert.Equal(7 * 2_400, await RecomputedExposureAsync(market.North));

        var (held, other) = (taken[^1], Virtuals.Except(taken).First());
        var refusal = await market.North.OfferAsync(DayAhead, other, Bid(1)).RefusedAsync(StatusCode.FailedPrecondition);
        Assert.StartsWith("This would add $2,400.00 to an exposure of $16,800.00,", refusal.Status.Detail);
        await market.North.OfferAsync(DayAhead, other, Bid(11)).RefusedAsync(StatusCode.InvalidArgument);

        // A batch is judged whole. Sent again after the room that it made has been used, it makes none.
        await BatchAsync(market, "too-much", (held, 0), (other, 2)).RefusedAsync(StatusCode.FailedPrecondition);
        await market.North.OfferAsync(DayAhead, held, Bid(1));
        Assert.All(await BatchAsync(market, "swap", (held, 0), (other, 1)), outcome => Assert.NotNull(outcome.Receipt));
        for (var forgetting = 0; forgetting < 32; forgetting++)
        {
            await market.North.OfferAsync(DayAhead, other, Bid(0));
        }

        await market.North.OfferAsync(DayAhead, held, Bid(1));
        Assert.Equal([false, true], (await BatchAsync(market, "swap", (held, 0), (other, 1))).Select(outcome => outcome.HasRefusal));

        // What an earlier activation of the coordinator sent, or what was never checked, comes too late.
        var resource = market.Server.Get<IGrainFactory>().Resource(Id, other);
        var terms = await market.Server.Get<RunDirectory>().TermsAsync(Id, DayAhead);
        var late = new OfferChange("north", ClientRequest.Of("late", 0), terms, SubmissionIntake.Blank(other));
        Assert.Null(await resource.SubmitCheckedAsync(late, epoch: 1));
        await Assert.ThrowsAsync<RefusalException>(() => resource.SubmitAsync(late));

        var sale = new V1.Trade { TradeId = "t", SellerId = "north", BuyerId = "south", BusId = "A", Mw = 1 };
        (sale.StartTime, sale.EndTime, sale.Timeframe) = (Hour(0).ToTimestamp(), Hour(1).ToTimestamp(), V1.Timeframe.DayAhead);
        await market.North.Operations.SubmitTradeAsync(new() { Trade = sale }).RefusedAsync(StatusCode.FailedPrecondition);
        await EnterAsync(market, "north", "more", EntryKind.Collateral, 150);
        await market.North.Operations.SubmitTradeAsync(new() { Trade = sale });
        Assert.Equal((7 * 2_400) + 150, await RecomputedExposureAsync(market.North));
        Assert.Equal(
            [ExposureSources.Owed, ExposureSources.Trade, ExposureSources.Offer],
            (await market.Staff.GetAsync<CreditReport>("coordinators/north/credit")).Items.Select(item => item.Source));

        // With the collateral gone the bids that were taken are too many, and the gate leaves them out.
        await market.Staff.EnterAsync("north", Entry("undo", EntryKind.Reversal) with { Target = "more" });
        await market.AdvanceToAsync(Hour(-14));
        Assert.Empty((await market.FirstPeriodAsync(DayAhead)).Resources);
        Assert.Equal(150, await RecomputedExposureAsync(market.North));
    }

    [Fact]
    public async Task DisputesDefaultsAndPaymentsReachWeeklyInvoicesAndSettleEveryAccount()
    {
        await using var market = await StartAsync(rulebook: WithCredit);
        await market.StandAsync();
        await EnterAsync(market, "south", "limit", EntryKind.Limit, 700_000);
        await market.South.DemandAsync(DayAhead, 200).RefusedAsync(StatusCode.FailedPrecondition);
        await market.AdvanceToAsync(Hour(24));
        await market.BillAsync();

        var dispute = new V1.RaiseDisputeRequest { RequestId = "d", TradingDay = $"{Day:O}", Version = 1, Line = 1, Reason = "Too dear" };
        var raised = (await market.South.Credit.RaiseDisputeAsync(dispute)).Entry;
        Assert.Equal(raised, (await market.South.Credit.RaiseDisputeAsync(dispute)).Entry);
        var statement = await market.South.Statements.GetStatementAsync(new() { TradingDay = $"{Day:O}", Version = 1 });
        Assert.Equal(statement.Lines[0], raised.DisputedLine);
        await market.Staff.EnterAsync("south", Entry("answer", EntryKind.Answer, 20) with { Target = "d" });
        Assert.Empty(await market.Staff.GetAsync<BookedEntry[]>("disputes"));

        // South buys 100 MW at $50 and 15 MW of spin at $2 all day. Its week ends on Sunday the 13th.
        const decimal Owed = (2_400 * 50) + (360 * 2) - 20;
        await market.AdvanceToAsync(Hour(24 * 5));
        await market.Server.Get<IGrainFactory>().MonthEnd(Id).WakeAsync();
        while ((await market.South.Statements.ListInvoicesAsync(new())).Invoices.Count == 0)
        {
            await Task.Delay(20);
        }

        var invoice = (await market.South.Statements.GetInvoiceAsync(new() { Month = "2030-01-07" })).Summary;
        Assert.Equal(("2030-01-13", -Owed), (invoice.LastDay, Money(invoice.Total)));

        await EnterAsync(market, "south", "wire", EntryKind.Payment, Owed - 1_000);
        await EnterAsync(market, "south", "stop", EntryKind.Suspension);
        await EnterAsync(market, "south", "default", EntryKind.Default, 1_000);
        await market.RestartAsync();
        await EnterAsync(market, "south", "default", EntryKind.Default, 1_000);
        var share = (await market.North.Credit.ListAccountEntriesAsync(new())).Entries[^1];
        Assert.Equal(("", "default", -1_000), (share.EntryId, share.Kind, share.Lines.Sum(line => Money(line.Amount))));

        await market.AdvanceToAsync(Hour(24 * 22));
        await market.Staff.PostAsync("months/2030-01/close", new Admin.Intervention("A test"));
        var invoices = await market.Staff.GetAsync<Invoice[]>("months/2030-01/invoices");
        Assert.Equal(-1_000, invoices.SelectMany(one => one.Items).Single(item => item.Charge == Charges.DefaultShare).Amount);
        var dueToNorth = invoices.Where(one => one.Coordinator == "north").Sum(one => one.Total);
        await EnterAsync(market, "north", "paid", EntryKind.Payment, -dueToNorth);
        Assert.All(await market.Staff.GetAsync<CreditReport[]>("credit"), credit => Assert.Equal((0, 0), (credit.Owed, credit.Unpaid)));
    }

    private static V1.Offer Bid(double mw) => new() { MaxMw = mw, Energy = { new V1.EnergyStep { UpToMw = 20, Price = -1 } } };

    private static AccountEntry Entry(string id, EntryKind kind, decimal? amount = null) =>
        new() { Id = id, Kind = kind, Amount = amount, Reason = "A test" };

    private static Task<BookedEntry> EnterAsync(
        SmallMarket market, string coordinator, string id, EntryKind kind, decimal? amount = null) =>
        market.Staff.EnterAsync(coordinator, Entry(id, kind, amount));

    private static decimal Money(string text) => decimal.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>Sends a 1 MW bid for every virtual resource at once, always under the same request ids.</summary>
    /// <returns>Those that have a receipt.</returns>
    private static async Task<List<string>> RaceAsync(SmallMarket market) =>
    [
        .. (await Task.WhenAll(Virtuals.Select(async id =>
        {
            try
            {
                await market.North.OfferAsync(DayAhead, id, Bid(1), requestId: id);
                return id;
            }
            catch (RpcException refusal) when (refusal.StatusCode == StatusCode.FailedPrecondition)
            {
                return null;
            }
        }))).OfType<string>(),
    ];

    private static async Task<IEnumerable<V1.OfferOutcome>> BatchAsync(
        SmallMarket market, string id, params (string Id, double Mw)[] bids) =>
        (await market.North.Bidding.BatchSubmitOffersAsync(new()
        {
            RequestId = id,
            RunId = DayAhead,
            Offers = { bids.Select(bid => new V1.ResourceOffer { ResourceId = bid.Id, Offer = Bid(bid.Mw) }) },
        })).Outcomes;

    private static async Task<decimal> RecomputedExposureAsync(HeadroomClient client)
    {
        var credit = await client.Credit.GetCreditAsync(new());
        var recomputed = credit.Items.Sum(item => item.Risk.Length == 0 ? Money(item.Amount) : Money(item.Mwh) * Money(item.Price));
        Assert.Equal(recomputed, Money(credit.Exposure));
        return recomputed;
    }
}
