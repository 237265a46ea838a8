using static Headroom.Operations.Tests.OneBusMarket;

namespace Headroom.Operations.Tests;

/// <summary>Real time serves exactly the operator's forecast, where the operator's own shares put it.</summary>
public class ForecastTests
{
    private const string Farm = "farm";

    public static TheoryData<string> Shipped => [.. Rulebooks.ShippedIds];

    [Theory]
    [MemberData(nameof(Shipped))]
    public void No_schedule_sent_after_day_ahead_moves_any_load(string rulebook)
    {
        var market = TwoLoads(Rules(rulebook));
        Schedule(market, 50);
        market.Clear(market.DayAhead());
        Forecast(market, 300);
        Schedule(market, 5_000);
        market.ScheduleLoad(0);

        Assert.Equal([60, 240], Served(market));
    }

    [Theory]
    [InlineData(-299, 200, 0, 300)]
    [InlineData(0, 0, 150, 150)]
    [InlineData(5_000, 250, 50, 250)]
    public void The_forecast_is_served_whatever_was_scheduled_day_ahead(double farmMw, double townMw, double farmServed, double townServed)
    {
        var market = TwoLoads(Rules());
        Schedule(market, farmMw);
        market.ScheduleLoad(townMw);
        Forecast(market, 300);

        Assert.Equal([farmServed, townServed], Served(market));
        Assert.Equal(300, market.Award(market.RealTime(1), Base).EnergyMw, 6);
    }

    [Fact]
    public void Meters_outrank_schedules_and_entered_shares_outrank_meters()
    {
        var market = TwoLoads(Rules() with { HourAhead = null }, days: 2);
        Schedule(market, 200);
        market.Market.AdvanceTo(market.At(24));
        market.Market.SubmitMeters(XOwner, new MeterReading(Farm, IsLoad: true, market.At(0), market.At(24), 24 * 20));
        market.Market.SubmitMeters(Retailer, new MeterReading(Town, IsLoad: true, market.At(0), market.At(24), 24 * 180));
        market.Bill();
        Forecast(market, 300);
        Assert.Equal([30, 270], Served(market, hour: 25));

        Forecast(market, 300, new() { [Farm] = 1, [Town] = 2 });
        Assert.Equal([100, 200], Served(market, hour: 26));
    }

    [Theory]
    [InlineData(0, 20)]
    [InlineData(30, 23)]
    [InlineData(3_500, 25)]
    public void False_load_raises_the_need_for_reserve_by_at_most_a_quarter(double farmMw, double needMw)
    {
        var need = new NeedRule { Product = "spin", Of = NeedBasis.ScheduledLoad, Share = 0.1 };
        var market = TwoLoads(Rules() with { Requirements = new() { Needs = [need] } });
        Schedule(market, farmMw);
        Forecast(market, 200);

        Assert.Equal(needMw, Assert.Single(market.Clear(market.DayAhead()).Sealed.Case.Requirements).MinMw!.Value[0]);
    }

    [Fact]
    public void Staff_are_alerted_while_real_time_has_no_forecast()
    {
        var market = new OneBusMarket();

        market.Clear(market.RealTime(0));

        Assert.Equal(AlertKinds.NoForecast, Assert.Single(market.Market.Alerts).Kind);
    }

    private static OneBusMarket TwoLoads(Rulebook rulebook, int days = 1)
    {
        var market = new OneBusMarket(rulebook, days);
        market.Market.PutCoordinators(new Coordinator { Id = XOwner, Loads = [new(Farm, Bus)] });
        return market;
    }

    private static void Schedule(OneBusMarket market, double mw) =>
        market.Market.SubmitDemand(XOwner, Run.Standing, new DemandSchedule(new Dictionary<string, Series> { [Farm] = mw }));

    private static void Forecast(OneBusMarket market, double mw, Dictionary<string, Series>? shares = null) => market.Market.AddOrder(
        new Forecast
        {
            Id = "load",
            Start = market.At(0),
            End = market.At(48),
            Reason = "A test",
            RegionsMw = new Dictionary<string, Series> { [Region.System] = mw },
            Shares = shares,
        });

    private static IEnumerable<double> Served(OneBusMarket market, int hour = 1) =>
        market.Clear(market.RealTime(hour)).Sealed.Case.Loads.Select(load => load.Mw[0]);
}
