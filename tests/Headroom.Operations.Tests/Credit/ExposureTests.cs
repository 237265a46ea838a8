using static Headroom.Operations.Tests.CreditMarket;
using static Headroom.Operations.Tests.OneBusMarket;

namespace Headroom.Operations.Tests;

/// <summary>Each figure is MWh × $11,000 for a virtual bid, $150 for demand, $25 for supply, or $250 for an obligation.</summary>
public sealed class ExposureTests
{
    [Fact]
    public void WithoutALimitAVirtualBidLosesWhatNothingSecures()
    {
        var one = WithVirtual();
        one.LoseOnTheVirtualBid();
        Assert.Equal(300 * (10_000m - 19), one.Market.ReadCredit(XOwner).Owed);
        Assert.Equal(2_994_300, one.Exposure());
    }

    [Fact]
    public void WithNoCollateralTheSameBidIsRefusedWithTheFigures()
    {
        var one = WithVirtual();
        one.Enter(XOwner, EntryKind.Limit, 0);

        Assert.StartsWith(
            "This would add $3,300,000.00 to an exposure of $0.00, and pass the credit limit of $0.00 by $3,300,000.00.",
            Refused(one.LoseOnTheVirtualBid));
        Assert.Equal(0, one.Bill().Values.Sum());
        Assert.Contains(one.Market.Alerts, alert => alert is { Kind: AlertKinds.CreditRefusal, Subject: XOwner });
    }

    [Fact]
    public void WithCollateralItIsTakenAndTheLossFallsOnNoOneElse()
    {
        var one = WithVirtual();
        one.Enter(XOwner, EntryKind.Limit, 0);
        one.Enter(XOwner, EntryKind.Collateral, 3_300_000);
        one.LoseOnTheVirtualBid();
        one.Enter(XOwner, EntryKind.Suspension);

        Assert.Null(one.Enter(XOwner, EntryKind.Default, 2_994_300).Shared);
        Assert.Equal(0, one.Exposure());
        Assert.Equal(305_700, one.Market.ReadCredit(XOwner).Account.Collateral);
        Assert.Contains(one.Market.Alerts, alert => alert is { Kind: AlertKinds.CreditNearLimit, Subject: XOwner });
    }

    [Theory]
    [InlineData(-150)]
    [InlineData(1_000)]
    public void NoPriceMakesAVirtualBidCountForLess(double price)
    {
        var one = WithVirtual();
        one.Market.SubmitOffer(one.DayAhead(), InHour(3, 2, price));
        Assert.Equal(22_000, one.Exposure());
    }

    [Fact]
    public void ManySmallResourcesShareOneLimitAndSupplyDoesNotOffsetDemand()
    {
        var one = WithVirtual();
        one.Enter(XOwner, EntryKind.Limit, 33_000);
        var small = Enumerable.Range(0, 4).Select(index => new Registration
        {
            Id = $"v{index}",
            Kind = index % 2 == 0 ? ResourceKind.Generator : ResourceKind.Demand,
            Bus = Bus,
            Coordinator = XOwner,
            Virtual = true,
            CapacityMw = 300,
        }).ToList();
        one.Market.PutResources(small);

        small[..3].ForEach(resource => one.Market.SubmitOffer(one.DayAhead(), InHour(0, 1) with { Id = resource.Id }));
        Refused(() => one.Market.SubmitOffer(one.DayAhead(), InHour(0, 1) with { Id = "v3" }));
        one.Market.WithdrawOffer(XOwner, one.DayAhead(), "v0");
        one.Market.SubmitOffer(one.DayAhead(), InHour(0, 1) with { Id = "v3" });
        Refused(() => one.Market.SubmitOffer(one.DayAhead(), InHour(0, 1) with { Id = "v0" }));
    }

    [Fact]
    public void APlantCountsForWhatItOffersAndAgainForWhatItWouldPayToMake()
    {
        var one = new OneBusMarket();
        var steps = new EnergyStep[] { new() { UpToMw = 40, Price = -5 }, new() { UpToMw = 100, Price = 20 } };
        one.Market.SubmitOffer(Run.Standing, Offer(0) with { Energy = steps });
        Assert.Equal((2_400 * 25) + (960 * 150), one.Exposure());
    }

