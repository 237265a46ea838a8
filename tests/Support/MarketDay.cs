using Headroom.Market;

namespace Headroom.Tests.Support;

/// <summary>
/// Makes a commitment benchmark into a day like those that an operator clears. The grid, the units and the load stay the benchmark's own,
/// and the rest is drawn from a seed.
/// </summary>
internal sealed class MarketDay
{
    private const int Areas = 10;

    private readonly MarketCase bare;
    private readonly Random random;
    private readonly double[] loadMw;

    private MarketDay(MarketCase bare, int seed)
    {
        this.bare = bare;
        random = new Random(seed);
        loadMw = LoadOf(bare.Loads);
    }

    /// <summary>
    /// With four priced reserves, needed in the system and in ten areas, and with wind, batteries and three bids for each unit.
    /// </summary>
    public static MarketCase Of(MarketCase bare, int seed)
    {
        var day = new MarketDay(bare, seed);
        var areas = day.DrawAreas();
        return bare with
        {
            Products =
            [
                new() { Id = "regUp", ResponseMinutes = 5 },
                new() { Id = "regDown", ResponseMinutes = 5, Direction = ReserveDirection.Down },
                new() { Id = "spin", ResponseMinutes = 10 },
                new() { Id = "nonSpin", ResponseMinutes = 10, Online = false },
            ],
            Regions = areas,
            Requirements = [.. day.SystemNeeds(), .. areas.Select(day.AreaNeed)],
            Resources = [.. bare.Resources.Select(day.WithReserves), .. day.Wind(), .. day.Batteries(), .. day.Bids()],
        };
    }

    /// <summary>
    /// A market day whose bids stand at load zones, which is secured against the loss of each of its three largest units, and in which an
    /// operator's constraint holds the next three under nine tenths of their capacity.
    /// </summary>
    public static MarketCase WithZonesAndOutages(MarketCase day)
    {
        PricingNode[] zones =
        [
            .. from area in day.Regions
               let weights = day.Loads.Where(load => load.Mw[0] > 0 && area.Buses.Contains(load.Bus)).GroupBy(load => load.Bus)
                   .ToDictionary(bus => bus.Key, bus => (Series)bus.Sum(load => load.Mw[0]))
               where weights.Count > 0
               select new PricingNode { Id = $"zone-{area.Id}", Weights = weights },
        ];
        Resource[] largest = [.. day.Resources.Where(each => each.Commitment is not null).OrderByDescending(unit => unit.MaxMw[0]).Take(6)];
        return day with
        {
            Nodes = zones,
            Resources =
                [.. day.Resources.Select((each, index) => each.Virtual ? each with { Bus = zones[index % zones.Length].Id } : each)],
            Contingencies =
                [.. day.Contingencies, .. largest[..3].Select(unit => new Contingency { Id = $"lose-{unit.Id}", Resources = [unit.Id] })],
            Constraints =
            [
                new()
                {
                    Id = "stability",
                    Terms = [.. largest[3..].Select(unit => new ConstraintTerm { Kind = TermKind.Energy, Of = unit.Id })],
                    Max = 0.9 * largest[3..].Sum(unit => unit.MaxMw[0]),
                },
            ],
        };
    }

    private double Between(double least, double most) => Math.Round(least + (random.NextDouble() * (most - least)), 2);

    private string PlantBus() => bare.Resources[random.Next(bare.Resources.Count)].Bus;

    private double[] LoadOf(IEnumerable<Load> loads) => [.. Enumerable.Range(0, bare.Periods).Select(t => loads.Sum(load => load.Mw[t]))];

    private Series Share(double[] mw, double share) => Series.From(bare.Periods, t => Math.Round(Math.Max(0, mw[t]) * share, 2));

    /// <summary>Each bus joins the area that reaches it first, from a plant's bus outwards.</summary>
    private Region[] DrawAreas()
    {
        var neighbours = bare.Branches.SelectMany(branch => new[] { (branch.From, branch.To), (From: branch.To, To: branch.From) })
            .ToLookup(end => end.From, end => end.To);
        var areaOf =
            Enumerable.Range(0, Areas).Select(_ => PlantBus()).Distinct().Index().ToDictionary(pair => pair.Item, pair => pair.Index);
        for (var reached = new Queue<string>(areaOf.Keys); reached.TryDequeue(out var bus);)
        {
            foreach (var next in neighbours[bus].Where(next => areaOf.TryAdd(next, areaOf[bus])))
            {
                reached.Enqueue(next);
            }
        }

        var areas = areaOf.GroupBy(pair => pair.Value, pair => pair.Key);
        return [.. areas.Select(area => new Region { Id = $"area{area.Key}", Buses = [.. area] })];
    }

