using Headroom.Audit;
using Headroom.Market;
using Headroom.Settlement;
using static Headroom.Operations.Tests.OneBusMarket;

namespace Headroom.Operations.Tests;

/// <summary>
/// A $20 unit at A and a $50 unit at B, with a 100 MW line between them. The town's 200 MW lie in a zone that is a quarter A and three
/// quarters B, so the line is full and the zone's price is $42.50.
/// </summary>
public sealed class PricingNodeTests
{
    private const string Zone = "zone";

    private static readonly Rulebook Rulebook = Rules(realTimeMinutes: 60);
    private static readonly DateTimeOffset Start = Rulebook.Day(Day).Start;

    private readonly InMemoryMarket market = Open(Grid(1, 3));

    [Fact]
    public void A_load_a_virtual_bid_and_a_trade_settle_at_the_zone_through_a_day()
    {
        BidVirtually();
        var trade = new Trade("hedge", "far", "retailer", Start, Start.AddHours(2), 10) { Bus = Zone };
        market.SubmitTrade("far", trade);
        market.SubmitTrade("retailer", trade);
        market.AdvanceTo(Start.AddDays(1));
        market.SubmitMeters("retailer", new MeterReading("town", IsLoad: true, Start, Start.AddHours(1), 204));

        var lines = Bill();

        Assert.Equal(-200 * 42.5m * 24, Total(lines, "retailer", Charges.Energy));
        Assert.Equal(-4 * 42.5m, Total(lines, "retailer", Charges.UninstructedEnergy));
        Assert.Equal(2 * 10 * 42.5m, Total(lines, "retailer", Charges.EnergyTrade));
        Assert.Equal(-20 * 42.5m * 24, Total(lines.Where(line => line.Stage == SettlementStage.DayAhead), "trader", Charges.Energy));
        Assert.Equal(0, Total(lines, "trader", Charges.Energy));
        Assert.Equal(42.5, market.Feed("trader").First(told => told.Awards is not null).Awards!.Resources[0].Lmps[0]);
    }

    [Fact]
    public void The_zone_follows_a_correction_of_its_bus_in_prices_and_in_the_bill()
    {
        market.AdvanceTo(Start.AddDays(1));
        var correction = new PriceCorrection(Timeframe.DayAhead, Start, Start.AddHours(1), 40) { Bus = "B" };
        market.CorrectPrice(correction);
        var run = market.ReadRun(Run.IdOf(Timeframe.DayAhead, Start));

        var published = CorrectedPrices.Apply(
            [correction], run.Sealed.Run, run.Result.Result.Periods, new Dictionary<string, string>(), run.Sealed.Case);

        Assert.Equal([35, 42.5], published.Take(2).Select(period => period.PriceAt(Zone).Lmp));
        Assert.Equal(-200 * (35 + (23 * 42.5m)), Total(Bill(), "retailer", Charges.Energy));
    }

    [Fact]
    public void Weights_that_change_within_a_day_wait_for_the_next()
    {
        market.PutNetwork(new Timed<Network>(Grid(0, 1), Start.AddHours(12), DateTimeOffset.MaxValue));

        Assert.Equal([("A", 0.25), ("B", 0.75)], market.Register.NodesAt(Start.AddHours(13)).Single().SharesAt(Start.AddHours(13)));
        Assert.Equal([("B", 1.0)], market.Register.NodesAt(Start.AddDays(1)).Single().SharesAt(Start.AddDays(1)));
    }

    [Fact]
    public void A_day_that_has_been_cleared_cannot_be_given_other_weights()
    {
        market.AdvanceTo(Start);

        var refusal = Assert.Throws<InputException>(() => market.PutNetwork(Always(Grid(0, 1))));

        Assert.Contains("has been cleared at this node's present weights", refusal.Message, StringComparison.Ordinal);
        market.PutNetwork(Always(Grid(25, 75)));
        market.PutNetwork(new Timed<Network>(Grid(0, 1), Start.AddDays(1), DateTimeOffset.MaxValue));
    }

