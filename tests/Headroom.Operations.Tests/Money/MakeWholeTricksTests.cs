using static Headroom.Operations.Tests.OneBusMarket;

namespace Headroom.Operations.Tests;

/// <summary>Ways to draw make-whole that the operator never chose to pay, each played through whole days under every rulebook.</summary>
public class MakeWholeTricksTests
{
    private static readonly Commitment Cold = new() { InitialHours = -24, StartupCost = 100, NoLoadCost = 10 };

    /// <summary>At its minimum beside the base unit it loses $10 on each of 50 MW, and its no-load cost: $510 an hour.</summary>
    private static readonly Resource Peaker = Offer(40) with { MinMw = 50, Commitment = Cold };

    public static TheoryData<string> EveryRulebook => ["nodal", "new-england", "new-york", "california-1999", "spain", "czech"];

    public static MatrixTheoryData<string, string> Declarations => new(
        EveryRulebook.Select(row => row.Data),
        ["fixed online", "initial hours", "initial output", "self-schedule", "bridged", "cheap early start"]);

    public static MatrixTheoryData<string, string> ReOffers => new(
        EveryRulebook.Select(row => row.Data), ["start", "minimum", "minimum up time", "shut-down limit", "no commitment"]);

    [Theory]
    [MemberData(nameof(Declarations))]
    public void A_unit_that_is_not_needed_is_not_made_whole_at_any_cost(string rulebook, string declared)
    {
        var market = Open(rulebook);
        var dear = Cold with { StartupCost = 1e6, NoLoadCost = 1e4 };
        market.Market.SubmitOffer(market.DayAhead(), declared switch
        {
            "fixed online" => Peaker with { Commitment = dear with { NoLoadCost = 1e6, FixedOnline = Fixed(true, 3, 4) } },
            "initial hours" => Peaker with { Commitment = dear with { InitialHours = 1, MinUpHours = 5 } },
            "initial output" => Peaker with { InitialMw = 100, RampMwPerMinute = 0.1, Commitment = dear with { InitialHours = 24 } },
            "self-schedule" => Peaker with { SelfScheduleMw = During(3, 4, 1, 0), Commitment = dear with { MinUpHours = 8 } },
            "bridged" => Peaker with { Commitment = dear with { InitialHours = 24, FixedOnline = Fixed(true, 23) } },
            _ => Peaker with { Commitment = dear with { StartupCost = During(0, 1, 0, 1e6), FixedOnline = Fixed(true, 23) } },
        });

        Assert.Equal(0, market.Clear(market.DayAhead()).Result.Result.Statements[XOwner]["makeWhole"]);
        var bill = market.Bill();
        Assert.NotEqual(0, bill["energy"]);
        Assert.Equal(0, bill["makeWhole"]);
    }

    [Theory]
    [MemberData(nameof(EveryRulebook))]
    public void A_unit_that_wins_on_a_cheap_offer_gains_nothing_by_a_dear_one(string rulebook)
    {
        var cheap = Offer(10) with { Commitment = Cold };
        Assert.All(
            [cheap with { Commitment = Cold with { StartupCost = 5e6 } }, Offer(1000) with { MinMw = 100, Commitment = Cold }],
            later =>
            {
                var market = Open(rulebook);
                market.Market.SubmitOffer(market.DayAhead(), cheap with { Commitment = Cold with { FixedOnline = Only(0, 1) } });
                Play(market, 0, 2, later);

                var bill = market.Bill();

                Assert.Equal((6000, 0), (bill["energy"], bill["makeWhole"]));
            });
    }

    [Theory]
    [MemberData(nameof(ReOffers))]
    public void A_unit_that_is_needed_is_paid_on_the_terms_that_won(string rulebook, string changed)
    {
        var market = Needing(rulebook, 2, 4);
        market.Market.SubmitOffer(market.DayAhead(), Peaker);
        Play(market, changed == "shut-down limit" ? 3 : 2, 8, changed switch
        {
            "start" => Peaker with { Commitment = Cold with { StartupCost = 5e6, NoLoadCost = 1e4 } },
            "minimum" => Offer(1000) with { MinMw = 100, Commitment = Cold },
            "minimum up time" => Peaker with { Commitment = Cold with { MinUpHours = 6 } },
            "shut-down limit" => Peaker with { MinMw = 49, RampDownMwPerMinute = 0, Commitment = Cold with { ShutdownRampMw = 0 } },
            _ => Peaker with { Commitment = null },
        });

        var noLoad = changed == "no commitment" ? 0 : 20;
        Assert.Equal(100 + 1000 + noLoad, market.Bill()["makeWhole"]);
    }

