using static Headroom.Operations.Tests.OneBusMarket;

namespace Headroom.Operations.Tests;

/// <summary>Every figure of a submission is within the registration or the rulebook, when it is sent and when it is sealed.</summary>
public class BoundTests
{
    private static readonly Resource Unit = Offer(50) with { Commitment = new() };
    private static readonly Resource Battery = Offer(50) with { Kind = ResourceKind.Storage, Storage = new() { MaxMwh = 400 } };

    private static readonly Dictionary<string, Resource> Beyond = new()
    {
        ["minMw"] = Offer(50) with { MinMw = -1e7 },
        ["initialMw"] = Offer(50) with { InitialMw = 1e6 },
        ["commitment.startupCost"] = Unit with { Commitment = new() { StartupCost = 1e9 } },
        ["commitment.noLoadCost"] = Unit with { Commitment = new() { InitialHours = 1, MinUpHours = 5, NoLoadCost = 1e9 } },
        ["commitment.minUpHours"] = Unit with { Commitment = new() { MinUpHours = 1e6 } },
        ["commitment.minDownHours"] = Unit with { Commitment = new() { MinDownHours = 1e6 } },
        ["commitment.startMinutes"] = Unit with { Commitment = new() { StartMinutes = 1e9 } },
        ["commitment.startupTiers[0].cost"] = Unit with { Commitment = new() { StartupTiers = [new() { OfflineHours = 1, Cost = 1e9 }] } },
        ["commitment.startupTiers"] = Unit with
        {
            Commitment =
                new() { StartupTiers = [.. Enumerable.Range(1, 100_000).Select(n => new StartupTier { OfflineHours = n, Cost = 1 })] },
        },
        ["storage.maxChargeMw"] = Battery with { Storage = new() { MaxMwh = 400, MaxChargeMw = 101 } },
        ["storage.maxMwh"] = Battery with { Storage = new() { MaxMwh = 1e9 } },
        ["storage.targetMwh"] = Battery with { Storage = new() { MaxMwh = 400, TargetMwh = 400, TargetPrice = 1e9 } },
    };

    public static TheoryData<string> Fields => [.. Beyond.Keys];

    [Theory]
    [MemberData(nameof(Fields))]
    public void A_figure_beyond_its_bound_is_refused_by_name(string field)
    {
        var market = new OneBusMarket(x: registration => registration with { Kind = Beyond[field].Kind });

        var error = Assert.Throws<InputException>(() => market.Market.SubmitOffer(Run.Standing, Beyond[field]));

        Assert.Equal($"offer.{field}", Assert.Single(error.Problems).Field);
    }

    [Fact]
    public void A_smaller_registration_cuts_a_standing_offer_at_once_and_its_owner_is_told()
    {
        var market = new OneBusMarket();
        market.Market.SubmitOffer(Run.Standing, Offer(10) with { MinMw = 60, Commitment = new() { StartupCost = 5_000 } });
        market.Market.PutResources(market.Market.Register.Resources[1] with { CapacityMw = 40, MaxStartupCost = 700 });

        Assert.Equal(40, market.Award(market.DayAhead()).EnergyMw, 6);
        Assert.Equal(700, market.Sealed(market.DayAhead()).Commitment!.StartupCost[0]);
        Assert.Contains(market.Market.Feed(XOwner), message => message.Notice?.Text.Contains("registered capacity, 40") == true);
        Assert.Contains(market.Market.Alerts, alert => alert is { Kind: AlertKinds.SubmissionCut, Subject: X });
    }

    [Theory]
    [InlineData("california-1999", null, -1, false)]
    [InlineData("california-1999", 20.0, -20, true)]
    [InlineData("nodal", null, -299, true)]
    [InlineData("nodal", 20.0, -21, false)]
    [InlineData("nodal", null, 301, false)]
    public void A_load_injects_only_what_is_registered_or_as_a_virtual_bid(string rulebook, double? injectionMw, double mw, bool taken)
    {
        var market = new OneBusMarket(Rules(rulebook));
        market.Market.PutCoordinators(
            new Coordinator { Id = Retailer, Loads = [new(Town, Bus) { MaxMw = 300, MaxInjectionMw = injectionMw }] });

        var error = Record.Exception(() => market.ScheduleLoad(mw));

        Assert.Equal(taken ? null : "loadsMw[town]", (error as InputException)?.Problems[0].Field);
    }

    [Fact]
    public void Telemetry_beyond_the_registration_is_refused()
    {
        var market = new OneBusMarket();

        var error = Assert.Throws<InputException>(
            () => market.Market.ReportTelemetry(XOwner, new Telemetry(X, market.Market.Now, true, 127)));

        Assert.Equal("readings[0].mw", Assert.Single(error.Problems).Field);
    }

    [Fact]
    public void The_standing_offer_of_a_coordinator_with_no_key_stops_and_one_sent_to_a_run_stays()
    {
        var market = new OneBusMarket(days: 2);
        market.Market.SubmitOffer(Run.Standing, Offer(10));
        market.Market.SubmitOffer(market.DayAhead(), Offer(11));
        market.Market.LockOut(XOwner);

        Assert.Equal(100, market.Award(market.DayAhead()).EnergyMw, 6);
        Assert.DoesNotContain(market.Clear(market.DayAhead(1)).Sealed.Case.Resources, resource => resource.Id == X);
    }

    [Fact]
    public void Unanswered_trades_are_limited_and_an_answer_frees_a_place()
    {
        var market = new OneBusMarket(Rules() with { Offers = new() { MaxUnansweredTrades = 2 } });
        Trade Deal(string id) => new(id, XOwner, Retailer, market.At(0), market.At(1), 1) { Bus = Bus };
        market.Market.SubmitTrade(XOwner, Deal("a"));
        market.Market.SubmitTrade(XOwner, Deal("b"));
        market.Market.SubmitTrade(XOwner, Deal("b") with { Mw = 2 });

        Assert.Contains("2 trades", Assert.Throws<InputException>(() => market.Market.SubmitTrade(XOwner, Deal("c"))).Message);
        market.Market.SubmitTrade(Retailer, Deal("a"));
        market.Market.SubmitTrade(XOwner, Deal("c"));
        Assert.Equal(3, market.Market.ReadDay(Day).Trades.Count);
    }

    [Fact]
    public void No_new_id_holds_a_control_character()
    {
        const string Id = "a\0b";
        var market = new OneBusMarket();
        var live = market.Market;
        Action[] entries =
        [
            () => live.SubmitTrade(XOwner, new Trade(Id, XOwner, Retailer, market.At(0), market.At(1), 1) { Bus = Bus }),
            () => live.SetOutage(XOwner, X, Id, new ResourceOutage(Id, market.At(0), market.At(1), 0)),
            () => live.PutCoordinators(new Coordinator { Id = Id }),
            () => live.PutCoordinators(new Coordinator { Id = "new", Loads = [new(Id, Bus)] }),
            () => live.PutResources(live.Register.Resources[1] with { Id = Id }),
            () => live.PutNetwork(Always(new Network { Buses = [Bus, Id] })),
            () => live.PutRegions(Always<IReadOnlyList<Region>>([new() { Id = Id, Buses = [Bus] }])),
            () => live.AddOrder(new UnitHold { Id = Id, Resource = X, Start = market.At(0), End = market.At(1), Reason = "A test" }),
        ];

        Assert.All(entries, enter => Assert.Contains("U+0000", Assert.Throws<InputException>(enter).Message));
    }
}
