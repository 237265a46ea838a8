namespace Headroom.Operations.Tests;

/// <summary>
/// The market on which hostile days are played: three buses in a ring, an honest base unit, and one resource of every other kind in
/// hands that may send anything. Most seeds shorten the calendar to long periods, since a day costs as much as it has runs.
/// </summary>
internal sealed class HostileMarket
{
    public const int Days = 2;
    public const string Base = "base", Slow = "slow", Honest = "honest";

    public static readonly DateOnly FirstDay = new(2026, 7, 15);
    public static readonly DateTimeOffset Midnight = new(2026, 7, 15, 0, 0, 0, TimeSpan.Zero);
    public static readonly string[] Buses = ["north", "south", "pocket"];
    public static readonly string[] Owners = ["ant", "bee"];

    /// <summary>Seed → the rulebook under which it found a fault, which it keeps however many others are shipped.</summary>
    public static readonly Dictionary<int, string> SeedsThatFoundFaults = new()
    {
        [214] = "spain",
        [412] = "nodal",
        [555] = "new-york",
        [712] = "nodal",
        [889] = "czech",
        [958] = "nodal",
        [963] = "new-york",
        [969] = "new-york",
        [1012] = "nodal",
    };

    public HostileMarket(int seed)
    {
        var dice = new Dice(seed, coarse: true);
        Rulebook = Shortened(Rulebooks.Shipped(RulebookOf(seed)), seed);
        HasPasses = seed % 5 == 1;
        Rulebook = !HasPasses ? Rulebook : Rulebook with
        {
            Rules = Rulebook.Rules with { Mitigation = new(), ReliabilityCommitment = true },
            Offers = Rulebook.Offers with { DutyToOffer = seed % 3 == 0 },
        };
        var settings = new MarketSettings { FirstDay = FirstDay, LastDay = FirstDay.AddDays(Days - 1), ReliabilityCommitment = HasPasses };
        Market = new InMemoryMarket(Rulebook, settings, Start);

        Branch Line(int from, double limitMw) =>
            new() { Id = $"line{from}", From = Buses[from], To = Buses[(from + 1) % 3], Reactance = 0.1, LimitMw = limitMw };
        var tightMw = dice.Pick(60, 1_000, 1_000);
        Market.PutNetwork(
            OneBusMarket.Always(new Network { Buses = Buses, Branches = [Line(0, 1_000), Line(1, tightMw), Line(2, tightMw)] }));
        Market.PutCoordinators(
            new() { Id = Honest, Loads = [new("town", "south")] }, new() { Id = "ant", Loads = [new("mill", "pocket")] },
            new() { Id = "bee" });

        var offers = HonestOffers(dice).Where(offer => !offer.Virtual || Rulebook.Offers.VirtualBids).ToList();
        Market.PutResources([.. offers.Select(Registered)]);
        offers.ForEach(offer => Market.SubmitOffer(Run.Standing, offer));
        Offers = offers.ToDictionary(offer => offer.Id);
        if (HasPasses)
        {
            Market.PutReferences(Offers.ToDictionary(offer => offer.Key, offer => ReferenceOf(offer.Value)));
        }

        var townMw = dice.Pick(200, 280, 380);
        Market.SubmitDemand(Honest, Run.Standing, new(new Dictionary<string, Series> { ["town"] = townMw }));
        Market.SubmitDemand("ant", Run.Standing, new(new Dictionary<string, Series> { ["mill"] = 60 }));
        Market.AddOrder(new Forecast
        {
            Id = "forecast",
            Start = Midnight,
            End = End,
            RegionsMw = new Dictionary<string, Series> { [Region.System] = dice.Series(24 * Days, townMw, townMw + 160) },
            Reason = "The day's load",
        });
        if (!SeedsThatFoundFaults.ContainsKey(seed))
        {
            LocalReserve.Enter(Market, Rulebook, new Dice(-seed, coarse: true));
        }
    }

    public static DateTimeOffset End => Midnight.AddDays(Days);

    public Rulebook Rulebook { get; }

    /// <summary>One seed in five has mitigation and the reliability pass, whatever its rulebook, and honest references.</summary>
    public bool HasPasses { get; }

    public InMemoryMarket Market { get; }

    /// <summary>What each resource offers until its owner does otherwise.</summary>
    public IReadOnlyDictionary<string, Resource> Offers { get; }

    public DateTimeOffset Start => Rulebook.Runs(FirstDay)[0].Opens;

    public static string RulebookOf(int seed) =>
        SeedsThatFoundFaults.GetValueOrDefault(seed) ?? Rulebooks.ShippedIds[seed % Rulebooks.ShippedIds.Count];

