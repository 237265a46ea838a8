using Headroom.Market;

namespace Headroom.Tests.Support;

/// <summary>Small valid cases that between them use every feature of the model. A seed always gives the same case.</summary>
internal sealed class RandomCase
{
    private static readonly Product[] AllProducts =
    [
        new() { Id = "regUp", ResponseMinutes = 5 },
        new() { Id = "spin", ResponseMinutes = 10 },
        new() { Id = "nonSpin", ResponseMinutes = 10, Online = false },
        new() { Id = "replacement", ResponseMinutes = 30, Online = false },
        new() { Id = "regDown", ResponseMinutes = 5, Direction = ReserveDirection.Down },
        new() { Id = "flexDown", ResponseMinutes = 20, Direction = ReserveDirection.Down },
    ];

    private readonly Dice dice;
    private readonly bool nasty;
    private readonly int periods;

    private RandomCase(int seed, bool nasty, int? length)
    {
        (dice, this.nasty) = (new Dice(seed, coarse: nasty), nasty);
        periods = length ?? dice.Pick(1, 1, 2, 3, 4, 6);
    }

    /// <summary>Odd seeds are nasty: ties, zero limits, islands, shortages, and resources whose own limits conflict.</summary>
    public static MarketCase Of(int seed) => Of(seed, periods: null);

    /// <inheritdoc cref="Of(int)"/>
    public static MarketCase Of(int seed, int? periods)
    {
        var market = new RandomCase(seed, nasty: seed % 2 == 1, periods).Build() with { Name = $"random-{seed}" };
        CaseValidation.Check(market);
        return market;
    }

    /// <summary>A case under one of the designs that buy reserves after energy.</summary>
    public static MarketCase Auctioned(int seed) => Auctioned(seed, periods: null);

    /// <inheritdoc cref="Auctioned(int)"/>
    public static MarketCase Auctioned(int seed, int? periods)
    {
        var (market, dice) = (Of(seed, periods), new Dice(-seed, coarse: seed % 2 == 1));
        ReserveOffer Called(ReserveOffer offer) => offer with { EnergyPrice = dice.Maybe(0.3, 10, 90) };
        return market with
        {
            Rules = market.Rules with
            {
                Design = dice.Pick(AuctionDesign.Sequential, AuctionDesign.SmartBuyer, AuctionDesign.RationalBuyer, AuctionDesign.Option),
                CallProbability = dice.Pick(0, 0.1, 0.5, 1),
                Energy = dice.Pick(EnergyMarket.Nodal, EnergyMarket.Exchange, EnergyMarket.Balanced),
                ReservePriceCap = dice.Maybe(0.3, 5, 60),
            },
            Resources = [.. market.Resources.Select(resource => resource with
            {
                CostBased = !resource.Virtual && dice.Chance(0.1),
                Reserves = resource.Reserves.ToDictionary(offer => offer.Key, offer => Called(offer.Value)),
            })],
        };
    }

    private MarketCase Build()
    {
        // Each island is listed from its reference bus, and "ext" lies beyond an intertie.
        string[][] islands =
            [dice.Several(1, 7, i => $"b{i}"), .. dice.Chance(nasty ? 0.4 : 0.1) ? [dice.Several(1, 3, i => $"c{i}")] : (string[][])[]];
        Branch[] ties = dice.Chance(0.4) ? [Tie(dice.Pick(islands[0]))] : [];
        string[] buses = [.. islands.SelectMany(island => island), .. ties.Select(_ => "ext")];
        Branch[] branches = [.. islands.SelectMany(Mesh), .. ties];
        Product[] products = [.. AllProducts.Where(_ => dice.Chance(0.55))];
        Region[] regions =
            dice.Several(0, 3, i => new Region { Id = $"r{i}", Buses = dice.Some(buses, 1, 4), ImportLimitMw = dice.Number(0, 150) });
        var reference = dice.Chance(0.5) ? dice.Pick(islands[0]) : null;
        var resources = new RandomResources(dice, periods, products, nasty);
        return new MarketCase
        {
            Periods = periods,
            PeriodMinutes = dice.Pick(60, 60, 60, 30, 15, 5),
            Rules = new()
            {
                EveryOutage = dice.Chance(0.2),
                DesignateAllReserve = dice.Chance(0.15),
                Pricing = dice.Chance(0.85) ? PricingMethod.Marginal : dice.Pick(PricingMethod.Extended, PricingMethod.ExtendedOnline),
            },
            Buses = buses,
            ReferenceBus = reference,
            Branches = branches,
            DcLines = buses.Length < 2 ? [] : dice.Several(0, dice.Pick(0, 1, 2), i => DcLine($"dc{i}", dice.Some(buses, 2, 2))),
            Interfaces = branches.Length == 0 ? [] : dice.Several(0, dice.Pick(0, 2), i => Interface($"path{i}", branches)),
            Contingencies = branches.Length == 0
                ? []
                : dice.Several(0, 3, i => new Contingency { Id = $"k{i}", Branches = dice.Some(branches.Select(b => b.Id), 1, 2) }),
            Losses = dice.Chance(0.3) ? Losses(buses, [reference ?? buses[0], .. islands.Skip(1).Select(island => island[0])]) : null,
            Loads = dice.Several(1, buses.Length + 1, i => Load($"d{i}", dice.Pick(buses))),
            Products = products,
            Resources = dice.Several(nasty ? 1 : buses.Length + 2, buses.Length + 6, i => resources.Next($"u{i}", dice.Pick(buses))),
            Regions = regions,
            Requirements = products.Length == 0 ? [] : dice.Several(1, 5, i => Requirement($"q{i}", products, regions)),
            ZoneEvents = [.. regions.Where(_ => dice.Chance(0.3)).SelectMany(zone => ZoneEvents(zone, products, regions))],
            Penalties = dice.Chance(0.7)
                ? new()
                : new() { UnservedEnergy = dice.Series(periods, 500, 3000), SurplusEnergy = 400, Overload = dice.Number(50, 900) },
        };
    }

