using static Headroom.Operations.Tests.ExampleTable;
using static Headroom.Operations.Tests.OneBusMarket;

namespace Headroom.Operations.Tests;

/// <summary>X has sold 40 MW forward, and the base unit sells the rest of the 50 MW that are needed at $4.</summary>
public class ForwardReserveTests
{
    private static readonly Contract Sold = new()
    {
        Id = "july",
        Kind = ContractKind.ForwardReserve,
        Product = "spin",
        Resource = X,
        Coordinator = XOwner,
        FirstDay = Day,
        LastDay = Day.AddDays(16),
        Mw = 40,
        MonthlyPrice = 14_880,
    };

    private static readonly Dictionary<string, (string Product, Resource? Offer, double ShortMw)> Offers = new()
    {
        ["keeps room"] = ("spin", Offer(90), 0),
        ["sends no offer"] = ("spin", null, 40),
        ["sells the room as energy"] = ("spin", Offer(10) with { SelfScheduleMw = 100 }, 40),
        ["declares a slow ramp"] = ("spin", Offer(90) with { RampMwPerMinute = 1 }, 30),
        ["stays offline with spin"] = ("spin", Offline(startMinutes: 5), 40),
        ["can start in time"] = ("nonSpin", Offline(startMinutes: 5), 0),
        ["starts too slowly"] = ("nonSpin", Offline(startMinutes: 15), 40),
        ["declares a long rest"] = ("nonSpin", Offline(startMinutes: 5, minDownHours: 500), 40),
    };

    public static TheoryData<string> Ways => [.. Offers.Keys];

    [Fact]
    public void It_is_offered_on_the_suppliers_behalf_and_paid_by_the_month_instead()
    {
        var market = Open(Sold);
        market.Market.SubmitOffer(Run.Standing, Offer(90));
        market.Market.SetOutage(XOwner, X, "repair", new ResourceOutage("repair", market.At(5), market.At(7), 0));

        var recovered = market.Bill(Retailer)[Charges.ContractRecovery];

        var table = Under("contracts", "A day of forward reserve");
        Assert.Equal(table["`reserve`"], Total(market, Charges.Reserve, ""));
        Assert.Equal(table["`contract`, `marketRevenue`"], Total(market, Charges.Contract, LineDetails.MarketRevenue));
        Assert.Equal(table["`contract`, `notReady`"], Total(market, Charges.Contract, LineDetails.NotReady));
        Assert.Equal(3_840 + 40, recovered);
    }

    [Theory]
    [MemberData(nameof(Ways))]
    public void Only_reserve_that_could_be_called_is_ready(string way)
    {
        var (product, offer, shortMw) = Offers[way];
        var market = Open(Sold with { Product = product });
        if (offer is not null)
        {
            market.Market.SubmitOffer(Run.Standing, offer);
        }

        Assert.Equal((decimal)(-24 * ((40 * 4) + (shortMw * 0.5))), market.Bill()[Charges.Contract]);
    }

    [Fact]
    public void An_outage_after_the_day_ahead_market_counts_too()
    {
        var market = Open(Sold, withRealTime: true);
        market.Market.SubmitOffer(Run.Standing, Offer(90));
        market.Clear(market.DayAhead());
        market.Market.SetOutage(XOwner, X, "fault", new ResourceOutage("fault", market.At(5), market.At(6), 10));

        market.Bill();

        Assert.Equal([-30, 0.5, -15], Total(market, Charges.Contract, LineDetails.NotReady));
    }

    [Theory]
    [InlineData(null, 40, "product", "is required")]
    [InlineData("regUp", 40, "product", "does not list 'regUp'")]
    [InlineData("spin", 0, "mw", "at least 1")]
    [InlineData("spin", 61, "mw", "certified")]
    public void A_contract_is_for_a_listed_product_and_certified_mw(string? product, double mw, string field, string why)
    {
        var problem = Assert.Single(Assert.Throws<InputException>(() => Open(Sold with { Product = product, Mw = mw })).Problems);

        Assert.Equal(field, problem.Field);
        Assert.Contains(why, problem.Message, StringComparison.Ordinal);
    }

    private static Resource Offline(double startMinutes, double minDownHours = 0) => Offer(90) with
    {
        Commitment = new() { InitialHours = -10, StartupCost = 100_000, StartMinutes = startMinutes, MinDownHours = minDownHours },
    };

    /// <summary>The quantity, mean price and amount of one kind of X's lines.</summary>
    private static double[] Total(OneBusMarket market, string charge, string detail)
    {
        var lines = market.Market.ReadBooks(Day).SelectMany(posting => posting.Lines)
            .Where(line => (line.Party.Id, line.Charge, line.Detail) == (XOwner, charge, detail)).ToList();
        var (quantity, amount) = ((double)lines.Sum(line => line.Quantity), (double)lines.Sum(line => line.Amount));
        return ToCents(quantity, amount / quantity, amount);
    }

    private static OneBusMarket Open(Contract contract, bool withRealTime = false)
    {
        var rules = Rules(realTimeMinutes: 60);
        var market = new OneBusMarket(
            rules with
            {
                HourAhead = null,
                RealTime = withRealTime ? rules.RealTime : null,
                Contracts = new() { ForwardProducts = ["spin", "nonSpin"] },
            },
            x: x => x.Certified("spin", new(60)));
        market.Market.AddContract(contract);
        var baseUnit = new Registration { Id = Base, Bus = Bus, Coordinator = BaseOwner, CapacityMw = 500 };
        var reserves = new Dictionary<string, ReserveOffer> { [contract.Product!] = new() { Mw = 100, Price = 4 } };
        market.Market.PutResources(baseUnit.Certified(contract.Product!, new(100)));
        market.Market.SubmitOffer(Run.Standing, BaseOffer(500) with { Reserves = reserves });
        market.Market.PutRequirements(Always(new RequirementSet([new() { Id = "need", Product = contract.Product!, MinMw = 50 }], [])));
        return market;
    }
}
