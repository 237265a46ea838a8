using Headroom.Audit;
using Headroom.Clearing;
using static Headroom.Operations.Tests.ExampleTable;
using static Headroom.Operations.Tests.OneBusMarket;

namespace Headroom.Operations.Tests;

/// <summary>Each reserve's own energy bid, and its own call probability.</summary>
public class ReserveBidTests
{
    [Theory]
    [InlineData("None", null, null)]
    [InlineData("$20", 20.0, null)]
    [InlineData("$20, raised to $500 hour-ahead", 20.0, 500.0)]
    [InlineData("$70", 70.0, null)]
    public void A_reserve_ranks_at_the_bid_that_it_won_with(string label, double? bid, double? laterBid)
    {
        var market = Open("spin", withHourAhead: laterBid is not null);
        market.Market.SubmitOffer(Run.Standing, Holding("spin", Offer(90), bid));
        market.Clear(market.DayAhead());
        market.Market.SubmitOffer(Run.Standing, Holding("spin", Offer(90), laterBid ?? bid));

        var period = market.Clear(market.RealTime(0)).Result.Result.Periods[0];

        Assert.Equal(Under("reserve-rules", "Thirty MW more load")[label], ToCents(period.Resources[X].EnergyMw, period.Buses[Bus].Lmp));
    }

    [Fact]
    public void Without_the_setting_the_bid_is_not_read()
    {
        var market = Open("spin", takesBids: null);
        market.Market.SubmitOffer(Run.Standing, Holding("spin", Offer(90), bid: 20));

        Assert.Equal(0, market.Award(market.RealTime(0)).EnergyMw);
    }

    [Fact]
    public void A_market_that_pays_energy_offers_as_bid_cannot_rank_by_other_bids()
    {
        var asBid = Rulebooks.Shipped("england-wales");
        var both = asBid with { RealTime = asBid.RealTime! with { ReserveEnergyBids = true } };

        var refusal = Assert.Throws<InputException>(() => RulebookValidation.Check(both));

        Assert.Equal("realTime.reserveEnergyBids", Assert.Single(refusal.Problems).Field);
    }

    [Fact]
    public void A_low_bid_does_not_earn_make_whole_on_a_high_energy_offer()
    {
        var market = Open("nonSpin");
        var turbine = Offer(900) with { Commitment = new() { InitialHours = -10, StartMinutes = 5 } };
        market.Market.SubmitOffer(Run.Standing, Holding("nonSpin", turbine, bid: 20));

        var run = market.Clear(market.RealTime(0));
        var explained = ResultExplainer.Explain(run.Sealed.Case, run.Result.Result, new() { Resource = X }).Answers[1];
        var bill = market.Bill();

        Assert.Equal("as it bid for the energy of its nonSpin", explained.Terms[0].Reason);
        Assert.Equal((30 * 24, 0), (bill[Charges.InstructedEnergy], bill[Charges.MakeWhole]));
    }

    [Theory]
    [InlineData("spin")]
    [InlineData("replacement")]
    public void Each_product_is_ranked_with_its_own_call_probability(string product)
    {
        var row = Under("reserve-rules", "Call probabilities")[product];
        var marketCase = ExampleCase("auctions/call-probabilities");

        var result = MarketClearing.Clear(marketCase, cancellation: TestContext.Current.CancellationToken);

        var resources = result.Periods[0].Resources;
        ReserveAward[] awards = [resources["hydro"].Reserves[product], resources["turbine"].Reserves[product]];
        var alike = marketCase with { Products = [.. marketCase.Products.Select(each => each with { CallProbability = null })] };
        Assert.Equal(row[3..], ToCents(awards[0].Mw, awards[1].Mw, awards.MaxBy(award => award.Mw)!.Price));
        Assert.Equal(Math.Min(row[1], row[2]), result.Periods[0].Auctions!.Single(one => one.Products.Contains(product)).ShadowPrices
            .Single(price => price.Kind == ConstraintKind.Requirement).Price, 1e-6);
        Assert.Empty(ResultAudit.Check(marketCase, result));
        Assert.NotEmpty(ResultAudit.Check(alike, result));
    }

    private static Resource Holding(string product, Resource offer, double? bid) => offer with
    {
        Reserves = new Dictionary<string, ReserveOffer> { [product] = new() { Mw = 50, Price = 4, EnergyPrice = bid } },
    };

    /// <summary>The market needs 50 MW of a product, and its first hour has 30 MW more load than was scheduled.</summary>
    private static OneBusMarket Open(string product, bool? takesBids = true, bool withHourAhead = false)
    {
        var rules = Rules("california-1999", realTimeMinutes: 60);
        var market = new OneBusMarket(rules with
        {
            HourAhead = withHourAhead ? rules.HourAhead : null,
            RealTime = takesBids == true ? rules.RealTime : rules.RealTime! with { ReserveEnergyBids = takesBids },
        });
        market.Market.PutRequirements(Always(new RequirementSet([new() { Id = "need", Product = product, MinMw = 50 }], [])));
        market.Market.SubmitOffer(
            Run.Standing, BaseOffer(500) with { Energy = [new() { UpToMw = 200, Price = 30 }, new() { UpToMw = 500, Price = 60 }] });
        market.Market.AddOrder(new Forecast
        {
            Id = "warm",
            RegionsMw = new Dictionary<string, Series> { [Region.System] = 230 },
            Start = market.At(0),
            End = market.At(1),
            Reason = "Warm",
        });
        return market;
    }
}