    /// <summary>
    /// From noon C is gone and the zone is all B, so the virtual 20 MW bought at $42.50 are sold at $50 for twelve hours.
    /// </summary>
    [Fact]
    public void A_zone_that_loses_a_bus_between_markets_still_settles_to_zero()
    {
        var grid = Grid(1, 3);
        market.PutNetwork(Always(grid with
        {
            Buses = ["A", "B", "C"],
            Branches = [.. grid.Branches, new() { Id = "spur", From = "A", To = "C", Reactance = 0.1 }],
            Nodes = [new() { Id = Zone, Weights = new Dictionary<string, Series> { ["C"] = 1, ["B"] = 3 } }],
        }));
        BidVirtually();
        market.AdvanceTo(Start);
        market.PutNetwork(new Timed<Network>(Grid(0, 1), Start.AddHours(12), DateTimeOffset.MaxValue));

        Assert.Equal(12 * 20 * 7.5m, Total(Bill(), "trader", Charges.Energy));
    }

    /// <summary>The east's 120 MW are the town's part at B. Its part at A takes what is left of the system's 190.</summary>
    [Fact]
    public void A_zone_takes_its_share_of_each_regions_forecast()
    {
        market.PutRegions(Always<IReadOnlyList<Region>>([new() { Id = "east", Buses = ["B"] }]));
        Forecast Expect(string id, double hour, Dictionary<string, Series> regionsMw) =>
            new() { Id = id, Reason = "A test", Start = Start.AddHours(hour), End = Start.AddHours(hour + 1), RegionsMw = regionsMw };
        market.AddOrder(Expect("both", 0, new() { ["east"] = 120, [Region.System] = 190 }));
        market.AddOrder(Expect("east", 1, new() { ["east"] = 120 }));
        market.AdvanceTo(Start.AddHours(2));

        double Served(int hour) => market.ReadRun(Run.IdOf(Timeframe.RealTime, Start.AddHours(hour))).Sealed.Case.Loads[0].Mw[0];

        Assert.Equal([190, 120 + 50], [Served(0), Served(1)]);
    }

    [Fact]
    public void A_plant_cannot_get_to_a_node_by_any_route()
    {
        var plant = new Registration { Id = "new", Bus = Zone, Coordinator = "far", CapacityMw = 10 };
        var reserve = new Dictionary<string, Certification> { [Rulebook.Products[0].Id] = new(5) };
        var renamed = new Network { Buses = ["A2", "B"], Nodes = [.. Grid(0, 1).Nodes, Grid(0, 1).Nodes[0] with { Id = "A" }] };
        Action[] routes =
        [
            () => market.PutResources(plant),
            () => market.PutResources(plant with { Kind = ResourceKind.Storage }),
            () => market.PutResources(plant with { Kind = ResourceKind.Demand, Certifications = reserve }),
            () => market.PutCoordinators(new Coordinator { Id = "far", Loads = [new("hidden", Zone) { MaxInjectionMw = 50 }] }),
            () => market.ChangeRegister(new() { Resource = "far", From = Day.AddDays(2), Bus = Zone }),
            () => market.PutNetwork(Always(renamed with { Nodes = [.. renamed.Nodes.Select(node => node with { Weights = Only("B") })] })),
        ];

        Assert.All(routes, route =>
            Assert.Contains("is a pricing node", Assert.Throws<InputException>(route).Message, StringComparison.Ordinal));
    }

    [Fact]
    public void No_region_may_split_a_node_at_which_reserve_is_certified()
    {
        var reserve = new Dictionary<string, Certification> { [Rulebook.Products[0].Id] = new(5) };
        market.PutResources(
            new Registration
            {
                Id = "new",
                Bus = Zone,
                Coordinator = "far",
                CapacityMw = 10,
                ConnectedAtNode = true,
                Certifications = reserve
            });

        var refusal = Assert.Throws<InputException>(
            () => market.PutRegions(Always<IReadOnlyList<Region>>([new() { Id = "east", Buses = ["B"] }])));

        Assert.Contains("only partly in region 'east'", refusal.Message, StringComparison.Ordinal);
    }

