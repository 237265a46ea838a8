using System.Globalization;
using Grpc.Core;
using Headroom.Admin;
using Headroom.Clearing;
using Headroom.Client;
using Headroom.Market;
using Headroom.Operations;
using static Headroom.Server.Tests.SmallMarket;

namespace Headroom.Server.Tests;

public class RightsTests
{
    private static readonly RightsTerm Term = new(Day, RightsTerm.MonthFrom(Day));

    /// <summary>The line is derated to 80 MW after the auction, so that the rights are also cut.</summary>
    [Fact]
    public async Task An_auction_survives_restarts_and_a_holder_can_recompute_every_line_of_its_month()
    {
        using var solving = new SemaphoreSlim(0);
        var solves = 0;
        RightsResult CutShortOnce(RightsCase auction, ClearingOptions options, CancellationToken stop)
        {
            if (Interlocked.Increment(ref solves) == 1)
            {
                solving.Release();
                stop.WaitHandle.WaitOne();
            }

            return RightsAuction.Clear(auction, options, stop);
        }

        var rulebook = BillCalls.DayAheadOnly with { Rights = new(), Settlement = new() { FeePerMwh = 0.78 } };
        await using var market = await StartAsync(new() { RulebookTimeLimits = false, ClearRights = CutShortOnce }, rulebook: rulebook);
        await market.StandAsync();
        await market.Staff.Rights.AllotAsync(new("old", Term, [new("contract", "south", "A", "B", 40)], "A contract of 1995"));
        await market.Staff.Rights.OpenAsync(new("peak", Term with { Hours = RightHours.OnPeak }, Hour(-14.5)));
        var first = await BidAsync(market.North, "first", new() { BidId = "hedge", Mw = 5, Price = 1 });
        await BidAsync(market.North, "second", new() { BidId = "hedge", Mw = 100, Price = 12 });
        await BidAsync(market.South, "sale", new() { BidId = "hedge", Mw = 10, Price = 3, SellsRightId = "old:contract" });
        await BidAsync(market.South, "theft", new() { BidId = "hedge", Mw = 10, SellsRightId = "peak:hedge" })
            .InvalidAsync("bids[0].sells_right_id", "holds no right");
        await Assert.ThrowsAsync<RefusalException>(() => market.Staff.DownloadAsync("rights/peak/case"));

        await market.RestartAsync();
        market.SetClockTo(Hour(-14.5));
        await market.Staff.Rights.ListAsync();
        await solving.WaitAsync(TestContext.Current.CancellationToken);
        await market.RestartAsync();

        Assert.Equal(RightsState.Issued, (await market.Staff.Rights.WaitAsync("peak", TestContext.Current.CancellationToken)).State);
        Assert.Equal(first, await BidAsync(market.North, "first", new() { BidId = "hedge", Mw = 5, Price = 1 }));
        await BidAsync(market.North, "late", new() { BidId = "hedge", Mw = 5 }).RefusedAsync(StatusCode.FailedPrecondition);
        var outcome = Assert.Single((await market.North.Rights.ListRightsBidsAsync(new() { AuctionId = "peak" })).Outcomes);
        var answers = (await market.North.Rights.ExplainRightsBidAsync(new() { AuctionId = "peak", BidId = "hedge" })).Answers;
        Assert.Equal(new V1.RightAward { Mw = 70, Price = 12 }, outcome.Award);
        Assert.Equal("Why did hedge buy 70 of its 100 MW?", answers[0].Question);
        Assert.Equal(12, (await market.South.Rights.GetRightsPricesAsync(new() { AuctionId = "peak" })).Limits.Single().ShadowPrice);
        Assert.Single(await market.North.EventsAsync(), message => message.Notice?.Text.Contains("you bought 70 MW") == true);

        await market.Staff.OrderAsync(
            new LineOutage { Id = "heat", Branch = "AB", Start = Hour(0), End = Hour(24), LimitMw = 80, Reason = "Heat" });
        await market.AdvanceToAsync(new(2030, 2, 1, 0, 0, 0, TimeSpan.Zero));
        await market.BillAsync();
        await market.Staff.PostAsync("months/2030-01/close", new Intervention("Early"));

        await RecomputeAsync(market.North);
        await RecomputeAsync(market.South);
        var accounts = (await market.Staff.GetBooksAsync(Day)).Accounts
            .Concat((await market.Staff.GetBooksAsync(new(2030, 1, 31))).Accounts);
        var held = accounts.GroupBy(account => account.Key, (id, same) => (id, Dollars: same.Sum(account => account.Value)));
        Assert.Equal([(Accounts.Fee, 150 * 24 * 0.78m)], held.Where(account => account.Dollars != 0));
    }