    [Fact]
    public void APositionCountsFromTheGateUntilItsDayIsBilledAndWhatItWasPaidDoesNot()
    {
        var one = WithVirtual(days: 2);
        one.Market.SubmitOffer(Run.Standing, Offer(0, 1));
        one.Clear(one.DayAhead());
        one.Market.WithdrawOffer(XOwner, Run.Standing, X);

        // The limit comes only now, after the run has cleared.
        one.Enter(XOwner, EntryKind.Limit, 24 * 11_000);
        Assert.Equal(-24 * 30, one.Market.ReadCredit(XOwner).Owed);
        Assert.Equal(24 * 11_000, one.Exposure());
        Refused(() => one.Market.SubmitOffer(one.DayAhead(1), InHour(0, 0.01)));

        one.Market.AdvanceTo(one.At(25));
        Assert.Equal(24 * 11_000, one.Exposure());
        one.Market.AdvanceTo(one.At(27));
        Assert.Equal(0, one.Exposure());
    }

    [Fact]
    public void ABidThatDidNotClearFreesItsCredit()
    {
        var one = WithVirtual();
        one.Enter(XOwner, EntryKind.Limit, 11_000);
        one.Market.SubmitOffer(one.DayAhead(), InHour(0, 1, price: 500));
        one.Clear(one.DayAhead());
        Assert.Equal(0, one.Exposure());
    }

    [Fact]
    public void AStandingBidIsCheckedAgainAtEachGate()
    {
        var one = WithVirtual(days: 2);
        one.Enter(XOwner, EntryKind.Limit, 24 * 11_000);
        one.Market.SubmitOffer(Run.Standing, Offer(0, 1));

        Assert.Equal(1, one.Award(one.DayAhead()).EnergyMw, 6);
        Assert.DoesNotContain(one.Clear(one.DayAhead(1)).Sealed.Case.Resources, resource => resource.Id == X);
        Assert.Contains(one.Market.Feed(XOwner), sent => sent.Notice?.Text.EndsWith("would pass its credit limit.", default) == true);
    }

    [Fact]
    public void UnderALoweredLimitOnlyWhatAddsNothingPassesAndPlantAndLoadGoOn()
    {
        var one = WithVirtual();
        one.Market.SubmitOffer(one.DayAhead(), InHour(0, 100));
        Array.ForEach([XOwner, BaseOwner, Retailer], id => one.Enter(id, EntryKind.Limit, 0));

        Refused(() => one.Market.SubmitOffer(one.DayAhead(), InHour(0, 101)));
        one.Market.SubmitOffer(one.DayAhead(), InHour(0, 50));
        one.Market.SubmitOffer(one.DayAhead(), BaseOffer(400, price: 35));
        one.ScheduleLoad(150);
        Refused(() => one.ScheduleLoad(151, one.DayAhead()));

        Assert.Equal(150, one.Award(one.DayAhead(), Base).EnergyMw, 6);
        Assert.Contains(one.Market.Alerts, alert => alert is { Kind: AlertKinds.CreditExceeded, Subject: Retailer });

        one.Open(one.RealTime(5));
        one.Market.SubmitOffer(one.RealTime(5), BaseOffer(300));
        Refused(() => one.Market.SubmitOffer(one.RealTime(5), BaseOffer(401)));
    }

    [Fact]
    public void ALoadThatIsScheduledToInjectIsAVirtualBidInAnyMarket()
    {
        var one = new OneBusMarket(Rules(realTimeMinutes: 60));
        one.Enter(Retailer, EntryKind.Limit, 1_000_000);
        Refused(() => one.ScheduleLoad(During(0, 1, -100, 0), one.DayAhead()));
        one.ScheduleLoad(0);
        one.Open(one.HourAhead(5));
        Refused(() => one.ScheduleLoad(-100, one.HourAhead(5)));

        one.ScheduleLoad(-10, one.HourAhead(5));
        one.Enter(Retailer, EntryKind.Limit, 100_000);
        Assert.Equal(0, one.Clear(one.HourAhead(5)).Sealed.Case.Loads.Single().Mw[0]);
    }