    /// <summary>One seed in 499 keeps the rulebook's own periods, and one in 23 has hourly ones.</summary>
    private static Rulebook Shortened(Rulebook shipped, int seed)
    {
        var rulebook = shipped with { TimeZone = "UTC" };
        var minutes = seed % 23 == 22 ? 60 : 360;
        return seed % 499 == 498 ? rulebook : rulebook with
        {
            Settlement = rulebook.Settlement with { MeterMinutes = minutes },
            DayAhead = rulebook.DayAhead with { PeriodMinutes = minutes },
            HourAhead = rulebook.HourAhead is { } hour ? hour with { PeriodMinutes = minutes, OpenMinutes = 2 * minutes } : null,
            Intraday = rulebook.Intraday is { } intraday ? OnPeriods(intraday, minutes) : null,
            RealTime = rulebook.RealTime! with { PeriodMinutes = minutes / 2, OpenMinutes = minutes },
        };
    }

    /// <summary>Two sessions for the whole day and one for each later quarter, and a threshold that this small load can pass.</summary>
    private static IntradayRules OnPeriods(IntradayRules shipped, int minutes) => shipped with
    {
        Sessions = [.. shipped.Sessions.Take(2), .. Enumerable.Range(1, 3).Select(i => new SessionRules { From = new TimeOnly(6 * i, 0) })],
        OpenMinutes = Math.Max(shipped.OpenMinutes, minutes),
        DeviationMarket = shipped.DeviationMarket! with { ThresholdMw = 20 },
    };

    private static ReferenceOffer ReferenceOf(Resource honest) => new()
    {
        Energy = honest.Energy,
        Reserves = honest.Reserves.ToDictionary(one => one.Key, one => new ReferenceReserve { Mw = one.Value.Mw, Price = one.Value.Price }),
        MinMw = honest.MinMw,
        MaxMw = honest.MaxMw,
        RampMwPerMinute = honest.RampMwPerMinute,
        Commitment = honest.Commitment is not { } unit ? null : new()
        {
            StartupCost = unit.StartupCost,
            NoLoadCost = unit.NoLoadCost,
            MinUpHours = unit.MinUpHours,
            MinDownHours = unit.MinDownHours,
            StartMinutes = unit.StartMinutes,
        },
    };

    private Registration Registered(Resource offer) => new()
    {
        Id = offer.Id,
        Kind = offer.Kind,
        Bus = offer.Bus,
        Coordinator = offer.Coordinator,
        Virtual = offer.Virtual,
        CapacityMw = offer.MaxMw[0],
        Intermittent = offer.Id == "wind" ? true : null,
        Certifications = offer.Virtual ? [] : Rulebook.Products.ToDictionary(product => product.Id, _ => new Certification(offer.MaxMw[0])),
    };

    private Resource[] HonestOffers(Dice dice)
    {
        Resource Offer(string id, string bus, string owner, double maxMw, double price, double reserveMw) => new()
        {
            Id = id,
            Bus = bus,
            Coordinator = owner,
            MaxMw = maxMw,
            Energy = [new() { UpToMw = maxMw, Price = price }],
            Reserves = Rulebook.Products.Where(_ => reserveMw > 0).ToDictionary(
                product => product.Id, product =>
                    new ReserveOffer { Mw = reserveMw, Price = Math.Min(4, Rulebook.Offers.ReserveCap(product.Id)) }),
        };

        return
        [
            Offer(Base, "north", Honest, dice.Pick(300, 600), 30, 100),
            Offer(Slow, "south", "ant", 100, dice.Pick(20, 40), 20) with
            {
                MinMw = 40,
                RampMwPerMinute = dice.Pick(0.2, 5),
                Commitment = new() { StartupCost = 3_000, NoLoadCost = 900, MinUpHours = dice.Pick(0, 8), MinDownHours = dice.Pick(0, 8) },
            },
            Offer("quick", "pocket", "bee", 60, 90, 30) with { MinMw = 10, Commitment = new() { StartupCost = 300, StartMinutes = 10 } },
            Offer("wind", "north", "bee", 80, -10, 0),
            Offer("battery", "south", "bee", 40, 35, 20) with
            {
                Kind = ResourceKind.Storage,
                Storage = new() { MaxMwh = 400, InitialMwh = 300, FinalMinMwh = 300, MaxChargeMw = 40, ChargeEfficiency = 0.9 },
            },
            Offer("pump", "pocket", "ant", 30, 60, 10) with { Kind = ResourceKind.Demand },
            Offer("paper", "south", "bee", 50, 500, 0) with { Virtual = true },
        ];
    }
}
