using Headroom.Market;
using Headroom.Settlement;

namespace Headroom.Audit.Tests;

/// <summary>Runs whose offers, awards and prices are drawn at random, so that every rule of the bill meets every other.</summary>
/// <param name="fickleness">The chance that an offer differs in any one way from the unit's usual one.</param>
internal sealed class RandomRun(Dice dice, SettlementRules rules, bool isSafeguarded, double fickleness)
{
    public static readonly string[] Units = ["coal", "gas", "oil", "smelter", "battery"];
    public static readonly string[] Loads = ["town", "mill", "roofs"];

    public static readonly Product[] Products =
    [
        new() { Id = "regUp", ResponseMinutes = 5 },
        new() { Id = "regDown", ResponseMinutes = 5, Direction = ReserveDirection.Down },
        new() { Id = "spin", ResponseMinutes = 10 },
        new() { Id = "nonSpin", ResponseMinutes = 10, Online = false },
    ];

    private static readonly Branch Tie =
        new() { Id = "tie", From = "far", To = "hub", Reactance = 0.1, LimitMw = 90, Intertie = new() { ExternalBuses = ["far"] } };

    private readonly bool holdsOptions = dice.Chance(0.3);

    public ClearedRun Draw(Timeframe timeframe, DateTimeOffset start, int minutes, int periods, bool isMeritOrder = false)
    {
        Product[] products = isMeritOrder ? [] : [.. Products.Where(_ => !Seldom())];
        string[] units = [.. Units.Where(_ => !Seldom()), .. timeframe == Timeframe.DayAhead ? ["virtual"] : Array.Empty<string>()];
        Resource[] resources = [.. units.Select(id => Offer(id, products, periods))];
        var marketCase = new MarketCase
        {
            Periods = periods,
            PeriodMinutes = minutes,
            Rules = holdsOptions ? new() { Design = AuctionDesign.Option, CallProbability = 0.2 } : new(),
            Buses = ["hub", "far"],
            Nodes = [new() { Id = "zone", Weights = new Dictionary<string, Series> { ["hub"] = 3, ["far"] = 1 } }],
            Branches = [Tie],
            DcLines = [new() { Id = "link", From = "far", To = "hub", MaxMw = 20, LossFactor = 0.02 }],
            Losses = dice.Chance(0.5) ? new() { Factors = new Dictionary<string, Series> { ["far"] = 0.02 } } : null,
            Loads = [.. Loads.Select(id => Load(id, periods))],
            Products = products,
            Resources = resources,
            Regions = [new() { Id = "city", Buses = ["hub"], ImportLimitMw = 90 }],
            Requirements = [.. products.Select(product =>
                new Requirement { Id = product.Id, Product = product.Id, Region = dice.Pick("city", Region.System),
                    MinMw = dice.Pick(0, 30, 90) })],
            ZoneEvents = [.. products.TakeLast(1).Select(product =>
                new ZoneEvent { Id = "event", Zone = "city", Product = product.Id, NeedsMw = new Dictionary<string,
                    Series> { ["city"] = 50 } })],
            Balancing = isMeritOrder ? new() { Positions = new Dictionary<string, BalancingPosition>() } : null,
            Settlement = isSafeguarded
                ? new()
                {
                    Rules = rules,
                    Commitments = resources.ToDictionary(unit => unit.Id, unit => Record(unit, timeframe, products, periods)),
                }
                : null,
        };
        var result = new MarketResult
        {
            Status = ClearingStatus.Optimal,
            Cost = 0,
            Bound = 0,
            Rules = marketCase.Rules,
            Violations = [.. new[] { ConstraintKind.UnservedEnergy, ConstraintKind.SurplusEnergy }.Where(_ => dice.Chance(0.1))
                .Select(kind => new Violation(kind, dice.Pick("hub", "far"), 1, dice.Number(1, 200), 0))],
            Periods = [.. Enumerable.Range(0, periods).Select(t => Period(marketCase, t))],
        };
        return new ClearedRun(timeframe, start, marketCase, result);
    }

    private bool Seldom() => dice.Chance(fickleness);

    private T Usually<T>(T usual, params T[] others) => Seldom() ? dice.Pick(others) : usual;

    private Load Load(string id, int periods) => new()
    {
        Id = id,
        Bus = Usually(id == "mill" ? "zone" : "hub", "far"),
        Coordinator = Usually(id, "gas"),
        Mw = Series.From(periods, _ => id == "roofs" ? dice.Number(-20, 5) : dice.Number(0, 200)),
    };

