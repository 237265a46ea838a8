using static Headroom.Operations.Tests.OneBusMarket;

namespace Headroom.Operations.Tests;

/// <summary>What a run takes over from the runs before it. Each expected figure follows from docs/trading-day.md by hand.</summary>
public class CarryOverTests
{
    private static readonly Rulebook FiveMinutes = Rules(realTimeMinutes: 5);

    [Fact]
    public void The_next_day_starts_where_the_last_one_ended_whatever_the_offer_declares()
    {
        var market = new OneBusMarket(days: 2);
        market.Market.SubmitOffer(
            market.DayAhead(), Offer(During(21, 24, 10, 50)) with { MinMw = 20, Commitment = new() { InitialHours = -9 } });
        market.Open(market.DayAhead(1));
        market.Market.SubmitOffer(market.DayAhead(1), Offer(50) with { Commitment = new() { InitialHours = -99 } });

        var unit = market.Sealed(market.DayAhead(1));

        Assert.Equal((100, 3), (unit.InitialMw, unit.Commitment!.InitialHours));
    }

    /// <summary>It stops at 02:00 from at most its 20 MW minimum, and falls 2 MW a minute.</summary>
    [Theory]
    [InlineData(115, 20)]
    [InlineData(110, 30)]
    [InlineData(105, 40)]
    public void A_unit_comes_down_along_its_ramp_in_time_for_its_stop(int minute, double mw)
    {
        var market = new OneBusMarket(FiveMinutes);
        market.Market.SubmitOffer(market.DayAhead(), Offer(During(0, 2, 10, 90)) with
        {
            MinMw = 20,
            InitialMw = 100,
            RampMwPerMinute = 2,
            Commitment = new() { InitialHours = 9 },
        });

        Assert.Equal(mw, market.Award(market.RealTime(minute / 60.0)).EnergyMw, 6);
    }

    [Theory]
    [InlineData(40, 40, true)]
    [InlineData(0, 0, false)]
    public void An_outage_caps_a_unit_in_each_period_that_it_touches(double capMw, double mw, bool online)
    {
        var market = new OneBusMarket();
        market.Market.SubmitOffer(Run.Standing, Offer(10) with { MinMw = 50, Commitment = new() { InitialHours = 1, MinUpHours = 8 } });
        market.Market.SetOutage(XOwner, X, "tube", new ResourceOutage("tube", market.At(2.5), market.At(3.25), capMw));

        var awards = Enumerable.Range(1, 4).Select(hour => market.Award(market.DayAhead(), X, hour));

        Assert.Equal(
            [(100, true), (mw, online), (mw, online), (100, true)], awards.Select(one => (Math.Round(one.EnergyMw, 6), one.Online)));
    }

    /// <summary>Day-ahead it sells the 30 MW that are needed at $5. The base unit would replace them at $8.</summary>
    [Theory]
    [InlineData(30, 30, 24 * 30 * 5)]
    [InlineData(10, 10, (24 * 30 * 5) - (20 * 8))]
    [InlineData(0, 0, (24 * 30 * 5) - (30 * 8))]
    public void Offering_less_hour_ahead_buys_reserve_back_at_that_price(double offeredMw, double keptMw, int dollars)
    {
        var market = new OneBusMarket(Rules() with { RealTime = null });
        static Dictionary<string, ReserveOffer> Spin(double mw, double price) => new() { ["spin"] = new() { Mw = mw, Price = price } };
        market.Market.PutResources(market.Market.Register.Resources[0].Certified("spin", new Certification(100)));
        market.Market.PutRequirements(Always(new RequirementSet([new() { Id = "spin", Product = "spin", MinMw = 30 }], [])));
        market.Market.SubmitOffer(Run.Standing, BaseOffer(500) with { Reserves = Spin(100, 8) });
        market.Market.SubmitOffer(market.DayAhead(), Offer(50) with { Reserves = Spin(50, 5) });
        market.Open(market.HourAhead(5));
        market.Market.SubmitOffer(market.HourAhead(5), Offer(50) with { Reserves = Spin(offeredMw, 5) });

        Assert.Equal(keptMw, market.Award(market.HourAhead(5)).Reserves["spin"].Mw, 6);
        Assert.Equal(dollars, market.Bill()[Charges.Reserve]);
    }

    /// <summary>It is instructed to 100 MW, and is read some minutes before the interval. It rises 2 MW a minute.</summary>
    [Theory]
    [InlineData(100, 10, 100)]
    [InlineData(50, 10, 70)]
    [InlineData(50, 20, 90)]
    [InlineData(50, 21, 100)]
    public void Real_time_starts_as_near_its_instruction_as_a_fresh_reading_allows(double readMw, int minutesBefore, double initialMw)
    {
        var market = new OneBusMarket(FiveMinutes);
        market.Market.SubmitOffer(Run.Standing, Offer(10) with { RampMwPerMinute = 2, InitialMw = 100 });
        market.Market.AdvanceTo(market.At(1).AddMinutes(-10));
        market.Market.ReportTelemetry(XOwner, new Telemetry(X, market.At(1).AddMinutes(-minutesBefore), Online: true, readMw));

        Assert.Equal(initialMw, market.Sealed(market.RealTime(1)).InitialMw!.Value, 6);
    }

    [Theory]
    [InlineData(10, true)]
    [InlineData(11, false)]
    public void Real_time_starts_only_a_quick_unit(double startMinutes, bool started)
    {
        var market = new OneBusMarket(Rules() with { HourAhead = null });
        market.Market.SubmitOffer(Run.Standing, Offer(50) with { MinMw = 10, Commitment = new() { StartMinutes = startMinutes } });
        market.Clear(market.DayAhead());
        market.Market.SubmitOffer(Run.Standing, BaseOffer(150));

        Assert.Equal(started, market.Award(market.RealTime(1)).Online);
    }

    [Fact]
    public void Limits_on_energy_and_starts_hold_in_a_running_market()
    {
        var market = new OneBusMarket();
        var cheapTwice = Series.From(24, hour => hour is 3 or 4 or 18 ? 10 : 900);
        market.Market.SubmitOffer(
            market.DayAhead(), Offer(cheapTwice) with { MinMw = 50, MaxEnergyMwh = 160, Commitment = new() { MaxStarts = 1 } });

        var mw = Enumerable.Range(0, 24).Select(hour => market.Award(market.DayAhead(), X, hour).EnergyMw).ToList();

        Assert.Equal(160, mw[3] + mw[4], 6);
        Assert.Equal(160, mw.Sum(), 6);
    }
}