    /// <summary>About 1 per unit flows through 0.01, so about 1 MW is lost, and a MW made at B saves about 2% more.</summary>
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Loss_factors_come_from_the_AC_power_flow_or_staff_are_told_why_not(bool hasData)
    {
        var ac = new AcNetwork
        {
            Buses = [new() { Id = "A", Swing = true }, new() { Id = "B" }],
            Branches = [new() { Id = "line", From = "A", To = "B", Resistance = 0.01, Reactance = 0.1 }],
            Generators = [new() { Bus = "A", Resource = "far", VoltagePu = 1 }, new() { Bus = "B", Resource = "near", VoltagePu = 1 }],
        };
        var lossy = Open(Grid(1, 3) with { Ac = hasData ? ac : null }, acLossFactors: true);

        lossy.AdvanceTo(Start);

        foreach (var timeframe in new[] { Timeframe.DayAhead, Timeframe.RealTime })
        {
            var (sealedRun, cleared, _) = lossy.ReadRun(Run.IdOf(timeframe, Start));
            Assert.Equal(hasData ? -0.0205 : 0, sealedRun.Case.Losses?.Factors["B"][0] ?? 0, 0.001);
            Assert.Equal(hasData ? 1 : 0, cleared.Result.Periods[0].LossesMw, 0.05);
            Assert.Equal(!hasData, sealedRun.Notes.Any(note => note.Kind == AlertKinds.NoLossFactors));
        }
    }

    private static Dictionary<string, Series> Only(string bus) => new() { [bus] = 1 };

    private static Network Grid(double a, double b) => new()
    {
        Buses = ["A", "B"],
        Branches = [new() { Id = "line", From = "A", To = "B", Reactance = 0.1, LimitMw = 100 }],
        Nodes = [new() { Id = Zone, Weights = new Dictionary<string, Series> { ["A"] = a, ["B"] = b } }],
    };

    private static InMemoryMarket Open(Network network, bool acLossFactors = false)
    {
        var settings = new MarketSettings { FirstDay = Day, LastDay = Day, Solver = new() { Gap = 0 }, AcLossFactors = acLossFactors };
        var opened = new InMemoryMarket(Rulebook, settings, Rulebook.Runs(Day)[0].Opens);
        opened.PutNetwork(Always(network));
        opened.PutCoordinators(
            new() { Id = "far" }, new() { Id = "near" }, new() { Id = "trader" }, new() { Id = "retailer", Loads = [new("town", Zone)] });
        foreach (var (id, bus, price) in new[] { ("far", "A", 20), ("near", "B", 50) })
        {
            opened.PutResources(new Registration { Id = id, Bus = bus, Coordinator = id, CapacityMw = 500 });
            opened.SubmitOffer(Run.Standing, Offer(price, 500) with { Id = id, Bus = bus, Coordinator = id });
        }

        opened.SubmitDemand("retailer", Run.Standing, new DemandSchedule(new Dictionary<string, Series> { ["town"] = 200 }));
        return opened;
    }

    private static decimal Total(IEnumerable<LedgerLine> lines, string coordinator, string charge) =>
        lines.Where(line => line.Party == new Party(coordinator) && line.Charge == charge).Sum(line => line.Amount);

    private void BidVirtually()
    {
        var bid = new Registration
        {
            Id = "bet",
            Kind = ResourceKind.Demand,
            Virtual = true,
            Bus = Zone,
            Coordinator = "trader",
            CapacityMw = 20
        };
        market.PutResources(bid);
        market.SubmitOffer(Run.IdOf(Timeframe.DayAhead, Start), bid.Stamp(Offer(100, 20)));
    }

    /// <summary>The day's posted lines, which must add up to 0 and pass the audit.</summary>
    private List<LedgerLine> Bill()
    {
        market.AdvanceTo(Start.AddDays(1));
        market.RequestBill(Day, "A test");
        var lines = market.ReadBooks(Day).SelectMany(posting => posting.Lines).ToList();
        var record = market.ReadDay(Day).ToRecord();
        Assert.Empty(BillAudit.Check(record, DailyBill.Lines(record)));
        Assert.Equal(0, lines.Sum(line => line.Amount));
        return lines;
    }
}
