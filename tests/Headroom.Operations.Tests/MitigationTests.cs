using static Headroom.Operations.Tests.OneBusMarket;

namespace Headroom.Operations.Tests;

public sealed class MitigationTests
{
    private static readonly ReferenceOffer Forty = new() { Energy = [new() { UpToMw = 100, Price = 40 }] };

    [Theory]
    [InlineData(false, -2_640_000)]
    [InlineData(true, -105_600)]
    public void A_supplier_that_a_pocket_needs_cannot_name_its_price_once_it_has_a_reference(bool hasReference, int townPays)
    {
        var one = Pocket();
        one.Market.SubmitOffer(Run.Standing, Offer(1_000));
        if (hasReference)
        {
            Refer(one, Forty);
        }

        Assert.Equal(townPays, one.Bill(Retailer).Values.Sum());
        Assert.Equal(hasReference, one.Market.Alerts.Any(alert => alert is { Kind: AlertKinds.OfferMitigated, Subject: X }));
    }

    [Fact]
    public void Every_market_mitigates_the_owner_alone_is_told_and_the_monitor_sees_it_all()
    {
        var one = Pocket();
        Refer(one, Forty with { Energy = [new() { UpToMw = 100, Price = During(12, 24, 45, 40) }] });
        one.Market.SubmitOffer(Run.Standing, Offer(1_000, maxMw: 60));
        one.Bill();

        var told = one.Market.Feed(XOwner).Select(each => each.Awards).OfType<RunAwards>().ToDictionary(awards => awards.Run.Id);
        Assert.All([one.DayAhead(), one.HourAhead(3), one.RealTime(3)], run => Assert.Equal(
            new FailedFigure("energy", 1_000, 40, 60) { FromMw = 0, ToMw = 60 }, told[run].Resources[0].Mitigations![0].Figures.Single()));
        Assert.Equal(45, told[one.RealTime(12)].Resources[0].Lmps[0], 6);
        Assert.All(one.Market.Feed(BaseOwner), each => Assert.Null(each.Awards?.Resources[0].Mitigations));

        var report = MonitorReport.Of(one.Market.Register, Day, one.Market.ReadDay(Day).Runs);
        Assert.Equal(24 + 24 + 48, report.Mitigated.Sum(run => run.Periods.Count));
        Assert.Equal(
            [new PivotalSupplier(XOwner, 24, 10, 0)], report.Limits.Single(limit => limit.Timeframe == Timeframe.DayAhead).Pivotal);
        Assert.Equal(new UnofferedCapacity(Timeframe.DayAhead, X, XOwner, 2_400, 960), report.NotOffered[0]);
        Assert.Equal([Base], report.WithoutReference);
    }

    [Fact]
    public void A_day_s_make_whole_is_on_the_replaced_offer()
    {
        var one = Pocket();
        Refer(one, Forty with { Commitment = new() { StartupCost = 500, NoLoadCost = 10 } });
        one.Market.SubmitOffer(Run.Standing, Offer(40) with { Commitment = new() { StartupCost = 90_000, NoLoadCost = 5_000 } });

        Assert.Equal(500 + (24 * 10), one.Bill()[Charges.MakeWhole]);
    }

    [Fact]
    public void An_owner_cannot_send_its_own_reference_and_registering_again_keeps_the_one_from_staff()
    {
        var one = Pocket();
        Refer(one, Forty);
        one.Market.PutResources(one.Market.Register.Resources.Single(resource => resource.Id == X));
        one.Market.SubmitOffer(Run.Standing, Offer(1_000) with { Reference = new() { Energy = Offer(1_000).Energy } });

        Assert.StartsWith("No reference for 'base'.", one.Market.CheckReadiness().Single(guard => guard.Id == "mitigation").WhyOff);
        Assert.Equal(40, one.Clear(one.DayAhead()).Result.Result.Periods[0].Buses[Bus].Lmp, 6);
    }

    [Fact]
    public void A_bad_reference_is_refused_whole_by_field()
    {
        var one = Pocket();
        var falling = Forty with { Energy = [new() { UpToMw = 50, Price = 40 }, new() { UpToMw = 100, Price = 30 }] };
        var references = new Dictionary<string, ReferenceOffer> { [Base] = Forty, [X] = falling, ["nobody"] = Forty };

        var error = Assert.Throws<InputException>(() => one.Market.PutReferences(references));

        Assert.Equal(["references.x.energy[1].price", "references"], error.Problems.Select(problem => problem.Field));
        Assert.Null(one.Market.Register.References);
    }

    [Fact]
    public void Mitigation_does_not_undo_a_dispatch_by_hand()
    {
        var one = Pocket();
        Refer(one, Forty with { MinMw = 0 });
        one.Market.SubmitOffer(Run.Standing, Offer(1_000) with { Commitment = new() });
        one.Market.AddOrder(new ManualDispatch { Id = "up", Start = one.At(0), End = one.At(2), Resource = X, Mw = 80, Reason = "A test" });

        Assert.Equal(80, one.Award(one.DayAhead()).EnergyMw, 6);
    }

    [Theory]
    [InlineData("nothing")]
    [InlineData("too little")]
    [InlineData("offline")]
    [InlineData("no energy")]
    [InlineData("a block")]
    public void Under_a_duty_to_offer_withheld_MW_are_offered_for_their_owner_but_for_an_outage(string sends)
    {
        var one = Pocket(Rules() with { Offers = new() { DutyToOffer = true } });
        Refer(one, Forty with { MaxMw = 100 });
        one.Market.SetOutage(XOwner, X, "repair", new ResourceOutage("repair", one.At(5), one.At(6), MaxMw: 4));
        if (sends != "nothing")
        {
            one.Market.SubmitOffer(Run.Standing, sends switch
            {
                "too little" => Offer(35, maxMw: 5),
                "a block" => Offer(40) with { HourlyBlock = true },
                "offline" => Offer(40) with { Commitment = new() { FixedOnline = [false] } },
                _ => Offer(40) with { MaxEnergyMwh = 0 },
            });
        }

        Assert.Equal(40, one.Clear(one.DayAhead()).Result.Result.Periods[0].Buses[Bus].Lmp, 6);
        Assert.Equal(4, one.Award(one.DayAhead(), period: 5).EnergyMw, 6);
        Assert.Contains(one.Market.Feed(XOwner), each => each.Notice?.Text.Contains("did not offer all", StringComparison.Ordinal) == true);
        Assert.Equal(10, one.Award(one.RealTime(0)).EnergyMw, 6);
    }

    private static void Refer(OneBusMarket one, ReferenceOffer reference) =>
        one.Market.PutReferences(new Dictionary<string, ReferenceOffer> { [X] = reference });

    /// <summary>The town's 110 MW and X lie behind a line of 100 MW from the base unit, which asks $20.</summary>
    private static OneBusMarket Pocket(Rulebook? rulebook = null)
    {
        var one = new OneBusMarket(rulebook);
        Branch line = new() { Id = "line", From = "far", To = Bus, Reactance = 0.1, LimitMw = 100 };
        one.Market.PutNetwork(Always(new Network { Buses = ["far", Bus], Branches = [line] }));
        one.Market.PutResources(new Registration { Id = Base, Bus = "far", Coordinator = BaseOwner, CapacityMw = 500 });
        one.Market.SubmitOffer(Run.Standing, BaseOffer(500, price: 20));
        one.ScheduleLoad(110);
        return one;
    }
}
