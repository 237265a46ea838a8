using static Headroom.Operations.Tests.OneBusMarket;

namespace Headroom.Operations.Tests;

/// <summary>Demand that is never taken, and reserve that cannot be given, earn nothing.</summary>
public class FalseCapacityTests
{
    /// <summary>X's 80 MW takes the base unit into its $200 step, against $30 day-ahead.</summary>
    [Theory]
    [InlineData(0, -80 * (200 - 30))]
    [InlineData(40, (-40 * 200) - (40 * (200 - 30)))]
    [InlineData(80, -80 * 200)]
    public void Demand_that_raises_the_real_time_price_pays_the_rise_whether_it_is_taken_or_not(double takenMwh, decimal dollars)
    {
        var market = new OneBusMarket(Rules(realTimeMinutes: 60), x: x => x with { Kind = ResourceKind.Demand });
        market.Market.SubmitOffer(
            Run.Standing, BaseOffer(500) with { Energy = [new() { UpToMw = 250, Price = 30 }, new() { UpToMw = 500, Price = 200 }] });
        market.Open(market.RealTime(5));
        market.Market.SubmitOffer(market.RealTime(5), Offer(1_000, maxMw: 80) with { Kind = ResourceKind.Demand });
        market.Market.AdvanceTo(market.At(6));
        market.Market.SubmitMeters(XOwner, new MeterReading(X, IsLoad: false, market.At(5), market.At(6), takenMwh));

        var bill = market.Bill();

        Assert.Equal(dollars, bill[Charges.InstructedEnergy] + bill.GetValueOrDefault(Charges.UninstructedEnergy));
    }

    /// <summary>X sells 50 MW of spin at $4, and then has only so many MW in one hour of a merit order.</summary>
    [Theory]
    [InlineData(0, -200)]
    [InlineData(20, -120)]
    [InlineData(50, 0)]
    public void Reserve_that_an_outage_leaves_no_room_for_is_not_paid(double availableMw, decimal noPay)
    {
        var need = new NeedRule { Product = "spin", Of = NeedBasis.ScheduledLoad, Share = 0.25 };
        var rules = Rules("california-1999", realTimeMinutes: 60);
        var market = new OneBusMarket(rules with { Requirements = new() { Needs = [need] }, HourAhead = null });
        var spin = new Dictionary<string, ReserveOffer> { ["spin"] = new() { Mw = 100, Price = 4 } };
        market.Market.SubmitOffer(Run.Standing, Offer(90) with { Reserves = spin });
        market.Clear(market.DayAhead());
        market.Market.SetOutage(XOwner, X, "fault", new ResourceOutage("fault", market.At(5), market.At(6), availableMw));

        var bill = market.Bill();

        Assert.Equal((24 * 200, noPay), (bill[Charges.Reserve], bill.GetValueOrDefault(Charges.NoPay)));
    }
}
