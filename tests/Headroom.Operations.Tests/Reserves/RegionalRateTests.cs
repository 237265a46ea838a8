using Headroom.Audit;
using Headroom.Clearing;
using Headroom.Settlement;
using static Headroom.Operations.Tests.ExampleTable;
using static Headroom.Operations.Tests.OneBusMarket;

namespace Headroom.Operations.Tests;

public class RegionalRateTests
{
    private static readonly Rulebook California = Rulebooks.Shipped("california-1999") with
    {
        Requirements = new() { Needs = [new() { Product = "spin", Of = NeedBasis.ScheduledLoad, Share = 0.1 }] },
    };

    [Theory]
    [InlineData("north")]
    [InlineData("south")]
    public void Each_region_pays_its_own_rate(string region)
    {
        var oneRate = TwoRegions(California with { Settlement = California.Settlement with { RegionalUserRates = null } });
        var ownRate = TwoRegions(California);
        double Rate(TwoBusMarket market) =>
            (double)market.Bill().Last(line => (line.Party.Id, line.Product) == (region, "spin") && line.Quantity < 0).Price;

        Assert.Equal(
            Under("regional-rates", "Two regions")[region],
            ToCents(Rate(oneRate), oneRate.HourlyObligation(region), Rate(ownRate), ownRate.HourlyObligation(region)));
    }

    [Fact]
    public void A_trade_moves_obligation_at_the_buyers_rate()
    {
        var market = TwoRegions(California);
        var trade = new Trade("deal", Seller: "north", Buyer: "south", market.At(0), market.At(24), 10) { Product = "spin" };
        market.Market.SubmitTrade("north", trade);
        market.Market.SubmitTrade("south", trade);

        Assert.Equal([100 + (10 * 50), 40 * 50], ToCents(market.HourlyObligation("north"), market.HourlyObligation("south")));
    }

    [Fact]
    public void Self_provision_in_the_cheap_region_earns_nothing_in_the_dear_one()
    {
        var market = TwoRegions(California);
        var own = new Registration { Id = "own", Bus = "A", Coordinator = "south", CapacityMw = 50 }.Certified("spin", new(50));
        var spin = new Dictionary<string, ReserveOffer> { ["spin"] = new() { SelfProvidedMw = 20 } };
        market.Market.PutResources(own);
        market.Market.SubmitOffer(Run.Standing, own.Stamp(Offer(90, 50)) with { Reserves = spin });

        Assert.Equal([30 * 2, 50 * 50], ToCents(market.HourlyObligation("north"), market.HourlyObligation("south")));
    }

    [Fact]
    public void A_pocket_pays_for_its_own_need_and_the_rest_for_the_systems()
    {
        var oneRate = ExampleCase("regional-import");
        var byRegion = oneRate with { Settlement = new() { Rules = new() { RegionalUserRates = true } } };
        var (one, own) = (Settled(oneRate), Settled(byRegion));
        static double Pays(MarketResult result, string load) => (double)-result.Statements[$"SC-{load}"][Charges.ReserveObligation];
        double Rate(string load) => own.Periods[0].RegionUserRates![load == "L3" ? "pocket" : Region.System]["spin"];

        Assert.All(["L1", "L2", "L3"], load => Assert.Equal(
            Under("regional-rates", "A pocket within the system")[load][1..],
            ToCents(one.Periods[0].UserRates["spin"], Pays(one, load), Rate(load), Pays(own, load))));
        Assert.Equal(32, own.Periods[0].UserRates["spin"], 1e-6);
        Assert.Empty(ResultAudit.CheckSettled(byRegion, own));
        Assert.NotEmpty(ResultAudit.CheckSettled(byRegion, own with { Statements = one.Statements }));
        Assert.NotEmpty(ResultAudit.CheckSettled(byRegion, own with { Periods = one.Periods }));
    }

    private static MarketResult Settled(MarketCase marketCase) =>
        DayAheadSettlement.Settle(marketCase, MarketClearing.Clear(marketCase, cancellation: TestContext.Current.CancellationToken));

    private static TwoBusMarket TwoRegions(Rulebook rules)
    {
        var market = new TwoBusMarket(rules, TwoBusMarket.Line);
        Region[] regions = [new() { Id = "north", Buses = ["A"] }, new() { Id = "south", Buses = ["B"] }];
        market.Market.PutRegions(Always<IReadOnlyList<Region>>(regions));
        market.Market.Configure(market.Market.Register.Settings! with { ReserveRegions = ["north", "south"] });
        market.AddUnit("hydro", "A", 1_000, 20, ("spin", 100, 2));
        market.AddUnit("steam", "B", 1_000, 20, ("spin", 100, 50));
        market.AddLoads("north", (new("north", "A"), 500));
        market.AddLoads("south", (new("south", "B"), 500));
        return market;
    }
}