    [Theory]
    [MemberData(nameof(EveryRulebook))]
    public void The_next_day_pays_for_the_minimum_time_that_won_and_at_its_prices(string rulebook) => Assert.All([1, 3], minUpHours =>
    {
        var market = Needing(rulebook, 23, 24, days: 2);
        market.Market.SubmitOffer(market.DayAhead(), Peaker with { Commitment = Cold with { MinUpHours = minUpHours } });
        market.Open(market.DayAhead(1));
        market.Market.SubmitOffer(
            market.DayAhead(1), Offer(1000) with { MinMw = 100, Commitment = Cold with { MinUpHours = 25, NoLoadCost = 50_000 } });

        Assert.True(market.Award(market.DayAhead(1), period: 23).Online);
        Assert.Equal(100 + 510, market.Bill()["makeWhole"]);
        Assert.Equal((minUpHours - 1) * 510, market.Bill(day: 1)["makeWhole"]);
    });

    // Two hours at $10 earn $3,980, which pays for a start and a last hour at $100. The hours that follow cost $10 too.
    [Fact]
    public void A_commitment_that_ends_the_day_on_a_dear_hour_does_not_carry_that_price_on()
    {
        var market = Open("czech", days: 2);
        var commitment = Cold with { MinUpHours = 20, FixedOnline = Only(21, 22, 23) };
        market.Market.SubmitOffer(market.DayAhead(), Offer(During(23, 24, 100, 10)) with { MinMw = 50, Commitment = commitment });
        market.Open(market.DayAhead(1));
        market.Market.SubmitOffer(market.DayAhead(1), Offer(100) with { MinMw = 50, Commitment = Cold with { MinUpHours = 20 } });

        Assert.True(market.Award(market.DayAhead(1), period: 16).Online);
        Assert.Equal(0, market.Bill(day: 1)["makeWhole"]);
    }

    [Theory]
    [MemberData(nameof(EveryRulebook))]
    public void A_hold_by_staff_and_the_minimum_time_after_it_are_the_operators(string rulebook)
    {
        var market = Open(rulebook);
        market.Market.SubmitOffer(market.DayAhead(), Peaker with { Commitment = Cold with { MinUpHours = 3 } });
        market.Clear(market.DayAhead());
        market.Market.AddOrder(new UnitHold { Id = "hold", Resource = X, Start = market.At(2), End = market.At(3), Reason = "Voltage" });
        Play(market, 3, 9, Peaker with { Commitment = Cold with { MinUpHours = 7, NoLoadCost = 1e4 } });

        Assert.Equal(100 + (3 * 510), market.Bill()["makeWhole"]);
    }

    // At 30 MW an hour it comes down from 100 MW through 70, and stops after an hour at its minimum.
    [Fact]
    public void Manual_dispatch_and_the_ramp_down_from_it_are_the_operators()
    {
        var market = Open("new-england");
        market.Market.SubmitOffer(market.DayAhead(), Peaker with { RampDownMwPerMinute = 0.5 });
        market.Clear(market.DayAhead());
        market.Market.AddOrder(
            new ManualDispatch { Id = "up", Resource = X, Mw = 100, Start = market.At(2), End = market.At(3), Reason = "Voltage" });

        Assert.Equal(100 + (10 * (100 + 70 + 50)) + (3 * 10), market.Bill()["makeWhole"]);
    }

    [Fact]
    public void A_unit_that_staff_hold_wins_no_new_terms_by_a_short_outage()
    {
        var market = Open("new-england");
        market.Market.SubmitOffer(market.DayAhead(), Peaker);
        market.Clear(market.DayAhead());
        market.Market.AddOrder(new UnitHold { Id = "hold", Resource = X, Start = market.At(2), End = market.At(6), Reason = "Voltage" });
        market.Market.SetOutage(XOwner, X, "pause", new ResourceOutage("pause", market.At(3), market.At(5), 0));
        Play(market, 3, 12, Peaker with { Commitment = Cold with { StartupCost = 1e4, MinUpHours = 7, NoLoadCost = 1e4 } });

        Assert.Equal(100 + (2 * 510), market.Bill()["makeWhole"]);
    }

    [Theory]
    [InlineData("nodal", 1, 2)]
    [InlineData("new-england", 1, 2)]
    [InlineData("nodal", 9, 1)]
    public void A_quick_start_unit_is_paid_on_the_offer_that_real_time_started_it_on(string rulebook, int laterMinUpHours, int hoursPaid)
    {
        var market = Open(rulebook);
        var quick = Peaker with { Commitment = Cold with { StartMinutes = 5, MinUpHours = 1 } };
        market.Market.SubmitOffer(Run.Standing, BaseOffer(220));
        market.Market.SubmitOffer(Run.Standing, quick);
        market.Market.AddOrder(Forecast(market, 2, 4, 240));
        Assert.True(market.Award(market.RealTime(2)).Online);

        market.Market.SubmitOffer(
            Run.Standing, quick with { Commitment = quick.Commitment with { NoLoadCost = 1e4, MinUpHours = laterMinUpHours } });

        Assert.Equal(100 + (hoursPaid * 510), market.Bill()["makeWhole"]);
    }

