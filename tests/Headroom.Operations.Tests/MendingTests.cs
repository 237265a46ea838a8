using Headroom.Clearing;
using static Headroom.Operations.Tests.OneBusMarket;

namespace Headroom.Operations.Tests;

/// <summary>One submission stops no run and one day no other, and staff can undo a slip.</summary>
public class MendingTests
{
    private static readonly Rulebook DayAheadOnly = Rules() with { HourAhead = null, RealTime = null };

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_run_that_an_offer_makes_fail_clears_without_it(bool throws)
    {
        MarketResult Spoilt(MarketCase marketCase, ClearingOptions options, CancellationToken stop)
        {
            var result = MarketClearing.Clear(marketCase, options, stop);
            return !marketCase.Resources.Any(one => one.MaxMw == 77) ? result
                : throws ? throw new InvalidOperationException("No luck.")
                : result with { Cost = result.Cost + 1_000 };
        }

        var market = new OneBusMarket(engine: Spoilt);
        market.Market.SubmitOffer(Run.Standing, Offer(10, maxMw: 77));

        Assert.Equal(0, market.Bill()[Charges.Energy]);
        Assert.Equal(24 * 200 * 30, market.Bill(BaseOwner)[Charges.Energy]);
        Assert.All(market.Market.Reports.Values, report => Assert.Equal(RunState.Settled, report.State));
        Assert.Equal([new SubmissionId(X)], market.Market.Reports[market.DayAhead()].LeftOut!);
        Assert.Contains(market.Market.Feed(XOwner), message => message.Notice?.Text.Contains("leaves out the offer of 'x'") == true);
        Assert.DoesNotContain(market.Market.Feed(BaseOwner), message => message.Notice is not null);
        Assert.Contains(market.Market.Alerts, alert => alert is { Kind: AlertKinds.SubmissionLeftOut, Subject: X });
    }

    [Fact]
    public void A_fault_of_the_engine_is_blamed_on_nobody_and_staff_may_retry_without_an_offer()
    {
        var broken = true;
        var market = new OneBusMarket(
            engine: (marketCase, options, stop) =>
                broken ? throw new InvalidOperationException() : MarketClearing.Clear(marketCase, options, stop));
        market.Market.SubmitOffer(Run.Standing, Offer(10));
        market.Market.CloseRun(market.DayAhead());
        Assert.Equal(AlertKinds.RunHeld, Assert.Single(market.Market.Alerts).Kind);

        broken = false;
        market.Market.RetryRun(market.DayAhead(), new SubmissionId(X));

        Assert.Equal(200, market.Award(market.DayAhead(), Base).EnergyMw, 6);
    }

    [Theory]
    [InlineData(X, null, null, 200)]
    [InlineData(null, Town, null, 0)]
    [InlineData(null, null, XOwner, 200)]
    public void Staff_exclude_a_resource_a_load_or_a_coordinator(string? resource, string? load, string? coordinator, double baseMw)
    {
        var market = new OneBusMarket();
        market.Market.SubmitOffer(Run.Standing, Offer(10));
        market.Market.AddOrder(new Exclusion
        {
            Id = "out",
            Resource = resource,
            Load = load,
            Coordinator = coordinator,
            Start = market.At(0),
            End = market.At(24),
            Reason = "It is in doubt",
        });

        Assert.Equal((0, baseMw), (market.Clear(market.DayAhead()).Result.Result.Periods[0].Resources.GetValueOrDefault(X)?.EnergyMw ?? 0,
            market.Award(market.DayAhead(), Base).EnergyMw));
    }

    [Fact]
    public void An_initial_time_of_a_billion_hours_stops_no_later_run()
    {
        var market = new OneBusMarket();
        market.Market.SubmitOffer(Run.Standing, Offer(10) with { Commitment = new() { InitialHours = 1e9 } });

        Assert.Equal(100, market.Award(market.RealTime(23)).EnergyMw, 6);
    }

    [Fact]
    public void A_run_that_was_opened_wrongly_is_cancelled_and_opened_again()
    {
        var market = new OneBusMarket(DayAheadOnly, calendar: false);
        var wrong = new Run(Timeframe.DayAhead, market.At(0), 2, 60, 2, market.At(-1), Day);
        market.Market.OpenRun(wrong);
        market.Market.SubmitOffer(wrong.Id, Offer(10));

        market.Market.CancelRun(wrong.Id);
        market.Market.AdvanceTo(market.At(-0.5));
        market.Market.OpenRun(wrong with { Periods = 24, BindingPeriods = 24, Gate = market.At(0) });
        market.Market.SubmitOffer(wrong.Id, Offer(During(0, 5, 10, 90)));

        Assert.Equal(5 * 100 * 30, market.Bill()[Charges.Energy]);
    }

    [Fact]
    public void A_run_of_the_calendar_is_cancelled_and_opened_again()
    {
        var market = new OneBusMarket(DayAheadOnly);
        var run = market.Market.State.Calendar.Find(market.DayAhead())!.Run;
        market.Market.CancelRun(run.Id);
        market.Market.AdvanceTo(run.Gate.AddHours(1));
        Assert.Empty(market.Market.Reports);

        market.Market.OpenRun(run with { Gate = run.Gate.AddHours(2) });

        Assert.Equal(24 * 200 * 30, market.Bill(BaseOwner)[Charges.Energy]);
    }

