using static Headroom.Operations.Tests.OneBusMarket;

namespace Headroom.Operations.Tests;

/// <summary>What meters, and their absence, can and cannot earn in a running market.</summary>
public class MeterTests
{
    [Theory]
    [InlineData(100_000, 60, false)]
    [InlineData(-100_000, 60, false)]
    [InlineData(100, 1, false)]
    [InlineData(126, 60, false)]
    [InlineData(125, 60, true)]
    [InlineData(2, 1, true)]
    public void A_reading_is_held_to_the_registration_however_it_is_split(double mwh, int minutes, bool isTaken)
    {
        var market = ByHand();
        var reading = new MeterReading(X, IsLoad: false, market.At(0), market.At(0).AddMinutes(minutes), mwh);

        var refusal = Record.Exception(() => market.Market.SubmitMeters(XOwner, reading));

        Assert.Equal(isTaken ? null : "readings[0].mwh", (refusal as InputException)?.Problems.Single().Field);
    }

    [Theory]
    [InlineData(1e6)]
    [InlineData(-1)]
    public void A_load_can_neither_draw_without_bound_nor_inject(double mwh)
    {
        var market = ByHand();

        var refusal = Assert.Throws<InputException>(
            () => market.Market.SubmitMeters(Retailer, new MeterReading(Town, IsLoad: true, market.At(0), market.At(1), mwh)));

        Assert.Equal("readings[0].mwh", refusal.Problems.Single().Field);
    }

    [Fact]
    public void A_meter_is_read_by_whoever_owned_it_on_the_day()
    {
        var market = ByHand();
        market.Market.ChangeRegister(new RegisterChange { Resource = X, From = Day.AddDays(5), Coordinator = BaseOwner });
        market.Market.AdvanceTo(market.At(24 * 7));

        market.Market.SubmitMeters(XOwner, Reading(market, 0, 10));

        Assert.Throws<InputException>(() => market.Market.SubmitMeters(BaseOwner, Reading(market, 0, 10)));
        Assert.Equal(300, market.Bill()["uninstructedEnergy"]);
    }

    [Fact]
    public void A_reading_that_is_repeated_is_paid_once()
    {
        var market = ByHand();
        market.Market.SubmitMeters(XOwner, Reading(market, 0, 100));
        market.Market.SubmitMeters(XOwner, Reading(market, 0, 100));

        Assert.Equal(3000, market.Bill()["uninstructedEnergy"]);
    }

    [Fact]
    public void An_hour_with_no_run_is_billed_and_a_day_with_none_is_refused()
    {
        var market = ByHand();
        market.Market.SubmitMeters(XOwner, Reading(market, 20, 10));

        var refusal = Assert.Throws<InputException>(() => market.Market.SubmitMeters(XOwner, Reading(market, 25, 10)));

        Assert.Contains("no run has cleared any of 2026-07-16", refusal.Message, StringComparison.Ordinal);
        Assert.Equal(300, market.Bill()["uninstructedEnergy"]);
    }

    [Fact]
    public void A_run_that_staff_open_at_half_past_eight_is_billed_with_its_meters()
    {
        var market = ByHand(hour: 8.5);
        market.Market.SubmitMeters(Retailer, new MeterReading(Town, IsLoad: true, market.At(9), market.At(10), 210));

        var bill = market.Bill(Retailer);

        Assert.Equal((-12_000, -300), (bill["energy"], bill["uninstructedEnergy"]));
    }

    [Theory]
    [InlineData("nodal", "meter")]
    [InlineData("new-england", "meter")]
    [InlineData("new-york", "meter")]
    [InlineData("nodal", "telemetry")]
    [InlineData("nodal", "deadline")]
    public void A_unit_that_is_instructed_for_one_dear_interval_and_produces_nothing_keeps_nothing(string id, string shownBy)
    {
        var rules = Rules(id, realTimeMinutes: 5);
        var market = new OneBusMarket(
            rules with { Settlement = rules.Settlement with { FinalMeterDays = shownBy == "deadline" ? 3 : null } }, calendar: false);
        market.Market.SubmitOffer(Run.Standing, BaseOffer(220));
        market.Market.SubmitOffer(Run.Standing, Offer(900));
        Clear(market, Timeframe.DayAhead, 0, periods: 1, minutes: 60);
        foreach (var (interval, loadMw) in new double[] { 200, 300, 220, 150 }.Index())
        {
            market.ScheduleLoad(loadMw);
            market.Market.AddOrder(new Forecast
            {
                Id = "forecast",
                Start = market.At(0),
                End = market.At(1),
                Reason = "Weather",
                LoadsMw = new Dictionary<string, Series> { [Town] = loadMw },
            });
            Clear(market, Timeframe.RealTime, interval / 12.0, periods: 1, minutes: 5);
        }

        market.Market.AdvanceTo(market.At(1));
        if (shownBy == "meter")
        {
            market.Market.SubmitMeters(XOwner, Reading(market, 0, 0));
        }
        else if (shownBy == "telemetry")
        {
            market.Market.ReportTelemetry(XOwner, new Telemetry(X, market.At(0), Online: true, 0));
        }
        else
        {
            Assert.Equal(6000, market.Bill().Values.Sum());
        }

        market.Market.AdvanceTo(market.At(24 * 4));
        var lines = market.Market.ReadBooks(Day).SelectMany(posting => posting.Lines);
        var bill = Ledger.ByCoordinator(lines)[XOwner];

        Assert.Equal((6000, 0), (bill["instructedEnergy"], bill.Values.Sum()));
    }

    [Fact]
    public void Telemetry_is_kept_once_a_minute_while_a_unit_moves_and_every_five_while_it_does_not()
    {
        var start = new DateTimeOffset(2026, 7, 15, 0, 0, 0, TimeSpan.Zero);
        IEnumerable<Telemetry> EverySecond(double mwPerSecond) =>
            Enumerable.Range(0, 600).Select(second => new Telemetry(X, start.AddSeconds(second), Online: true, second * mwPerSecond));

        Assert.Equal((10, 2), (TelemetryHistory.Sample([], EverySecond(0.1)).Count, TelemetryHistory.Sample([], EverySecond(0)).Count));
        Assert.Empty(TelemetryHistory.Sample([new(X, start.AddHours(1), Online: true, 0)], EverySecond(0.1)));
    }

    /// <summary>Two hours have cleared, in which X has made no offer. It is now two days later.</summary>
    private static OneBusMarket ByHand(double hour = 0)
    {
        var market = new OneBusMarket(calendar: false);
        Clear(market, Timeframe.DayAhead, hour, periods: 2, minutes: 60);
        market.Market.AdvanceTo(market.At(48));
        return market;
    }

    private static void Clear(OneBusMarket market, Timeframe timeframe, double hour, int periods, int minutes)
    {
        var run = new Run(timeframe, market.At(hour), periods, minutes, periods, market.Market.Now.AddHours(1), Day);
        market.Market.OpenRun(run);
        market.Market.CloseRun(run.Id);
    }

    private static MeterReading Reading(OneBusMarket market, int hour, double mwh) =>
        new(X, IsLoad: false, market.At(hour), market.At(hour + 1), mwh);
}