    /// <summary>A tree, and a few more branches that close loops.</summary>
    private IEnumerable<Branch> Mesh(string[] island)
    {
        string[][] tree = [.. island.Index().Skip(1).Select(bus => dice.Shuffled([bus.Item, island[dice.Whole(0, bus.Index - 1)]]))];
        var loops = island.Length < 2 ? [] : dice.Several(0, island.Length, _ => dice.Some(island, 2, 2));
        return tree.Concat(loops).Select((ends, i) => Branch($"l{island[0][0]}{i}", ends, mayBeCapacitor: i >= tree.Length));
    }

    private Branch Branch(string id, string[] ends, bool mayBeCapacitor) => new()
    {
        Id = id,
        From = ends[0],
        To = ends[1],
        Reactance = mayBeCapacitor && dice.Chance(0.05) ? -7.3 : nasty ? dice.Pick(0.1, 0.2) : dice.Number(0.03, 0.3),
        Resistance = dice.Number(0, 0.03),
        LimitMw = nasty && dice.Chance(0.06) ? 0 : dice.Chance(0.8) ? (Series?)dice.Series(periods, 20, 160) : null,
        EmergencyLimitMw = dice.Maybe(0.4, 60, 220),
        OverloadPrice = dice.Maybe(0.1, 20, 2000),
        PhaseShiftDegrees = dice.Maybe(0.1, -3, 3) ?? 0,
        MinAngleDegrees = dice.Maybe(0.1, -8, -1),
        MaxAngleDegrees = dice.Maybe(0.1, 1, 8),
    };

    private Branch Tie(string inside) =>
        Branch("tie", dice.Shuffled([inside, "ext"]), false) with { Intertie = new() { ExternalBuses = ["ext"] } };

    private DcLine DcLine(string id, string[] ends) => new()
    {
        Id = id,
        From = ends[0],
        To = ends[1],
        MinMw = dice.Maybe(0.5, -30, 10),
        MaxMw = dice.Series(periods, 10, 60),
        LossFactor = dice.Maybe(0.4, 0, 0.05) ?? 0,
        FixedLossMw = dice.Maybe(0.2, 0, 2) ?? 0,
        Price = dice.Maybe(0.3, 0, 4) ?? 0,
    };

    private BranchInterface Interface(string id, Branch[] branches) => new()
    {
        Id = id,
        Branches = dice.Some(branches, 1, 3).ToDictionary(branch => branch.Id, _ => dice.Pick(1, 1, -1, 0.5)),
        MinMw = dice.Maybe(0.7, -90, -10),
        MaxMw = dice.Maybe(0.7, 10, 90),
    };

    private Losses Losses(string[] buses, string[] references) => new()
    {
        Factors = buses.Except(references).ToDictionary(bus => bus, _ => dice.Series(periods, -0.06, 0.06)),
        OffsetsMw = dice.Some(buses, 0, 2).ToDictionary(bus => bus, _ => dice.Series(periods, -3, 3)),
    };

    private Load Load(string id, string bus) => new()
    {
        Id = id,
        Bus = bus,
        Coordinator = $"sc{dice.Whole(0, 3)}",
        Mw = dice.Chance(0.1) ? dice.Series(periods, -30, 0) : Series.From(periods, _ => dice.Number(nasty ? 0 : 30, 80)),
    };

    private Requirement Requirement(string id, Product[] products, Region[] regions)
    {
        var (product, min) = (dice.Pick(products), dice.Chance(0.85));
        return new Requirement
        {
            Id = id,
            Region = dice.Pick([Region.System, Region.System, .. regions.Select(region => region.Id)]),
            Product = product.Id,
            MinMw = min ? (Series?)dice.Series(periods, 0, 40) : null,
            MaxMw = min ? dice.Maybe(0.2, 40, 60) : dice.Number(0, 40),
            Shortage = dice.Chance(0.5)
                ? [new() { Price = dice.Number(50, 1000) }]
                : [new() { UpToMw = dice.Series(periods, 0, 15), Price = dice.Number(0, 30) }, new() { Price = dice.Number(30, 400) }],
            Counts = dice.Chance(0.2)
                ? dice.Some(products.Where(each => each.Direction == product.Direction).Select(each => each.Id), 1, 2)
                : null,
        };
    }

    private IEnumerable<ZoneEvent> ZoneEvents(Region zone, Product[] products, Region[] regions) =>
        dice.Some(products.Where(product => product.Direction == ReserveDirection.Up), 1, 1).Select(product => new ZoneEvent
        {
            Id = $"event-{zone.Id}",
            Zone = zone.Id,
            Product = product.Id,
            NeedsMw = regions.Where(region => !zone.Buses.Except(region.Buses).Any()).Select(region => region.Id).Append(Region.System)
                .ToDictionary(id => id, id => dice.Series(periods, 0, id == Region.System ? 50 : 120)),
            ShortagePrice = dice.Number(20, 500),
        });
}
