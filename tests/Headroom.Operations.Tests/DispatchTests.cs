using static Headroom.Operations.Tests.OneBusMarket;

namespace Headroom.Operations.Tests;

/// <summary>Instructions can be followed, and load is shed last.</summary>
public class DispatchTests
{
    private static readonly Rulebook FiveMinutes = Rules(realTimeMinutes: 5);

    public static TheoryData<string> Shipped => [.. Rulebooks.ShippedIds];

    /// <summary>The battery's plan is to stay full. The base unit loses 40 MW that only the battery can replace.</summary>
    [Theory]
    [MemberData(nameof(Shipped))]
    public void A_battery_leaves_its_plan_before_load_is_shed(string rulebook)
    {
        var market = WithBattery(Rules(rulebook));
        market.Clear(market.RealTime(0));
        market.Market.SetOutage(BaseOwner, Base, "trip", new ResourceOutage("trip", market.At(1), market.At(3), 160));

        var period = market.Clear(market.RealTime(1.5)).Result.Result.Periods[0];

        Assert.Equal((40, 0), (Math.Round(period.Resources[X].EnergyMw, 6), Math.Round(period.UnservedMw, 6)));
    }

    [Theory]
    [InlineData(200, 0)]
    [InlineData(500, -40)]
    public void A_battery_below_its_plan_charges_only_while_there_is_power_to_spare(double baseMw, double batteryMw)
    {
        var market = WithBattery(FiveMinutes);
        market.Market.AdvanceTo(market.At(1).AddMinutes(-6));
        market.Market.SubmitOffer(Run.Standing, BaseOffer(baseMw));
        market.Market.ReportTelemetry(XOwner, new Telemetry(X, market.Market.Now, Online: true, Mw: 0, StoredMwh: 100));

        var period = market.Clear(market.RealTime(1)).Result.Result.Periods[0];

        Assert.Equal((batteryMw, 0), (Math.Round(period.Resources[X].EnergyMw, 6), Math.Round(period.UnservedMw, 6)));
    }

    [Fact]
    public void Self_provided_reserve_is_deployed_before_load_is_shed()
    {
        var market = new OneBusMarket(Rules() with { HourAhead = null });
        var spin = new Dictionary<string, ReserveOffer> { ["spin"] = new() { SelfProvidedMw = 100 } };
        market.Market.SubmitOffer(Run.Standing, Offer(50) with { Reserves = spin });
        market.Clear(market.DayAhead());
        market.Market.SetOutage(BaseOwner, Base, "trip", new ResourceOutage("trip", market.At(1), market.At(2), 160));

        Assert.Equal(40, market.Award(market.RealTime(1)).EnergyMw, 6);
        Assert.Equal(100, market.Award(market.RealTime(2)).Reserves["spin"].Mw, 6);
        Assert.Equal(40 * 50, market.Bill()[Charges.InstructedEnergy]);
    }

    [Fact]
    public void A_line_is_out_only_in_the_hours_of_its_outage()
    {
        var market = new OneBusMarket();
        var line = new Branch { Id = "tie", From = Bus, To = "B", Reactance = 0.1 };
        market.Market.PutNetwork(Always(new Network { Buses = [Bus, "B"], Branches = [line] }));
        market.Market.PutResources(market.Market.Register.Resources[1] with { Bus = "B" });
        market.Market.SubmitOffer(Run.Standing, Offer(10));
        market.Market.AddOrder(new LineOutage { Id = "work", Branch = "tie", Start = market.At(5), End = market.At(6), Reason = "Work" });

        var mw = Enumerable.Range(0, 24).Select(hour => Math.Round(market.Award(market.DayAhead(), X, hour).EnergyMw, 6));

        Assert.Equal(Enumerable.Range(0, 24).Select(hour => hour == 5 ? 0.0 : 100), mw);
    }

    [Theory]
    [InlineData(true, 5, null, 20)]
    [InlineData(null, -5, null, 20)]
    [InlineData(true, 5, 35.0, 35)]
    [InlineData(false, -5, null, 100)]
    [InlineData(null, 5, null, 100)]
    public void Wind_is_held_to_the_forecast_or_else_to_its_telemetry(bool? intermittent, double price, double? forecastMw, double mw)
    {
        var market = new OneBusMarket(FiveMinutes, x: registration => registration with { Intermittent = intermittent });
        market.Market.SubmitOffer(Run.Standing, Offer(price));
        if (forecastMw is { } expected)
        {
            var wind = new Dictionary<string, Series> { [X] = expected };
            market.Market.AddOrder(
                new Forecast { Id = "wind", Start = market.At(0), End = market.At(9), ResourcesMw = wind, Reason = "Wind" });
        }

        var instructed = Enumerable.Range(0, 6).Select(interval => Instructed(market, 60 + (5 * interval), readMw: 20)).ToList();

        Assert.All(instructed, one => Assert.Equal(mw, one, 6));
    }

