using static Headroom.Operations.Tests.OneBusMarket;

namespace Headroom.Operations.Tests;

public sealed class ReadinessTests
{
    [Fact]
    public void ASafeguardIsOffUntilStaffSetItUpAndNamesWhatIsLacking()
    {
        var rules = Rules();
        var one = new OneBusMarket(
            rules with { Settlement = rules.Settlement with { FinalMeterDays = 7 } },
            x: x => x with { MaxStartupCost = 1_000, MaxNoLoadCost = 100 });

        Assert.StartsWith("No bound on start-up or no-load cost for 'base'.", WhyOff(one, "cost-bounds"));
        Assert.StartsWith("No size for 'town'.", WhyOff(one, "load-sizes"));
        Assert.Null(WhyOff(one, "final-meters"));
        Assert.NotNull(WhyOff(new OneBusMarket(), "final-meters"));

        one.Market.PutCoordinators(new Coordinator { Id = Retailer, Loads = [new(Town, Bus) { MaxMw = 300 }] });
        Assert.Null(WhyOff(one, "load-sizes"));
    }

    [Fact]
    public void TheForecastMustCoverTheWholeOfTheNextDay()
    {
        var one = new OneBusMarket();
        var morning = new Forecast
        {
            Id = "morning",
            Start = one.At(0),
            End = one.At(12),
            RegionsMw = new Dictionary<string, Series> { [Region.System] = 200 },
            Reason = "A test",
        };

        one.Market.AddOrder(morning);
        Assert.StartsWith("No forecast of all of 2026-07-15 for 'town'.", WhyOff(one, "forecast"));
        Assert.NotNull(WhyOff(one, "load-shares"));

        one.Market.AddOrder(morning with { Id = "evening", Start = one.At(12), End = one.At(24) });
        Assert.Null(WhyOff(one, "forecast"));
    }

    private static string? WhyOff(OneBusMarket one, string id) => one.Market.CheckReadiness().Single(guard => guard.Id == id).WhyOff;
}