    [Fact]
    public void ALoadThatSchedulesNothingCountsOnceRealTimeServesIt()
    {
        var one = new OneBusMarket(Rules(realTimeMinutes: 60));
        one.Enter(Retailer, EntryKind.Limit, 0);
        one.ScheduleLoad(0);
        var loads = new Dictionary<string, Series> { [Town] = 200 };
        one.Market.AddOrder(new Forecast { Id = "f", Start = one.At(0), End = one.At(24), LoadsMw = loads, Reason = "A test" });
        one.Clear(one.RealTime(2));
        Assert.Equal(3 * 200 * 150, one.Exposure(Retailer));
    }

    [Fact]
    public void ADayAheadPurchaseCountsOnceAtTheGreaterOfItsCostAndTheReferencePrice()
    {
        foreach (var (price, perMwh) in new[] { (30, 150), (900, 900) })
        {
            var one = new OneBusMarket();
            one.Market.SubmitOffer(Run.Standing, BaseOffer(500, price));
            one.Clear(one.DayAhead());
            one.ScheduleLoad(0);
            Assert.Equal(4_800 * perMwh, one.Exposure(Retailer));
        }
    }

    [Fact]
    public void ASaleBeyondTheSellersPlantIsAVirtualBidEvenBeforeItIsConfirmed()
    {
        var one = new OneBusMarket();
        one.Enter(XOwner, EntryKind.Limit, 300_000);
        var trade = new Trade("a", XOwner, Retailer, one.At(0), one.At(2), 60) { Bus = Bus };
        one.Market.SubmitTrade(XOwner, trade);
        one.Market.SubmitTrade(XOwner, trade with { Id = "b", Start = one.At(1) });
        one.Market.SubmitTrade(XOwner, trade with { Id = "c", Bus = null, Product = "spin", Mw = 10 });

        Assert.Equal((160 * 150) + (20 * 11_000) + (20 * 250), one.Exposure());
        Refused(() => one.Market.SubmitTrade(XOwner, trade with { Mw = 70 }));
        one.Market.SubmitTrade(XOwner, trade with { Mw = 40 });
        Assert.Equal((140 * 150) + (20 * 250), one.Exposure());
    }

    [Fact]
    public void SuspensionStopsStandingSubmissionsUntilReinstatement()
    {
        var one = new OneBusMarket(days: 2);
        one.Market.SubmitOffer(Run.Standing, Offer(10));
        Array.ForEach([XOwner, Retailer], id => one.Enter(id, EntryKind.Suspension));
        Assert.StartsWith("'retailer' is suspended", Refused(() => one.ScheduleLoad(201)));
        Assert.StartsWith("'x-co' is suspended", Refused(() => one.Market.SubmitOffer(one.DayAhead(), Offer(10))));

        var stopped = one.Clear(one.DayAhead()).Sealed.Case;
        Assert.Equal([Base], stopped.Resources.Select(resource => resource.Id));
        Assert.Equal(0, stopped.Loads.Single().Mw[0]);

        Array.ForEach([XOwner, Retailer], id => one.Enter(id, EntryKind.Reinstatement));
        Assert.Equal(100, one.Award(one.DayAhead(1)).EnergyMw, 6);
    }

    [Fact]
    public void ABidThatWonNothingMakesNoRoomInALaterMarket()
    {
        var none = new Dictionary<string, Certification>();
        var one = new OneBusMarket(Rules(), 1, x => x with { Kind = ResourceKind.Demand, Certifications = none });
        static Resource Bid(double price) => Offer(price) with { Kind = ResourceKind.Demand };
        one.Market.SubmitOffer(one.DayAhead(), Bid(1));
        Assert.Equal(0, one.Award(one.DayAhead()).EnergyMw);
        one.Enter(XOwner, EntryKind.Limit, 0);
        one.Open(one.HourAhead(10));

        Assert.StartsWith("This would add", Refused(() => one.Market.SubmitOffer(one.HourAhead(10), Bid(900))));
    }

    [Fact]
    public void TheReadinessCheckNamesWhoHasNoLimit()
    {
        var one = new OneBusMarket();
        string? WhyOff() => one.Market.CheckReadiness().Single(guard => guard.Id == "credit").WhyOff;
        Array.ForEach([XOwner, BaseOwner], id => one.Enter(id, EntryKind.Limit, 0));
        Assert.StartsWith("No credit limit for 'retailer'.", WhyOff());
        one.Enter(Retailer, EntryKind.Limit, 0);
        Assert.Null(WhyOff());
    }
}
