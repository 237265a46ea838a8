using Headroom.Market;
using static Headroom.Operations.Tests.OneBusMarket;

namespace Headroom.Operations.Tests;

/// <summary>An accepted submission with an extreme figure clears in every run, with nothing left out to make it do so.</summary>
public class ExtremeOfferTests
{
    private static readonly EnergyStore Battery = new() { MaxMwh = 100, InitialMwh = 50, MaxChargeMw = 50 };

    private static readonly Dictionary<string, Resource> Offers = new()
    {
        ["online for 1e9 hours"] = Offer(20) with { Commitment = new() { InitialHours = 1e9 } },
        ["offline for 1e9 hours"] = Offer(90) with { Commitment = new() { InitialHours = -1e9, NoLoadCost = 10 } },
        ["a sloped step 1e-320 MW wide"] =
            Offer(20) with { Energy = [new() { UpToMw = 1e-320, Price = 10, EndPrice = 20 }, new() { UpToMw = 100, Price = 20 }] },
        ["a charge efficiency of 0.01"] = Storing(Battery with { ChargeEfficiency = 0.01, FinalMinMwh = 60 }),
        ["a discharge efficiency of 0.01"] = Storing(Battery with { DischargeEfficiency = 0.01 }),
        ["a battery of 1e-7 MWh"] = Storing(Battery with { MaxMwh = 1e-7, InitialMwh = 1e-7 }),
        ["a battery of 6e-7 MWh"] = Storing(Battery with { MaxMwh = 6e-7, InitialMwh = 0, ChargePrice = 40 }),
    };

    public static MatrixTheoryData<string, string> Cases => new(Offers.Keys, ["nodal", "california-1999"]);

    [Theory]
    [MemberData(nameof(Cases))]
    public void Every_run_clears_with_the_offer_in_it(string name, string rulebook)
    {
        var offer = Offers[name];
        var market = new OneBusMarket(WithReserves(rulebook), x: registration => registration with { Kind = offer.Kind });
        var reserves = market.Rulebook.Products.ToDictionary(product => product.Id, _ => new ReserveOffer { Mw = 20, Price = 3 });
        market.Market.SubmitOffer(Run.Standing, offer with { Reserves = reserves });

        AssertEveryRunClears(market);
        Assert.All(market.Market.Reports.Keys, run => Assert.Equal(offer.Kind, market.Sealed(run).Kind));
    }

    [Theory]
    [InlineData("nodal", 1e-7)]
    [InlineData("nodal", 1e-3)]
    [InlineData("california-1999", 1e-7)]
    [InlineData("california-1999", 1e-3)]
    public void Every_run_clears_when_loads_nearly_cancel(string rulebook, double netMw)
    {
        var market = new OneBusMarket(WithReserves(rulebook));
        market.Market.PutCoordinators(new Coordinator { Id = XOwner, Loads = [new("roof", Bus) { MaxInjectionMw = 200 }] });
        market.Market.SubmitDemand(XOwner, Run.Standing, new DemandSchedule(new Dictionary<string, Series> { ["roof"] = netMw - 200 }));
        market.Market.AddOrder(new Forecast
        {
            Id = "forecast",
            Reason = "A test",
            Start = market.At(0),
            End = market.At(24),
            RegionsMw = new Dictionary<string, Series> { [Region.System] = 200 },
        });

        AssertEveryRunClears(market);
        Assert.Equal(netMw, market.Clear(market.DayAhead()).Sealed.Case.Loads.Sum(load => load.Mw[0]), 1e-6);
    }

    private static Rulebook WithReserves(string id) =>
        Rules(id, realTimeMinutes: 5) with { Requirements = Rulebooks.Shipped(id).Requirements };

    private static Resource Storing(EnergyStore storage) => Offer(35, maxMw: 50) with { Kind = ResourceKind.Storage, Storage = storage };

    private static void AssertEveryRunClears(OneBusMarket market)
    {
        market.Market.AdvanceTo(market.At(1.5));

        Assert.Contains(market.RealTime(1), market.Market.Reports.Keys);
        Assert.All(market.Market.Reports.Values, report =>
        {
            Assert.True(report.Findings.Count == 0, string.Join('\n', report.Findings));
            Assert.NotNull(report.Solve);
        });
    }
}
