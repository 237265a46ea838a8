using static Headroom.Operations.Tests.OneBusMarket;

namespace Headroom.Operations.Tests;

/// <summary>Reserve steps, largest risks, constraint sets and forecasts with losses, in a running market.</summary>
public sealed class ConstraintTests
{
    private const string Spin = "spin";

    private static Rulebook WithSeparateSpin() => Rules() with
    {
        Products = [.. Rules().Products.Select(product => product.Id == Spin ? product with { SharesHeadroom = false } : product)],
    };

    [Fact]
    public void Steps_clear_ahead_and_only_those_not_tied_to_output_stay_sold()
    {
        var bus = new OneBusMarket(WithSeparateSpin());
        bus.Market.SubmitOffer(Run.Standing, Spinning(new() { Mw = 10, Price = 9 }, new() { Mw = 40, Price = 1, OutputShare = 0.5 }));
        Require(bus, new() { Id = "need", Product = Spin, MinMw = 30 });

        // X makes energy at $10 above base, so the tied step costs 1 + 10 ÷ 0.5 and comes last.
        var dayAhead = bus.Award(bus.DayAhead());
        var hourAhead = bus.Sealed(bus.HourAhead(3)).Reserves[Spin];

        Assert.Equal((40, 30, 21), (dayAhead.EnergyMw, dayAhead.Reserves[Spin].Mw, dayAhead.Reserves[Spin].Price));
        Assert.Equal([10, 0, 40], [hourAhead.SelfProvidedMw[0], .. hourAhead.Steps.Select(step => step.Mw[0])]);
        Assert.Equal(24 * 30 * 21, bus.Bill()["reserve"]);
    }

    [Fact]
    public void Steps_are_bounded_like_the_rest_of_an_offer()
    {
        static string Refusal(OneBusMarket bus, params ReserveStep[] steps) =>
            Assert.Throws<InputException>(() => bus.Market.SubmitOffer(Run.Standing, Spinning(steps))).Message;
        var bus = new OneBusMarket();
        var auctions = new OneBusMarket(Rules() with { Rules = new() { Design = AuctionDesign.Sequential } });
        var step = new ReserveStep { Mw = 1, Price = 1 };

        Assert.Contains("steps[1].price: 1000000 is above this market's cap", Refusal(bus, step, step with { Price = 1e6 }));
        Assert.Contains("101 MW offered and self-provided is above the certified 100", Refusal(bus, step, step with { Mw = 100 }));
        Assert.Contains("has 11 steps", Refusal(bus, [.. Enumerable.Repeat(step, 11)]));
        Assert.Contains("holds reserve auctions", Refusal(auctions, step));
    }

    [Fact]
    public void A_lowered_certification_cuts_the_dearest_steps()
    {
        var bus = new OneBusMarket();
        bus.Market.SubmitOffer(Run.Standing, Spinning(new() { Mw = 30, Price = 9 }, new() { Mw = 30, Price = 1 }));
        var registration = bus.Market.Register.Resources.Single(one => one.Id == X);
        bus.Market.PutResources(registration with { Certifications = new Dictionary<string, Certification> { [Spin] = new(40) } });

        Assert.Equal([10, 30], bus.Sealed(bus.DayAhead()).Reserves[Spin].Steps.Select(step => step.Mw[0]));
    }

    [Fact]
    public void A_requirement_follows_the_largest_risk_only_while_it_is_entered_and_of_units_that_take_part()
    {
        var bus = new OneBusMarket();
        bus.Market.PutResources(new Registration { Id = "absent", Bus = Bus, Coordinator = XOwner, CapacityMw = 10 });
        bus.Market.SubmitOffer(Run.Standing, Spinning(new ReserveStep { Mw = 100, Price = 1 }));
        var need = new Requirement { Id = "need", Product = Spin, LargestRisk = new() { Resources = [Base, "absent"], Factor = 0.25 } };
        bus.Market.PutRequirements(new(new RequirementSet([need], []), bus.At(0), bus.At(2)));

        Assert.Equal(
            [50, 0], [bus.Award(bus.DayAhead(), period: 1).Reserves[Spin].Mw, bus.Award(bus.DayAhead(), period: 2).Reserves[Spin].Mw]);
    }