    [Theory]
    [MemberData(nameof(EveryRulebook))]
    public void A_restart_that_the_owner_forced_is_not_paid(string rulebook)
    {
        var market = Needing(rulebook, 2, 6);
        market.Market.SubmitOffer(market.DayAhead(), Peaker);
        market.Clear(market.DayAhead());
        market.Market.SubmitOffer(Run.Standing, BaseOffer(500));
        market.Market.SetOutage(XOwner, X, "trip", new ResourceOutage("trip", market.At(3), market.At(4), 0));

        Assert.Equal(100 + (3 * 510), market.Bill()["makeWhole"]);
    }

    [Fact]
    public void A_unit_that_ignores_its_stop_is_not_paid_for_staying_on()
    {
        var market = Needing("nodal", 2, 4);
        market.Market.SubmitOffer(market.DayAhead(), Peaker with { RampMwPerMinute = 0.5 });
        for (var hour = 3.5; hour < 10; hour += 0.5)
        {
            market.Market.AdvanceTo(market.At(hour).AddMinutes(-6));
            market.Market.ReportTelemetry(XOwner, new Telemetry(X, market.Market.Now, Online: true, 100));
        }

        Assert.True(market.Award(market.RealTime(9)).Online);
        Assert.Equal(100 + (2 * 510), market.Bill()["makeWhole"]);
    }

    [Fact]
    public void Day_ahead_runs_that_staff_open_for_past_days_carry_the_terms_too()
    {
        var market = new OneBusMarket(calendar: false);
        market.Market.SubmitOffer(Run.Standing, BaseOffer(220));
        market.Market.AdvanceTo(market.At(24 * 30));
        decimal Clear(int day, Series load, Resource offer)
        {
            var run = new Run(Timeframe.DayAhead, market.At(24 * day), 24, 60, 24, market.Market.Now.AddHours(1), Day.AddDays(day));
            market.Market.OpenRun(run);
            market.ScheduleLoad(load, run.Id);
            market.Market.SubmitOffer(run.Id, offer);
            market.Market.CloseRun(run.Id);
            return market.Market.ReadRun(run.Id).Result.Result.Statements[XOwner]["makeWhole"];
        }

        Assert.Equal(610, Clear(0, During(23, 24, 240, 200), Peaker with { Commitment = Cold with { MinUpHours = 2 } }));
        Assert.Equal(510, Clear(1, 200, Peaker with { Commitment = Cold with { MinUpHours = 25, NoLoadCost = 50_000 } }));
    }

    private static OneBusMarket Open(string rulebook, int days = 1) => new(Rules(rulebook, realTimeMinutes: 60), days);

    /// <summary>In some hours of the first day the load is 20 MW more than the base unit can give.</summary>
    private static OneBusMarket Needing(string rulebook, int from, int until, int days = 1)
    {
        var market = new OneBusMarket(Rules(rulebook, realTimeMinutes: rulebook == "nodal" && days == 1 ? 30 : 60), days);
        market.Market.SubmitOffer(Run.Standing, BaseOffer(220));
        market.ScheduleLoad(During(from, until, 240, 200), market.DayAhead());
        return market;
    }

    /// <summary>Sends an offer to each real-time run from one hour and before another.</summary>
    private static void Play(OneBusMarket market, int from, int until, Resource offer)
    {
        for (double hour = from; hour < until; hour += market.Rulebook.RealTime!.PeriodMinutes / 60.0)
        {
            market.Open(market.RealTime(hour));
            market.Market.SubmitOffer(market.RealTime(hour), offer);
        }
    }

    private static Forecast Forecast(OneBusMarket market, int from, int until, double mw) => new()
    {
        Id = "forecast",
        Start = market.At(from),
        End = market.At(until),
        Reason = "Weather",
        LoadsMw = new Dictionary<string, Series> { [Town] = mw },
    };

    private static bool?[] Fixed(bool online, params int[] hours) =>
        [.. Enumerable.Range(0, 24).Select(hour => hours.Contains(hour) ? online : default(bool?))];

    private static bool?[] Only(params int[] hours) => Fixed(false, [.. Enumerable.Range(0, 24).Except(hours)]);
}