    [Fact]
    public void Wind_that_was_curtailed_is_not_held_to_what_it_gave_then()
    {
        var market = new OneBusMarket(FiveMinutes, x: registration => registration with { Intermittent = true });
        market.Market.SubmitOffer(market.DayAhead(), Offer(During(0, 1, 50, -5)));

        Assert.Equal(100, Instructed(market, minute: 60, readMw: 0), 6);
    }

    /// <summary>It is first needed at the gate at 00:55. It rises 4 MW a minute from 20.</summary>
    [Theory]
    [InlineData(10, 60, 20)]
    [InlineData(10, 65, 40)]
    [InlineData(30, 75, 0)]
    [InlineData(30, 80, 20)]
    public void A_unit_is_at_its_minimum_when_its_start_time_ends(double startMinutes, int minute, double mw)
    {
        var market = new OneBusMarket(Rules("new-england", realTimeMinutes: 5));
        var unit = Offer(
            50) with
        { MinMw = 20, RampMwPerMinute = 4, Commitment = new() { StartMinutes = startMinutes, StartupRampMw = 100 } };
        market.Market.SubmitOffer(Run.Standing, unit);
        market.Market.AdvanceTo(market.At(1).AddMinutes(-6));
        market.Market.SubmitOffer(Run.Standing, BaseOffer(100));

        Assert.Equal(mw, market.Award(market.RealTime(minute / 60.0)).EnergyMw, 6);
        Assert.Equal(
            startMinutes > 10, market.Market.Feed(XOwner).Any(message => message.Awards?.Resources[0].PrepareToStart == true));
    }

    [Fact]
    public void A_slow_unit_stays_on_past_its_planned_stop_while_load_would_be_shed()
    {
        var market = new OneBusMarket(FiveMinutes);
        market.Market.SubmitOffer(
            market.DayAhead(), Offer(During(0, 2, 10, 90)) with { MinMw = 20, Commitment = new() { InitialHours = 9 } });
        market.Market.AdvanceTo(market.At(1));
        market.Market.SetOutage(BaseOwner, Base, "trip", new ResourceOutage("trip", market.At(1.5), market.At(4), 150));

        Assert.Equal(50, market.Award(market.RealTime(2)).EnergyMw, 6);
        Assert.Equal(50, market.Award(market.RealTime(3.5)).EnergyMw, 6);
        Assert.False(market.Award(market.RealTime(4.5)).Online);
    }

    /// <summary>It stands at 0 MW and rises 6 MW a minute. Staff want 80, which is more than it offers.</summary>
    [Theory]
    [InlineData(60, 30)]
    [InlineData(65, 60)]
    [InlineData(70, 80)]
    public void Staff_dispatch_a_unit_to_a_MW_along_its_ramp(int minute, double mw)
    {
        var market = new OneBusMarket(FiveMinutes);
        market.Market.SubmitOffer(Run.Standing, Offer(90, maxMw: 70) with { RampMwPerMinute = 6 });
        market.Market.AdvanceTo(market.At(1).AddMinutes(-6));
        market.Market.AddOrder(
            new ManualDispatch { Id = "go", Resource = X, Mw = 80, Start = market.At(1), End = market.At(2), Reason = "Volts" });

        var result = market.Clear(market.RealTime(minute / 60.0)).Result.Result;

        Assert.Equal(mw, result.Periods[0].Resources[X].EnergyMw, 6);
        Assert.Empty(result.Violations);
    }

    private static OneBusMarket WithBattery(Rulebook rulebook)
    {
        var market = new OneBusMarket(rulebook, x: registration => registration with { Kind = ResourceKind.Storage });
        var storage = new EnergyStore { MaxMwh = 160, InitialMwh = 160, FinalMinMwh = 160, MaxChargeMw = 40, ChargeEfficiency = 0.9 };
        market.Market.SubmitOffer(Run.Standing, Offer(5, maxMw: 40) with { Storage = storage });
        market.Clear(market.DayAhead());
        return market;
    }

    private static double Instructed(OneBusMarket market, int minute, double readMw)
    {
        market.Market.AdvanceTo(market.At(0).AddMinutes(minute - 6));
        market.Market.ReportTelemetry(XOwner, new Telemetry(X, market.Market.Now, Online: true, readMw));
        return market.Award(market.RealTime(minute / 60.0)).EnergyMw;
    }
}
