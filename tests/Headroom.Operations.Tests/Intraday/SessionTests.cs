using System.Globalization;
using static Headroom.Operations.Tests.OneBusMarket;

namespace Headroom.Operations.Tests;

public class SessionTests
{
    private readonly OneBusMarket market = new(Rules("spain", realTimeMinutes: 60));

    private InMemoryMarket Market => market.Market;

    /// <summary>The forum's "Market sequence for day D". Its first session's three hours of the day before are the seventh here.</summary>
    [Fact]
    public void Spain_has_the_timetable_of_its_source()
    {
        string Clock(DateTimeOffset instant) => $"{market.Rulebook.LocalTime(instant):dd HH:mm}";

        var sessions = market.Rulebook.Runs(Day).Where(run => run.Session is not null);

        Assert.Equal(
            [
                "14 17:45, 15 00:00, 24", "14 21:45, 15 00:00, 24", "15 01:45, 15 04:00, 20", "15 04:45, 15 07:00, 17",
                "15 08:45, 15 11:00, 13", "15 12:45, 15 15:00, 9", "15 17:45, 15 21:00, 3",
            ],
            sessions.Select(run => $"{Clock(run.Gate)}, {Clock(run.Start)}, {run.BindingPeriods}"));
    }

    [Theory]
    [InlineData(3, 29, 23)]
    [InlineData(10, 25, 25)]
    public void Sessions_reach_the_end_of_a_day_on_which_the_clocks_change(int month, int day, int hours)
    {
        var sessions = market.Rulebook.Runs(new DateOnly(2026, month, day)).Where(run => run.Session is not null);

        Assert.Equal([hours, hours, 20, 17, 13, 9, 3], sessions.Select(run => run.Periods));
    }

    [Fact]
    public void Each_session_settles_its_change()
    {
        Market.SubmitOffer(Run.Standing, BaseOffer((250, 30), (500, 60)));
        Market.SubmitOffer(Run.Standing, Offer(40));
        market.Open(market.Session(3));
        market.ScheduleLoad(280, market.Session(3));
        market.Open(market.Session(5));
        market.ScheduleLoad(260, market.Session(5));
        Market.SubmitOffer(market.Session(5), Offer(36));

        BillTable.AssertLists("intraday.md", "Two sessions", market.BillHour(12));
        Assert.Equal(10, market.Clear(market.RealTime(12)).Sealed.Case.Balancing!.Positions[X].ScheduledMw);
    }

    [Fact]
    public void A_corrected_price_is_that_of_one_session()
    {
        market.Open(market.Session(2));
        market.ScheduleLoad(210, market.Session(2));
        market.Open(market.Session(3));
        market.ScheduleLoad(230, market.Session(3));

        Market.CorrectPrice(new PriceCorrection(Timeframe.HourAhead, market.At(5), market.At(6), 70) { Session = new(3) });

        var changes = market.BillHour(5).Where(line => line is { Subject: Base, Stage: SettlementStage.HourAhead });
        Assert.Equal([("session2", 10m, 30m), ("session3", 20m, 70m)], changes.Select(line => (line.Detail, line.Quantity, line.Price)));
    }

    [Fact]
    public void The_first_session_of_a_day_starts_from_the_last_of_the_day_before()
    {
        var days = new OneBusMarket(market.Rulebook, days: 2);
        days.Open(days.Session(7));
        days.ScheduleLoad(320, days.Session(7));

        var first = Run.IdOf(Timeframe.HourAhead, days.At(24), new IntradaySession(1));

        Assert.Equal(320, days.Sealed(first, Base).InitialMw);
    }

    /// <summary>Its 300 MWh are worth most in the first three hours, and are gone by the session from 04:00.</summary>
    [Fact]
    public void A_days_limit_on_energy_is_not_sold_again_in_each_session()
    {
        Market.SubmitOffer(market.DayAhead(), Offer(During(0, 3, 10, 20)) with { MaxEnergyMwh = 300 });

        Assert.Equal(300 * 30, market.Bill()[Charges.Energy]);
    }

    [Fact]
    public void Reserve_stays_sold_through_every_session()
    {
        var needs = new RequirementRules { Needs = [new() { Product = "secondaryUp", Of = NeedBasis.ScheduledLoad, Share = 0.1 }] };
        var band = new OneBusMarket(market.Rulebook with { Requirements = needs });
        var reserves = new Dictionary<string, ReserveOffer> { ["secondaryUp"] = new() { Mw = 50, Price = 4 } };
        band.Market.SubmitOffer(Run.Standing, Offer(50) with { Reserves = reserves });

        var line = Assert.Single(band.BillHour(22), line => line.Charge == Charges.Reserve);

        Assert.Equal((SettlementStage.DayAhead, 80m), (line.Stage, line.Amount));
    }

    [Fact]
    public void After_downtime_a_session_trades_no_hour_that_has_passed()
    {
        market.Open(market.Session(3));
        market.ScheduleLoad(280, market.Session(3));

        Market.ResumeAt(market.At(5.5));

        Assert.Equal(RunState.Cancelled, Market.Reports[market.Session(3)].State);
        Assert.Equal(280, market.Award(market.Session(4), Base).EnergyMw);
    }

    [Fact]
    public void A_session_cannot_clear_once_a_later_one_has()
    {
        market.Open(market.Session(1));
        var first = Market.State.Calendar.Find(market.Session(1))!.Run;
        Market.CancelRun(first.Id);
        Market.OpenRun(first with { Gate = market.At(-1) });

        market.Clear(market.Session(2));

        Assert.Equal(RunState.Cancelled, Market.Reports[first.Id].State);
    }

    [Fact]
    public void A_cancelled_session_cannot_open_again_once_a_later_one_has_closed()
    {
        market.Open(market.Session(1));
        var first = Market.State.Calendar.Find(market.Session(1))!.Run;
        Market.CancelRun(first.Id);
        market.Clear(market.Session(2));

        var refusal = Assert.Throws<InputException>(() => Market.OpenRun(first with { Gate = market.At(-1) }));

        Assert.Contains($"'{market.Session(2)}' comes after it", refusal.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("04:30", 135, "intraday.sessions[1].from")]
    [InlineData("01:00", 30, "intraday.sessions[1].from")]
    [InlineData("04:00", 255, "intraday.sessions[1].gateMinutes")]
    [InlineData("04:00", 15, "intraday.sessions[1].gateMinutes")]
    public void Sessions_that_are_out_of_step_are_refused(string from, int gateMinutes, string field)
    {
        var second = new SessionRules { From = TimeOnly.Parse(from, CultureInfo.InvariantCulture), GateMinutes = gateMinutes };
        var rulebook = market.Rulebook with { Intraday = new() { Sessions = [new() { From = new TimeOnly(2, 0) }, second] } };

        Assert.Equal(field, Assert.Single(Assert.Throws<InputException>(() => RulebookValidation.Check(rulebook)).Problems).Field);
    }
}