    [Fact]
    public void A_constraint_set_binds_in_each_market_for_its_own_time_until_it_is_withdrawn()
    {
        var bus = new OneBusMarket();
        bus.Market.SubmitOffer(Run.Standing, Offer(40));
        var set = Cap(bus, Base) with { Start = bus.At(2), End = bus.At(4) };
        set = set with { Constraints = [set.Constraints[0] with { Max = [150, 170] }] };
        set.Check(bus.Market.Register);
        bus.Market.AddOrder(set);

        Assert.Equal([0, 50, 30, 0], Enumerable.Range(1, 4).Select(t => bus.Award(bus.DayAhead(), period: t).EnergyMw));
        Assert.Equal(-10, bus.Clear(bus.RealTime(2)).Result.Result.Periods[0].Constraints!["stability/cap"].Price);
        bus.Market.RemoveOrder(set.Id);
        Assert.Equal(0, bus.Award(bus.RealTime(3.5)).EnergyMw);
    }

    [Fact]
    public void A_constraint_set_is_refused_where_it_cannot_work_and_never_stops_a_run()
    {
        var bus = new OneBusMarket();
        var auctions = new OneBusMarket(Rules() with { Rules = new() { Design = AuctionDesign.Sequential } });
        Assert.Contains("unknown resource 'y'", Assert.Throws<InputException>(() => Cap(bus, "y").Check(bus.Market.Register)).Message);
        Assert.Contains("co-optimised", Assert.Throws<InputException>(() => Cap(bus, X).Check(auctions.Market.Register)).Message);

        // X has sent no offer, and the merit order knows no constraints.
        var realTime = Rules().RealTime! with { Dispatch = RealTimeDispatch.MeritOrder, HorizonPeriods = 1 };
        var meritOrder = new OneBusMarket(Rules() with { RealTime = realTime });
        bus.Market.AddOrder(Cap(bus, X));
        meritOrder.Market.AddOrder(Cap(bus, Base));
        foreach (var each in new[] { bus, meritOrder })
        {
            Assert.Empty(each.Clear(each.RealTime(0)).Sealed.Case.Constraints);
            Assert.Contains(each.Market.Alerts, alert => alert.Kind == AlertKinds.OrderWithoutEffect);
        }
    }

    /// <summary>The first pass serves 210 MW and loses 10, so the second serves 200.</summary>
    [Fact]
    public void Real_time_takes_losses_out_of_a_forecast_that_includes_them_and_can_clear_its_periods_singly()
    {
        var bus = new OneBusMarket(Rules() with { Rules = new() { PeriodsSingly = true } });
        var line = new DcLine { Id = "tie", From = "far", To = Bus, MaxMw = 0, FixedLossMw = 10 };
        bus.Market.PutNetwork(Always(new Network { Buses = [Bus, "far"], DcLines = [line] }));
        bus.Market.AddOrder(new Forecast
        {
            Id = "f",
            Start = bus.At(0),
            End = bus.At(24),
            Reason = "Measured at the generators",
            RegionsMw = new Dictionary<string, Series> { [Region.System] = 210 },
            IncludesLosses = true,
        });

        var period = bus.Clear(bus.RealTime(1)).Result.Result.Periods[0];

        Assert.Equal((200, 210), (period.LoadsMw![Town], period.Resources[Base].EnergyMw));
        Assert.Equal(24 * 210 * 30, bus.Bill(BaseOwner).Values.Sum());
    }

    private static Resource Spinning(params ReserveStep[] steps) =>
        Offer(40) with { Reserves = new Dictionary<string, ReserveOffer> { [Spin] = new() { Steps = steps } } };

    private static void Require(OneBusMarket bus, Requirement need) => bus.Market.PutRequirements(Always(new RequirementSet([need], [])));

    private static ConstraintSet Cap(OneBusMarket bus, string resource) => new()
    {
        Id = "stability",
        Start = bus.At(0),
        End = bus.At(24),
        Reason = "A stability limit",
        Constraints = [new() { Id = "cap", Terms = [new() { Kind = TermKind.Energy, Of = resource }], Max = 150 }],
    };
}
