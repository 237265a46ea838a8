using static Headroom.Operations.Tests.OneBusMarket;

namespace Headroom.Operations.Tests;

/// <summary>Session 5 closes at 08:45, and is the last for 11:00 to 15:00.</summary>
public class DeviationMarketTests
{
    private static readonly Rulebook Spain = Rules("spain", realTimeMinutes: 60);

    [Fact]
    public void A_shortfall_is_bought_at_the_marginal_price_and_billed_to_the_load_that_caused_it()
    {
        var market = Called(new(Spain), 560, Offer(50));

        market.Market.SubmitOffer(RunAt(market, 12), Offer(45));

        var lines = market.BillHour(12, (Town, 560));
        BillTable.AssertLists("intraday.md", "A deviation of 360 MW", lines);
        Assert.Equal([360m], DayRates.Of(lines).Instructed.Select(period => period.Mwh));
    }

    [Fact]
    public void The_call_is_for_the_hours_until_the_next_session_and_gives_half_an_hour_to_offer()
    {
        var market = Called(new(Spain), 501, Offer(50));

        var runs = Open(market);

        Assert.Equal([market.At(11), market.At(12), market.At(13), market.At(14)], runs.Select(run => run.Start));
        Assert.All(runs, run => Assert.Equal(market.At(9.25), run.Gate));
        Assert.Contains(market.Market.Feed(XOwner), message => message.Notice?.Run == runs[0].Id);
    }

    [Fact]
    public void At_300_MW_it_is_not_called_unless_staff_call_it()
    {
        var market = Called(new(Spain), 500, Offer(50));
        Assert.Empty(Open(market));

        market.Market.AdvanceTo(market.At(11.5));
        market.Market.CallDeviationMarket(market.Session(5));
        market.Market.CallDeviationMarket(market.Session(5));

        Assert.Equal([market.At(13), market.At(14)], Open(market).Select(run => run.Start));
        Assert.Throws<RefusalException>(() => market.Market.CallDeviationMarket(market.Session(4)));
        Assert.Throws<RefusalException>(() => market.Market.CallDeviationMarket(market.DayAhead()));
    }

    [Fact]
    public void Only_generators_take_part()
    {
        var bid = Offer(35) with { Kind = ResourceKind.Demand };
        var market = new OneBusMarket(Spain, x: registered => registered with { Kind = ResourceKind.Demand });
        market.Market.SubmitOffer(Run.Standing, BaseOffer((350, 30), (500, 80)));
        Called(market, 520, bid);

        Assert.Throws<InputException>(() => market.Market.SubmitOffer(RunAt(market, 12), bid));
        Assert.Throws<InputException>(() => market.ScheduleLoad(0, RunAt(market, 12)));
        var period = Cleared(market, 12).Result.Result.Periods[0];
        Assert.Equal((100, 500, 80), (period.Resources[X].EnergyMw, period.Resources[Base].EnergyMw, period.Buses[Bus].Lmp));
    }

    /// <summary>Of X's 100 MW, 40 are tertiary reserve.</summary>
    [Fact]
    public void What_cannot_be_bought_without_reserve_is_left_to_real_time_and_sets_no_price()
    {
        var needs = new RequirementRules { Needs = [new() { Product = "tertiary", Of = NeedBasis.ScheduledLoad, Share = 0.2 }] };
        var offer = Offer(50) with { Reserves = new Dictionary<string, ReserveOffer> { ["tertiary"] = new() { Mw = 40 } } };
        var market = Called(new(Spain with { Requirements = needs }), 590, offer);

        var period = Cleared(market, 12).Result.Result.Periods[0];

        Assert.Equal((60, 50, 0), (period.Resources[X].EnergyMw, period.Buses[Bus].Lmp, period.UnservedMw));
        var position = market.Clear(market.RealTime(12)).Sealed.Case.Balancing!.Positions[X];
        Assert.Equal((60, 40), (position.ScheduledMw, position.Reserves.Single().Mw));
        Assert.Equal(90, market.Award(market.RealTime(12)).EnergyMw);
    }

    /// <summary>X would rather buy back its 100 MW at $25 than the base unit at $10, and nobody is moved up to make room.</summary>
    [Fact]
    public void A_surplus_is_sold_to_the_highest_bids()
    {
        var market = new OneBusMarket(Spain);
        market.Market.SubmitOffer(Run.Standing, BaseOffer(500, price: 10));
        market.ScheduleLoad(600);
        Called(market, 250, Offer(25));

        var period = Cleared(market, 12).Result.Result.Periods[0];

        Assert.Equal((0, 250, 10), (period.Resources[X].EnergyMw, period.Resources[Base].EnergyMw, period.Buses[Bus].Lmp));
    }

    private static OneBusMarket Called(OneBusMarket market, double forecastMw, Resource offer)
    {
        market.Market.SubmitOffer(Run.Standing, offer);
        market.Forecast(11, 240, forecastMw);
        market.Clear(market.Session(5));
        return market;
    }

    private static List<Run> Open(OneBusMarket market) =>
        [.. market.Market.State.Calendar.Live.Select(live => live.Run).Where(run => run.IsDeviationMarket())];

    private static string RunAt(OneBusMarket market, int hour) =>
        Run.IdOf(Timeframe.HourAhead, market.At(hour), new IntradaySession(5) { IsDeviationMarket = true });

    private static SettledRun Cleared(OneBusMarket market, int hour)
    {
        market.Market.AdvanceTo(market.At(9.25));
        return market.Market.ReadRun(RunAt(market, hour));
    }
}