    private static async Task<V1.Receipt> BidAsync(HeadroomClient client, string requestId, V1.RightBid bid)
    {
        bid.SourceId = "A";
        bid.SinkId = "B";
        return (await client.Rights.SubmitRightsBidsAsync(new() { RequestId = requestId, AuctionId = "peak", Bids = { bid } })).Receipt;
    }

    private static decimal Figure(string text) => decimal.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>From the coordinator's own rights and demand, the public prices and the shared rates.</summary>
    private static async Task RecomputeAsync(HeadroomClient client)
    {
        static bool Pays(V1.RightsTerm term, DateTimeOffset hour) => term.Hours == V1.RightHours.All
            || (hour.Hour >= term.PeakStartHour && hour.Hour < term.PeakEndHour && ((int)hour.DayOfWeek + 6) % 7 < term.PeakDaysPerWeek);
        static decimal SignedMw(V1.Right right) => (decimal)(right.SellsRightId.Length == 0 ? right.Mw : -right.Mw);

        var rights = (await client.Rights.ListRightsAsync(new())).Rights;
        var prices = await client.Market.GetPricesAsync(new() { RunId = DayAhead });
        var ofDay = (await client.Statements.GetRatesAsync(new() { TradingDay = $"{Day:O}" })).Rates;
        var ofMonth = (await client.Statements.GetRatesAsync(new() { TradingDay = "2030-01-31" })).Rates;
        var lines = await client.StatementLinesAsync(new() { TradingDay = $"{Day:O}", WholeDay = true })
            .Concat(client.StatementLinesAsync(new() { TradingDay = "2030-01-31", WholeDay = true })).ToListAsync();
        decimal Billed(string charge) => lines.Where(line => line.Charge == charge).Sum(line => Figure(line.Amount));

        decimal Congestion(string bus, int hour) => (decimal)prices.Periods[hour].Buses[bus].Congestion;
        decimal Earned(int hour) => rights.Where(right => Pays(right.Term, Hour(hour)))
            .Sum(right => SignedMw(right) * (Congestion(right.SinkId, hour) - Congestion(right.SourceId, hour)));
        var cuts = ofDay.Where(rate => rate.Charge == Charges.RightShortfall).ToList();
        var hoursOfMonth = Enumerable.Range(0, 22 * 24).Select(hour => Hour(hour)).ToList();
        var demandMwh = -lines.Where(line => line.Charge == Charges.Uplift).Sum(line => Figure(line.Quantity));
        var returned = ofMonth.Single(rate => rate.Charge == Charges.SurplusReturn);

        Assert.Equal(16, cuts.Count);
        Assert.Equal(Enumerable.Range(0, 24).Sum(Earned), Billed(Charges.Right));
        Assert.Equal(-cuts.Sum(cut => Earned(cut.StartTime.ToDateTimeOffset().Hour) * Figure(cut.Price)), Billed(Charges.RightShortfall));
        Assert.Equal(
            -rights.Sum(right => SignedMw(right) * (decimal)right.Price * hoursOfMonth.Count(hour => Pays(right.Term, hour))),
            Billed(Charges.RightPurchase));
        Assert.Equal(decimal.Round(demandMwh * Figure(returned.Price), 2), Billed(Charges.SurplusReturn));
        Assert.Equal(demandMwh * -0.78m, Billed(Charges.OperatorFee));
    }
}
