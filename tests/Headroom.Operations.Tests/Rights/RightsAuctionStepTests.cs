using Headroom.Clearing;
using static Headroom.Operations.Tests.CongestedMarket;

namespace Headroom.Operations.Tests;

public class RightsAuctionStepTests
{
    [Fact]
    public void An_auction_clears_at_its_gate_on_the_last_bids_and_takes_no_more()
    {
        var world = new CongestedMarket();
        world.Market.OpenRightsAuction("july", new(Term, Gate, LimitShare: 0.5));
        world.Market.SubmitRightsBids(Trader, "july", Bid("first", 10, 9));
        world.Market.SubmitRightsBids(Trader, "july", Bid("second", 80, 9));
        Assert.Throws<RefusalException>(() => world.Market.ReadRightsAuction("july"));

        world.Market.AdvanceTo(Gate);

        Assert.Equal(new IssuedRight("july:second", Trader, "A", "B", 50, 9), world.Market.Holdings.Grants.Single().Rights.Single());
        Assert.Contains("you bought 50 MW", world.Market.Feed(Trader)[^1].Notice!.Text);
        Assert.Contains("has closed", Assert.Throws<RefusalException>(() => world.Market.SubmitRightsBids(North, "july")).Message);
    }

    [Theory]
    [InlineData("a:b", "A", "B", 10, 1, "id")]
    [InlineData("a", "Z", "B", 10, 1, "source")]
    [InlineData("a", "A", "A", 10, 1, "sink")]
    [InlineData("a", "A", "isle", 10, 1, "sink")]
    [InlineData("a", "A", "B", 1e-9, 1, "mw")]
    [InlineData("a", "A", "B", double.NaN, 1, "mw")]
    [InlineData("a", "A", "B", 10, -1e9, "price")]
    public void One_bad_field_refuses_all_the_bids(string id, string source, string sink, double mw, double price, string field)
    {
        var world = new CongestedMarket();
        world.Market.OpenRightsAuction("july", new(Term, Gate));

        var refusal = Assert.Throws<InputException>(() =>
            world.Market.SubmitRightsBids(Trader, "july", Bid("good", 10, 1), Bid(id, mw, price, source, sink)));

        world.Market.AdvanceTo(Gate);
        Assert.Equal($"bids[1].{field}", Assert.Single(refusal.Problems).Field);
        Assert.Empty(world.Market.Holdings.Grants.Single().Rights);
    }

    [Fact]
    public void A_term_is_a_month_or_more_and_bids_close_before_any_of_its_prices_is_known()
    {
        var market = new CongestedMarket().Market;
        string FieldOf(RightsTerm term, DateTimeOffset gate) =>
            Assert.Throws<InputException>(() => market.OpenRightsAuction("july", new(term, gate))).Problems.Single().Field;

        Assert.Equal("term.lastDay", FieldOf(Term with { LastDay = Day.AddDays(7) }, Gate));
        Assert.Equal("term.firstDay", FieldOf(Term with { FirstDay = Day.AddDays(-1) }, Gate));
        Assert.Equal("gate", FieldOf(Term, Gate.AddHours(1)));

        market.OpenRightsAuction("july", new(Term, Gate));
        market.OpenRightsAuction("july", new(Term, Gate));
        Assert.Equal(Refusal.Conflict, Assert.Throws<RefusalException>(() => market.OpenRightsAuction("july", new(Term, Gate, 0.5))).Kind);
    }

    [Fact]
    public void A_right_cannot_be_sold_twice_in_two_auctions_and_a_free_path_is_not_sold_at_all()
    {
        var world = new CongestedMarket();
        world.Market.AllotRights("old", new(Term, [new("contract", South, "A", "B", 100)]));
        foreach (var id in new[] { "one", "two" })
        {
            world.Market.OpenRightsAuction(id, new(Term, Gate));
            world.Market.SubmitRightsBids(South, id, Bid("sale", 100, 1) with { Sells = "old:contract" });
            world.Market.SubmitRightsBids(Trader, id, Bid("a", 200, 5), Bid("free", 10_000, 0.01, "B", "C"));
        }

        world.Market.AdvanceTo(Gate);

        Assert.Equal((100, 100), (world.Award("one", South, "sale").Mw, world.Award("one", Trader, "a").Mw));
        Assert.Contains("holds no right 'old:contract'", world.Award("two", South, "sale").LeftOut);
        Assert.Equal(0, world.Award("two", Trader, "a").Mw);
        Assert.Contains("electrically alike", world.Award("one", Trader, "free").LeftOut);
    }