    [Fact]
    public void A_transfer_bills_each_day_to_that_days_owner()
    {
        var market = new OneBusMarket(DayAheadOnly, days: 2);
        var second = Day.AddDays(1);
        market.Market.SubmitOffer(Run.Standing, Offer(10));
        market.Market.ChangeRegister(new() { Resource = X, From = second, Coordinator = Retailer });
        market.Market.ChangeRegister(new() { Load = Town, From = second, Coordinator = XOwner });
        market.Open(market.DayAhead(1));

        Assert.Throws<RefusalException>(() => market.Market.SubmitOffer(market.DayAhead(1), Offer(10)));
        market.Market.SubmitOffer(market.DayAhead(1), Offer(10, maxMw: 60) with { Coordinator = Retailer });
        market.Market.SubmitDemand(XOwner, market.DayAhead(1), new DemandSchedule(new Dictionary<string, Series> { [Town] = 150 }));

        Assert.Equal(24 * 30 * 100, market.Bill(XOwner)[Charges.Energy]);
        Assert.Equal(24 * 30 * -200, market.Bill(Retailer)[Charges.Energy]);
        Assert.Equal(24 * 30 * -150, market.Bill(XOwner, day: 1)[Charges.Energy]);
        Assert.Equal(24 * 30 * 60, market.Bill(Retailer, day: 1)[Charges.Energy]);
    }

    [Fact]
    public void A_move_and_a_retirement_apply_from_their_days_and_never_reach_back()
    {
        var market = new OneBusMarket(DayAheadOnly, days: 3);
        market.Market.PutNetwork(
            Always(new Network { Buses = [Bus, "B"], Branches = [new() { Id = "tie", From = Bus, To = "B", Reactance = 1 }] }));
        market.Market.SubmitOffer(Run.Standing, Offer(10));
        market.Clear(market.DayAhead());

        Assert.Equal("from", Assert.Throws<InputException>(
            () => market.Market.ChangeRegister(new() { Resource = X, From = Day, Bus = "B" })).Problems[0].Field);
        market.Market.ChangeRegister(new() { Resource = X, From = Day.AddDays(1), Bus = "B" });
        market.Market.ChangeRegister(new() { Resource = X, From = Day.AddDays(2), Retired = true });

        // Sending back what is listed, as a certification does, loses none of this.
        market.Market.PutResources(market.Market.Register.On(Day.AddDays(1)).Resources[1]);
        Assert.Equal(Bus, market.Market.Register.On(Day).Resources[1].Bus);
        Assert.Equal("B", market.Sealed(market.DayAhead(1)).Bus);
        Assert.DoesNotContain(market.Clear(market.DayAhead(2)).Sealed.Case.Resources, resource => resource.Id == X);
    }

    [Fact]
    public void A_held_bill_waits_to_be_asked_for_again_and_no_month_waits_for_it()
    {
        var due = new Calendar().Bill(Day, DateTimeOffset.UnixEpoch, "Due");

        var held = due.Billed(due.Bills[0] with { HeldFor = "A fault." });

        Assert.True(due.HasWorkBefore(Day.AddDays(1)));
        Assert.False(held.HasWorkBefore(Day.AddDays(1)));
        Assert.Empty(held.BillsReady(DateTimeOffset.MaxValue));
        Assert.Single(held.Bill(Day, DateTimeOffset.UnixEpoch, "Mended").BillsReady(DateTimeOffset.MaxValue));
    }

    [Fact]
    public void What_staff_exclude_from_a_bill_is_taken_back()
    {
        var market = new OneBusMarket(DayAheadOnly);
        var trade = new Trade("slip", BaseOwner, Retailer, market.At(0), market.At(24), 10) { Bus = Bus };
        market.Market.SubmitTrade(BaseOwner, trade);
        market.Market.SubmitTrade(Retailer, trade);
        Assert.Equal(24 * 10 * 30, market.Bill(Retailer)[Charges.EnergyTrade]);

        market.Market.ExcludeFromBill(Day, new() { Trades = ["slip"] });

        Assert.Equal(0, market.Bill(Retailer)[Charges.EnergyTrade]);
    }

    [Fact]
    public void A_stored_id_with_a_NUL_is_billed_under_its_symbol()
    {
        var market = new OneBusMarket(DayAheadOnly);
        market.Clear(market.DayAhead());
        var trade = new Trade("a\0b", BaseOwner, Retailer, market.At(0), market.At(1), 10) { Bus = Bus };
        var day = market.Market.ReadDay(Day) with { Trades = [new TradeStatus(trade, trade)] };

        var outcome = Postings.WholeDay(day, new DueBill(Day, market.At(26), "Due", 1), []);

        Assert.Equal(["a␀b", "a␀b"], outcome.Posting!.Lines.Where(line => line.Charge == Charges.EnergyTrade).Select(line => line.Subject));
    }
}
