using static Headroom.Operations.Tests.OneBusMarket;

namespace Headroom.Operations.Tests;

public class SubmissionTests
{
    [Theory]
    [InlineData(false, false, 40)]
    [InlineData(true, false, 41)]
    [InlineData(true, true, 42)]
    public void A_run_takes_its_own_offer_then_a_slower_markets_then_the_standing_one(bool dayAhead, bool own, double price)
    {
        var market = new OneBusMarket();
        market.Market.SubmitOffer(Run.Standing, Offer(40));
        if (dayAhead)
        {
            market.Market.SubmitOffer(market.DayAhead(), Offer(41));
        }

        market.Open(market.RealTime(1));
        if (own)
        {
            market.Market.SubmitOffer(market.RealTime(1), Offer(42));
        }

        Assert.Equal(price, market.Sealed(market.RealTime(1)).Energy[0].Price[0]);
    }

    [Theory]
    [InlineData(1001, 100, "offer.energy[0].price")]
    [InlineData(-151, 100, "offer.energy[0].price")]
    [InlineData(50, 101, "offer.maxMw")]
    public void An_offer_beyond_a_limit_is_refused_by_field(double price, double maxMw, string field)
    {
        var error = Assert.Throws<InputException>(() => new OneBusMarket().Market.SubmitOffer(Run.Standing, Offer(price, maxMw)));

        Assert.Equal(field, Assert.Single(error.Problems).Field);
    }

    [Fact]
    public void An_offer_at_the_gate_is_late()
    {
        var market = new OneBusMarket();
        market.Clear(market.DayAhead());

        var error = Assert.Throws<InputException>(() => market.Market.SubmitOffer(market.DayAhead(), Offer(10)));

        Assert.Equal(SubmissionBook.LateField, Assert.Single(error.Problems).Field);
    }

    [Fact]
    public void A_standing_offer_is_cut_to_a_certification_that_has_shrunk()
    {
        var market = new OneBusMarket();
        market.Market.SubmitOffer(
            Run.Standing, Offer(50) with { Reserves = new Dictionary<string, ReserveOffer> { ["spin"] = new() { Mw = 80 } } });
        market.Market.PutResources(market.Market.Register.Resources[1].Certified("spin", new Certification(25)));

        Assert.Equal(25, market.Sealed(market.DayAhead()).Reserves["spin"].Mw[0]);
        Assert.Contains("is cut", Assert.Single(market.Market.Reports[market.DayAhead()].Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(10, 10 * 24 * 30)]
    [InlineData(11, 0)]
    public void A_trade_counts_once_both_sides_state_the_same_terms(double buyersMw, int dollars)
    {
        var market = new OneBusMarket(Rules() with { HourAhead = null, RealTime = null });
        var trade = new Trade("deal", BaseOwner, Retailer, market.At(0), market.At(24), 10) { Bus = Bus };
        market.Market.SubmitTrade(BaseOwner, trade);
        market.Market.SubmitTrade(Retailer, trade with { Mw = buyersMw });

        Assert.Equal(dollars, market.Bill(Retailer).GetValueOrDefault(Charges.EnergyTrade));
    }
}
