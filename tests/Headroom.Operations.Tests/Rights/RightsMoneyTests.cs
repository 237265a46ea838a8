using static Headroom.Operations.Tests.CongestedMarket;

namespace Headroom.Operations.Tests;

public class RightsMoneyTests
{
    [Fact]
    public void Until_staff_set_anything_up_the_operator_keeps_the_rent_and_the_readiness_check_says_so()
    {
        var world = new CongestedMarket();
        var off = world.Market.CheckReadiness().Where(safeguard => !safeguard.On).Select(safeguard => safeguard.Id).ToHashSet();

        world.CloseJuly();

        Assert.Equal(new() { [Accounts.Congestion] = 72_000 }, world.Kept());
        Assert.Superset(new HashSet<string> { "rights", "surplus-return" }, off);
    }

    [Fact]
    public void Congestion_rent_pays_the_rights_and_the_rest_goes_back_to_load()
    {
        var world = new CongestedMarket(feePerMwh: 0.5);
        world.Auction("peak", RightHours.OnPeak, (Trader, Bid("a", 80, 25)), (North, Bid("a", 60, 12)));
        world.Auction("night", RightHours.OffPeak, (Trader, Bid("a", 40, 5)));
        Assert.All(world.Market.CheckReadiness().Where(one => one.Id is "rights" or "surplus-return"), one => Assert.True(one.On));

        world.CloseJuly();

        // On-peak the line sells out at $12, for 16 hours. Off-peak it does not, and 40 MW are free for 8.
        Assert.Equal((80 * 16 * 30) + (40 * 8 * 30), world.Paid(Trader, Charges.Right));
        Assert.Equal(-80 * 16 * 12, world.Paid(Trader, Charges.RightPurchase));
        Assert.Equal((20 * 16 * 30, -20 * 16 * 12), (world.Paid(North, Charges.Right), world.Paid(North, Charges.RightPurchase)));
        Assert.Equal((60 * 8 * 30) + (100 * 16 * 12), world.Paid(South, Charges.SurplusReturn));
        Assert.Equal(new() { [Accounts.Fee] = 150 * 24 * 0.5m }, world.Kept());
        Assert.Equal(-1_800, new[] { North, South, Trader }.Sum(id => world.Market.ReadInvoices(id).Single().Total));
    }

    [Fact]
    public void Rights_are_cut_pro_rata_when_the_line_is_derated_and_counterflow_pays_in_full()
    {
        var world = new CongestedMarket();
        world.Auction("all", RightHours.All, (Trader, Bid("a", 90, 9)), (North, Bid("a", 30, 9)), (South, Bid("back", 20, -1, "B", "A")));
        world.Market.PutNetwork(OneBusMarket.Always(Grid(limitMw: 40)));

        world.CloseJuly();

        // 40 MW of rent and 20 of counterflow fund half of 120 MW.
        Assert.Equal((90 * 720, -45 * 720), (world.Paid(Trader, Charges.Right), world.Paid(Trader, Charges.RightShortfall)));
        Assert.Equal((30 * 720, -15 * 720), (world.Paid(North, Charges.Right), world.Paid(North, Charges.RightShortfall)));
        Assert.Equal((-20 * 720, 0), (world.Paid(South, Charges.Right), world.Paid(South, Charges.RightShortfall)));
        Assert.Contains(
            new(Charges.RightShortfall, "", Midnight, Midnight.AddHours(1), -3_600, 0.5m, -1_800), DayRates.Of(world.Lines).Rates);
        Assert.Empty(world.Kept());
    }

    [Fact]
    public void A_price_that_is_corrected_after_the_close_reaches_the_rights_and_the_next_close()
    {
        var world = new CongestedMarket();
        world.Auction("all", RightHours.All, (Trader, Bid("a", 100, 9)));
        world.CloseJuly();

        world.Market.CorrectPrice(new(Timeframe.DayAhead, Midnight, Midnight.AddHours(1), 60) { Bus = "B" });
        world.CloseJuly();

        Assert.Equal((100 * 23 * 30) + (100 * 40), world.Paid(Trader, Charges.Right));
        Assert.Equal(0, world.Paid(Trader, Charges.RightShortfall));
        Assert.Empty(world.Kept());
    }

    [Fact]
    public void A_holder_sells_back_its_peak_hours_and_keeps_the_rest()
    {
        var world = new CongestedMarket();
        world.Market.AllotRights("old", new(Term, [new("contract", South, "A", "B", 100)]));

        world.Auction("peak", RightHours.OnPeak, (South, Bid("sale", 30, 4) with { Sells = "old:contract" }), (Trader, Bid("a", 50, 7)));
        world.CloseJuly();

        Assert.Equal(((70 * 16) + (100 * 8)) * 30, world.Paid(South, Charges.Right));
        Assert.Equal((30 * 16 * 7, -30 * 16 * 7), (world.Paid(South, Charges.RightPurchase), world.Paid(Trader, Charges.RightPurchase)));
        Assert.Contains("End that one first", Assert.Throws<RefusalException>(() => world.Market.EndRights("old", Day)).Message);
    }

    [Fact]
    public void Rights_that_were_issued_by_mistake_are_voided_with_their_money_and_can_be_restored()
    {
        var world = new CongestedMarket();
        world.Auction("slip", RightHours.All, (Trader, Bid("a", 150, 9)));
        world.CloseJuly();

        world.Market.EndRights("slip", Day.AddDays(-1));
        world.CloseJuly();
        Assert.DoesNotContain(world.Lines, line => line.Party.Id == Trader);
        Assert.Equal(72_000, world.Paid(South, Charges.SurplusReturn));

        world.Market.EndRights("slip", Term.LastDay);
        world.CloseJuly();
        Assert.Equal((72_000, -21_600), (world.Paid(Trader, Charges.Right), world.Paid(Trader, Charges.RightPurchase)));
        Assert.Empty(world.Kept());
    }

    [Fact]
    public void Rights_are_paid_on_a_day_whose_only_run_staff_opened()
    {
        var world = new CongestedMarket(calendar: false);
        world.Auction("all", RightHours.All, (Trader, Bid("a", 10, 9)));

        world.Market.OpenRun(Run.Of(world.Market.Register.Rulebooks[0].Runs(Day)[0]));
        world.CloseJuly();

        Assert.Equal(7_200, world.Paid(Trader, Charges.Right));
    }

    [Theory]
    [InlineData("2026-03-08", RightHours.OffPeak, 23)]
    [InlineData("2026-11-01", RightHours.All, 25)]
    [InlineData("2026-11-01", RightHours.OnPeak, 0)]
    [InlineData("2026-11-02", RightHours.OnPeak, 16)]
    [InlineData("2026-11-26", RightHours.OffPeak, 24)]
    public void Hours_follow_the_local_clock_the_week_and_the_holidays(string date, RightHours hours, double expected)
    {
        var day = DateOnly.Parse(date, provider: null);
        var issue = new RightsIssue("a", new(day, day, hours), new() { Holidays = [new(2026, 11, 26)] }, RightsState.Issued);
        var holdings = new RightsHoldings([new(issue, [new("a:1", Trader, "A", "B", 1, 1)])]);

        Assert.Equal(expected, holdings.InForce(Rulebooks.Shipped(), day).Sum(right => (right.End - right.Start).TotalHours));
        Assert.Equal(expected, holdings.Purchases(Rulebooks.Shipped(), new(day.Year, day.Month, 1)).Sum(bought => bought.Mwh));
    }
}
