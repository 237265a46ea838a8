using System.Globalization;
using Headroom.Audit;
using Headroom.Clearing;
using Headroom.Market;
using Headroom.Settlement;
using Headroom.Simulation;

namespace Headroom.Cli.Tests;

public class ExampleMarketTests
{
    public static TheoryData<string> ShippedRulebooks => [.. Rulebooks.ShippedIds];

    [Theory]
    [InlineData("2026-03-08", 23)]
    [InlineData("2026-07-15", 24)]
    [InlineData("2026-11-01", 25)]
    public void ADayHasCongestionAndIsShortOnlyOfTheMetrosReserve(string date, int hours)
    {
        var example = new ExampleMarket();
        var day = DateOnly.Parse(date, CultureInfo.InvariantCulture);
        var market = RequirementFormulas.Apply(example.Rulebook, example.DayAhead(day));
        var result = DayAheadSettlement.Settle(market, MarketClearing.Clear(market, cancellation: TestContext.Current.CancellationToken));

        Assert.Equal((hours, hours * 12), (market.Periods, example.Actual(day).Periods));
        Assert.Empty(ResultAudit.Check(market, result));
        Assert.Equal(["metro-second-contingency"], result.Violations.Select(violation => violation.Subject).Distinct());
        Assert.True(result.Accounts["congestion"] > 0);
        Assert.Equal(["harbour-steam"], result.Mitigated!.Select(entry => entry.Resource).Distinct());
        Assert.Contains(result.Periods, period => period.Resources["harbour-steam"].ReliabilityCommitted == true);
        Assert.True(result.Periods[^3].Resources[example.Trip(day).Resource].EnergyMw > 200);
    }

    [Theory]
    [MemberData(nameof(ShippedRulebooks))]
    public void EveryProductOfARulebookIsOfferedWithinItsCap(string id)
    {
        var example = new ExampleMarket(Rulebooks.Shipped(id));
        var day = new DateOnly(2026, 7, 15);
        var market = RequirementFormulas.Apply(example.Rulebook, example.DayAhead(day));

        CaseValidation.Check(market);
        CaseValidation.Check(example.Actual(day));
        var offers = market.Resources.SelectMany(resource => resource.Reserves).ToList();
        Assert.Equal(market.Products.Select(product => product.Id).Order(), offers.Select(offer => offer.Key).Distinct().Order());
        Assert.All(offers, offer => Assert.InRange(offer.Value.Price[0], 0, example.Rulebook.Offers.ReserveCap(offer.Key)));
    }
}
