using Headroom.Audit;
using static Headroom.Operations.Tests.OneBusMarket;

namespace Headroom.Operations.Tests;

/// <summary>X imports 100 MW at $20 from beyond a tie, in the hours from 10:00 to 12:00, and asks $40 in the others.</summary>
public class HourlyBlockTests
{
    private const string Abroad = "abroad";

    [Theory]
    [InlineData("nodal", true, 100)]
    [InlineData("california-1999", true, 100)]
    [InlineData("nodal", false, 0)]
    public void Real_time_does_not_move_a_block_when_the_price_falls_below_its_offer(string rulebook, bool isBlock, double expectedMw)
    {
        var market = Importing(isBlock, rulebook);
        market.Open(market.RealTime(10.5));
        market.Market.SubmitOffer(market.RealTime(10.5), BaseOffer(500, price: 5));

        var run = market.Clear(market.RealTime(10.5));

        var answers = ResultExplainer.Explain(run.Sealed.Case, run.Result.Result, new() { Resource = X }).Answers;
        Assert.Equal(expectedMw, run.Result.Result.Periods[0].Resources[X].EnergyMw, 1e-6);
        Assert.Equal(isBlock, answers.Any(answer => answer.Text.StartsWith("It is an hourly block.", StringComparison.Ordinal)));
    }

    [Fact]
    public void A_block_steps_between_hours_and_settles_only_where_it_was_scheduled()
    {
        var market = Importing(isBlock: true);

        double[] hours = [9.5, 10, 11.5, 12];
        Assert.Equal([0, 100, 100, 0], hours.Select(hour => Math.Round(market.Award(market.RealTime(hour)).EnergyMw, 6)));
        Assert.Equal(new() { [Charges.Energy] = 6_000 }, market.Bill().Where(charge => charge.Value != 0).ToDictionary());
    }

    [Theory]
    [InlineData(40.0)]
    [InlineData(null)]
    public void A_block_is_cut_to_what_its_tie_can_carry_and_brings_no_penalty_price(double? limitMw)
    {
        var market = Importing(isBlock: true);
        market.Open(market.RealTime(10.5));
        var outage = new LineOutage { Id = "storm", Branch = "tie", Start = market.At(10.5), End = market.At(12), Reason = "A test" };
        market.Market.AddOrder(outage with { LimitMw = limitMw });

        var result = market.Clear(market.RealTime(10.5)).Result.Result;

        Assert.Equal(limitMw ?? 0, result.Periods[0].Resources[X].EnergyMw, 1e-6);
        Assert.Empty(result.Violations);
        Assert.InRange(result.Periods[0].Buses[Abroad].Lmp, 0, 30);
        Assert.Contains(market.Market.Feed(XOwner), message => message.Notice?.Text.Contains("hourly block 'x' is cut") == true);
    }

    [Fact]
    public void A_block_can_offer_no_reserve()
    {
        var offer = Offer(20) with { HourlyBlock = true, Reserves = new Dictionary<string, ReserveOffer> { ["spin"] = new() { Mw = 10 } } };

        var refusal = Assert.Throws<InputException>(() => new OneBusMarket().Market.SubmitOffer(Run.Standing, offer));

        Assert.Equal("offer.reserves", Assert.Single(refusal.Problems).Field);
    }

    [Fact]
    public void A_block_is_no_way_to_withhold_reserve_that_is_designated()
    {
        var market = Importing(isBlock: true, "new-england");

        var offer = market.Sealed(market.RealTime(10.5));

        Assert.False(offer.HourlyBlock);
        Assert.NotEmpty(offer.Reserves);
    }

    private static OneBusMarket Importing(bool isBlock, string rulebook = "nodal")
    {
        var market = new OneBusMarket(Rules(rulebook));
        var border = new Intertie { ExternalBuses = [Abroad] };
        var tie = new Branch { Id = "tie", From = Abroad, To = Bus, Reactance = 0.1, LimitMw = 150, Intertie = border };
        market.Market.PutNetwork(Always(new Network { Buses = [Bus, Abroad], Branches = [tie] }));
        market.Market.ChangeRegister(new RegisterChange { Resource = X, Bus = Abroad, From = Day });
        var flexible = Offer(During(10, 12, 20, 40));
        market.Market.SubmitOffer(market.DayAhead(), isBlock ? flexible with { HourlyBlock = true, RampMwPerMinute = 2 } : flexible);
        return market;
    }
}