    private Resource Offer(string id, Product[] products, int periods)
    {
        var maxMw = Usually(150, 60, 200);
        var price = Usually(30, 10, 55);
        var isDemand = id == "smelter";
        var slope = isDemand ? -1 : 1;
        return new Resource
        {
            Id = id,
            Kind = isDemand ? ResourceKind.Demand : id == "battery" ? ResourceKind.Storage : ResourceKind.Generator,
            Virtual = id == "virtual",
            Bus = Usually(id == "coal" ? "far" : "hub", "hub", "far"),
            Coordinator = Usually(id == "oil" ? "town" : id, "mill"),
            MinMw = id is "battery" or "virtual" ? 0 : Usually(20, 0, 50),
            MaxMw = maxMw,
            RampMwPerMinute = id == "coal" ? Usually(0.5, 0.2) : null,
            SelfScheduleMw = id is "battery" or "virtual" ? 0 : Series.From(periods, _ => Usually(0, 50)),
            Energy =
            [
                new() { UpToMw = 55, Price = price },
                new() { UpToMw = maxMw, Price = price + (slope * 5), EndPrice = id == "gas" ? price + 25 : null },
            ],
            Reserves = products.Where(_ => id != "virtual" && !Seldom()).ToDictionary(
                product => product.Id,
                _ => new ReserveOffer { Mw = Usually(40, 10), Price = Usually(2, 0, 6), EnergyPrice = id == "oil" ? 45 : null }),
            Storage = id == "battery" ? new() { MaxMwh = 400, MaxChargeMw = 50, ChargePrice = 15 } : null,
            Commitment = id is "battery" or "virtual" || dice.Chance(fickleness / 4) ? null : Commitment(id, periods),
        };
    }

    private Commitment Commitment(string id, int periods) => new()
    {
        InitialHours = dice.Pick(-9, -0.5, 3),
        StartupCost = Usually(400, 100, 5_000),
        StartupTiers = [new() { OfflineHours = 1, Cost = 6_000 }],
        NoLoadCost = Usually(900, 0, 2_000),
        MinUpHours = dice.Pick(0, 2),
        MinDownHours = dice.Pick(0, 2),
        MaxStarts = Usually<int?>(null, 2),
        StartMinutes = id == "oil" ? 5 : null,
        StartupMaxMw = Usually<Series?>(null, 55),
        ShutdownMaxMw = Usually<Series?>(null, 55),
        MustRun = dice.Chance(fickleness / 4),
        FixedOnline = [.. Enumerable.Range(0, periods).Select(_ => Usually<bool?>(null, true, false))],
    };

    private CommitmentRecord Record(Resource unit, Timeframe timeframe, Product[] products, int periods)
    {
        var usual = timeframe == Timeframe.DayAhead ? CommitmentReason.Market : CommitmentReason.Operator;
        return new CommitmentRecord
        {
            Reasons = [.. Enumerable.Range(0, periods)
                .Select(_ => dice.Chance(2 * fickleness) ? dice.Pick(Enum.GetValues<CommitmentReason>()) : usual)],
            Terms = dice.Chance(0.3) ? Offer(unit.Id, products, periods) with { Bus = unit.Bus, Coordinator = unit.Coordinator } : null,
            AtRisk = [.. Enumerable.Range(0, periods).Select(_ => Seldom())],
        };
    }

    private PeriodResult Period(MarketCase marketCase, int t)
    {
        var energy = dice.Pick(30, 35, dice.Number(-10, 70), dice.Number(0, 900));
        var congestion = dice.Pick(0, -dice.Number(0, 9));
        var loss = marketCase.Losses is null ? 0 : -0.02 * energy;
        return new PeriodResult
        {
            Buses = new Dictionary<string, BusPrice>
            {
                ["hub"] = new(energy, energy, 0, 0),
                ["far"] = new(energy + congestion + loss, energy, congestion, loss),
            },
            Nodes = new Dictionary<string, BusPrice>
            {
                ["zone"] = new(energy + ((congestion + loss) / 4), energy, congestion / 4, loss / 4),
            },
            Resources = marketCase.Resources.ToDictionary(unit => unit.Id, unit => Award(unit, t)),
            DcLines = new Dictionary<string, LineFlow> { ["link"] = new(dice.Number(0, 20), 0) },
            Requirements = marketCase.Requirements.ToDictionary(each => each.Id, _ => new RequirementResult(0, dice.Number(0, 5))),
            ShadowPrices =
                [new(ConstraintKind.IntertieImport, "tie", congestion), new(ConstraintKind.ZoneEvent, "event", dice.Number(0, 3), "city")],
        };
    }

    private Award Award(Resource unit, int t)
    {
        var online = unit.Commitment is null || dice.Chance(0.75);
        var leastMw = -unit.Storage?.MaxChargeMw[t] ?? Math.Max(unit.MinMw[t], unit.SelfScheduleMw[t]);
        ReserveAward Reserve(string product, ReserveOffer offer)
        {
            var holds = (online || (product == "nonSpin" && unit.Id == "oil")) && dice.Chance(0.5);
            var selfProvidedMw = holds ? Usually(0, 5) : 0;
            var congestionPrice = unit.Bus == "far" ? dice.Pick(0, 1.5) : 0;
            return new(selfProvidedMw + (holds ? dice.Number(0, offer.Mw[t]) : 0), dice.Number(0, 9), congestionPrice, selfProvidedMw);
        }

        return new Award
        {
            Online = online,
            EnergyMw = online ? dice.Pick(leastMw, unit.MaxMw[t], dice.Number(leastMw, unit.MaxMw[t])) : 0,
            Reserves = unit.Reserves.ToDictionary(offer => offer.Key, offer => Reserve(offer.Key, offer.Value)),
        };
    }
}