    private IEnumerable<Requirement> SystemNeeds() =>
        new[] { ("regUp", 0.01), ("regDown", 0.01), ("spin", 0.03), ("nonSpin", 0.05) }.Select(need => new Requirement
        {
            Id = need.Item1,
            Product = need.Item1,
            MinMw = Share(loadMw, need.Item2),
            Shortage = [new() { UpToMw = Math.Ceiling(0.003 * loadMw.Max()), Price = 200 }, new() { Price = 850 }],
        });

    private Requirement AreaNeed(Region area)
    {
        var buses = area.Buses.ToHashSet();
        var mw = Share(LoadOf([.. bare.Loads.Where(load => buses.Contains(load.Bus))]), 0.015);
        return new Requirement { Id = area.Id, Region = area.Id, Product = "spin", MinMw = mw, Shortage = [new() { Price = 250 }] };
    }

    private Resource WithReserves(Resource unit)
    {
        var size = Enumerable.Range(0, bare.Periods).Max(t => unit.MaxMw[t]);
        ReserveOffer Offer(double share, double least, double most) =>
            new() { Mw = Math.Round(share * size, 2), Price = Between(least, most) };
        var reserves = new Dictionary<string, ReserveOffer> { ["spin"] = Offer(0.15, 0, 5) };
        if (random.NextDouble() < 0.4)
        {
            reserves["regUp"] = Offer(0.06, 2, 12);
            reserves["regDown"] = Offer(0.06, 2, 12);
        }

        var commitment = size < 120 && unit.Commitment is { } terms ? terms with { StartMinutes = 8 } : unit.Commitment;
        if (commitment?.StartMinutes is not null)
        {
            reserves["nonSpin"] = Offer(1, 0, 2);
        }

        return unit with { Reserves = reserves, ReservesUseRamp = false, Commitment = commitment };
    }

    private IEnumerable<Resource> Wind()
    {
        var farms = Math.Max(3, bare.Resources.Count / 8);
        var size = Math.Round(0.2 * loadMw.Max() / farms, 2);
        for (var index = 0; index < farms; index++)
        {
            var phase = Between(0, 2);
            yield return new Resource
            {
                Id = $"wind{index}",
                Bus = PlantBus(),
                Coordinator = "wind",
                MaxMw = Series.From(bare.Periods, t => Math.Round(size * (0.5 + (0.4 * Math.Cos(phase + (t / 5.0)))), 2)),
                Energy = [new() { UpToMw = size, Price = Between(-20, 0) }],
            };
        }
    }

    private IEnumerable<Resource> Batteries()
    {
        var batteries = Math.Max(2, bare.Resources.Count / 10);
        for (var index = 0; index < batteries; index++)
        {
            var mw = Math.Round(0.05 * loadMw.Max() / batteries * Between(0.5, 1.5), 1);
            yield return new Resource
            {
                Id = $"battery{index}",
                Kind = ResourceKind.Storage,
                Bus = PlantBus(),
                Coordinator = "storage",
                MaxMw = mw,
                Energy = [new() { UpToMw = mw, Price = Between(1, 6) }],
                Reserves = new[] { "regUp", "regDown", "spin" }
                    .ToDictionary(product => product, _ => new ReserveOffer { Mw = mw / 4, Price = Between(1, 8) }),
                Storage = new()
                {
                    MaxMwh = 4 * mw,
                    InitialMwh = 2 * mw,
                    FinalMinMwh = 2 * mw,
                    MaxChargeMw = mw,
                    ChargeEfficiency = 0.93,
                    DischargeEfficiency = 0.93,
                },
            };
        }
    }

    /// <summary>Half buy and half sell, around the top price of the last unit that each period's load needs.</summary>
    private IEnumerable<Resource> Bids()
    {
        Resource[] merit = [.. bare.Resources.Where(unit => unit.Energy.Count > 0).OrderBy(unit => unit.Energy[^1].Price[0])];
        double GoingPrice(double mw) =>
            Math.Max(10, (Array.Find(merit, unit => (mw -= unit.MaxMw[0]) <= 0) ?? merit[^1]).Energy[^1].Price[0]);
        var prices = Array.ConvertAll(loadMw, GoingPrice);
        var bids = 3 * bare.Resources.Count;
        for (var index = 0; index < bids; index++)
        {
            var mw = Math.Round(0.1 + (0.2 * loadMw.Max() / bids * Between(0.2, 1.8)), 1);
            var level = Between(0.6, 1.5);
            double[] offered = [.. prices.Select(price => Math.Round(price * level * Between(0.95, 1.05), 2))];
            yield return new Resource
            {
                Id = $"bid{index}",
                Kind = index % 2 == 0 ? ResourceKind.Demand : ResourceKind.Generator,
                Virtual = index % 10 != 0,
                Bus = bare.Loads[random.Next(bare.Loads.Count)].Bus,
                Coordinator = "traders",
                MaxMw = mw,
                Energy = [new() { UpToMw = mw, Price = Series.From(bare.Periods, t => offered[t]) }],
            };
        }
    }
}
