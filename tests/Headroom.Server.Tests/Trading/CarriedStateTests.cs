using Headroom.Admin;
using Headroom.Market;
using Headroom.Operations;
using static Headroom.Server.Tests.SmallMarket;

namespace Headroom.Server.Tests;

public class CarriedStateTests
{
    [Fact]
    public async Task An_offline_unit_keeps_hour_ahead_all_the_reserve_that_it_sold()
    {
        var needs = new RequirementRules { Needs = [new() { Product = "nonSpin", Of = NeedBasis.ScheduledLoad, Share = 0, PlusMw = 200 }] };
        await using var market = await StartAsync(rulebook: SmallMarket.Rulebook with { RealTime = null, Requirements = needs });
        var peaker = Offer(90);
        (peaker.MinMw, peaker.Commitment) = (40, new() { InitialHours = -10, StartMinutes = 5 });
        peaker.Reserves["nonSpin"] = new() { Mw = 200, Price = 1 };
        await market.Staff.PutAsync("resources/spare/certifications/nonSpin", new CertificationRequest { Mw = 200 });
        await market.North.OfferAsync(Run.Standing, "spare", peaker);
        await market.North.OfferAsync(Run.Standing, "cheap", Offer(20));

        await market.AdvanceToAsync(Hour(-1));

        var award = (await market.FirstPeriodAsync(HourAhead(0))).Resources["spare"];
        Assert.Equal((false, 200), (award.Online, award.Reserves["nonSpin"].Mw));
    }

    [Fact]
    public void Time_offline_does_not_drift_from_one_five_minute_run_to_the_next()
    {
        var run = new Run(Timeframe.RealTime, Midnight, 1, 5, 1, Midnight, Day);
        var unit = new Resource { Id = "unit", Bus = "A", Coordinator = "north", MaxMw = 1 };

        var hours = Enumerable.Range(0, 24).Aggregate(1.0, (before, _) =>
            ResourceSchedule.Of(run, unit with { Commitment = new() { InitialHours = before } }, [new() { Online = false, EnergyMw = 0 }])
                .Hours[0]);

        Assert.Equal(-2, hours);
    }
}