    [Fact]
    public void An_allotment_must_fit_beside_what_is_held()
    {
        var world = new CongestedMarket();
        world.Auction("peak", RightHours.OnPeak, (Trader, Bid("a", 70, 5)));
        RightsAllotment Allotment(RightHours hours) => new(Term with { Hours = hours }, [new("contract", South, "A", "B", 50)]);

        var refusal = Assert.Throws<InputException>(() => world.Market.AllotRights("old", Allotment(RightHours.All)));
        world.Market.AllotRights("old", Allotment(RightHours.OffPeak));
        world.Market.AllotRights("old", Allotment(RightHours.OffPeak));

        Assert.Contains("the network has room for 30", refusal.Message);
        Assert.Equal(2, world.Market.Holdings.Grants.Count);
    }

    [Fact]
    public void A_result_that_fails_the_audit_is_held_and_staff_clear_it_without_the_bidder_at_fault()
    {
        var world = new CongestedMarket(engine: (auction, options, stop) =>
            RightsAuction.Clear(auction, options, stop) is var result && auction.Bids.Any(bid => bid.Coordinator == Trader)
                ? result with { Limits = [] }
                : result);
        world.Auction("first", RightHours.All, (Trader, Bid("a", 200, 9)), (North, Bid("a", 60, 5)));
        world.Auction("second", RightHours.OnPeak, (South, Bid("a", 60, 5)));
        Assert.Equal([RightsState.Held, RightsState.Closed], world.Market.Rights.Issues.Select(issue => issue.State));
        Assert.Contains(world.Market.Alerts, alert => alert.Kind == AlertKinds.RightsAuctionHeld);
        Assert.Throws<RefusalException>(() => world.Market.AllotRights("old", new(Term, [new("contract", South, "A", "B", 1)])));

        world.Market.RetryRightsAuction("first", Trader);

        Assert.Equal((0, 60), (world.Award("first", Trader, "a").Mw, world.Award("first", North, "a").Mw));
        Assert.Equal(40, world.Award("second", South, "a").Mw);
    }

    [Fact]
    public void Bids_and_rights_count_against_the_credit_limit()
    {
        // The term has 31 days, and each MW and hour counts for its price and $10.
        const decimal Hours = 31 * 24;
        var world = new CongestedMarket();
        var market = world.Market;
        decimal Exposure() => market.ReadCredit(Trader).Exposure;
        market.Enter(Trader, new() { Id = "limit", Kind = EntryKind.Limit, Amount = 200 * Hours, Reason = "A test" });
        market.OpenRightsAuction("cancelled", new(Term, Gate));
        market.OpenRightsAuction("july", new(Term, Gate));

        market.SubmitRightsBids(Trader, "cancelled", Bid("back", 10, -5, "B", "A"));
        Assert.Equal(150 * Hours, Exposure());
        Assert.Contains(
            "credit limit", Assert.Throws<RefusalException>(() => market.SubmitRightsBids(Trader, "july", Bid("a", 10, 8))).Message);

        market.CancelRightsAuction("cancelled");
        market.SubmitRightsBids(Trader, "july", Bid("a", 10, 8));
        Assert.Equal(180 * Hours, Exposure());

        market.AdvanceTo(Gate);
        Assert.Equal(100 * Hours, Exposure());
    }

    [Fact]
    public void The_bids_of_a_coordinator_that_is_suspended_before_the_gate_are_left_out()
    {
        var world = new CongestedMarket();
        world.Market.OpenRightsAuction("july", new(Term, Gate));
        world.Market.SubmitRightsBids(Trader, "july", Bid("a", 10, 8));

        world.Market.Enter(Trader, new() { Id = "stop", Kind = EntryKind.Suspension, Reason = "A test" });
        world.Market.AdvanceTo(Gate);

        Assert.Contains("suspended", world.Award("july", Trader, "a").LeftOut);
    }
}
