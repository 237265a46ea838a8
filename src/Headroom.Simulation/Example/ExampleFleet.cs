namespace Headroom.Simulation;

/// <summary>A resource of the example market, and how it prices reserve.</summary>
/// <param name="ReservePrice">$/MW per hour for a ten-minute spinning product. Null: it holds no reserve.</param>
/// <param name="Automatic">It can follow a control signal, so it can regulate.</param>
/// <param name="SelfProvidedMw">Of the best product that is held for contingencies.</param>
internal sealed record ExampleUnit(Resource Resource, double? ReservePrice = null, bool Automatic = false, double SelfProvidedMw = 0);

/// <param name="Swings">The share of its peak by which it jumps about from minute to minute.</param>
/// <param name="Flat">It runs around the clock, as a mill does.</param>
internal sealed record ExampleLoad(string Id, string Bus, string Coordinator, double PeakMw, double Swings = 0.004, bool Flat = false);

/// <summary>Who trades in the example market: two utilities, a merchant generator, an importer and an aggregator of loads.</summary>
internal static class ExampleFleet
{
    public const string Coast = "coast-electric";
    public const string Summit = "summit-generation";
    public const string Valley = "valley-power";
    public const string Border = "border-trading";
    public const string Flex = "flex-partners";

    public static IReadOnlyList<ExampleLoad> Loads { get; } =
    [
        new("north-towns", "N1", Valley, 130),
        new("north-farms", "N6", Valley, 90),
        new("valley-west", "V2", Valley, 190),
        new("valley-centre", "V4", Valley, 200),
        new("valley-east", "V7", Valley, 150),
        new("steel-mill", "C1", Flex, 70, Swings: 0.12, Flat: true),
        new("coast-north", "C3", Coast, 260),
        new("coast-south", "C6", Coast, 240),
        new("downtown", "M2", Coast, 220),
        new("harbour", "M3", Coast, 150),
        new("suburbs", "M5", Coast, 180),
    ];

    public static IReadOnlyList<ExampleUnit> Units { get; } =
    [
        new(Plant("hydro-falls", "N2", Summit, 0, 20, (130, 11), (190, 43), (280, 96)), 3.1, Automatic: true),
        new(Plant("hydro-lake", "N5", Valley, 0, 15, (70, 16), (110, 52), (170, 104)), 3.7, Automatic: true, SelfProvidedMw: 25),
        new(Plant("geothermal", "N7", Summit, 150, 2, (200, 4))),
        new(Plant("wind-ridge", "N4", Summit, 0, 60, (320, -18))),
        new(Plant("wind-pass", "V2", Valley, 0, 30, (140, -14))),
        new(Plant("solar-flats", "V5", Valley, 0, 60, (280, -6))),
        new(Plant("solar-mesa", "V8", Summit, 0, 30, (160, -3))),
        new(Slow(Plant("combined-1", "V3", Valley, 110, 8, (180, 23), (250, 26), (300, 31)), 9_000, 500, 48), 5.2, Automatic: true),
        new(Slow(Plant("combined-2", "V6", Summit, 100, 8, (170, 28), (230, 32), (280, 39)), 7_000, 450, 20), 4.6, Automatic: true),
        new(Slow(Plant("combined-3", "C2", Summit, 90, 7, (160, 34), (220, 37), (260, 46)), 4_000, 400, -10), 5.8, Automatic: true),
        new(Slow(Plant("harbour-steam", "M2", Coast, 50, 6, (120, 48), (180, 55), (220, 67)), 3_000, 300, -10), 4.1),
        new(Quick(Plant("peaker-metro", "M4", Coast, 20, 15, (90, 88)), 700), 2.4),
        new(Quick(Plant("peaker-docks", "M1", Coast, 15, 10, (60, 118)), 400), 2.9),
        new(Quick(Plant("peaker-coast", "C5", Summit, 20, 15, (90, 79)), 800), 3.4),
        new(Quick(Plant("peaker-valley", "V9", Valley, 25, 20, (120, 73)), 900), 2.1),
        new(Battery(Plant("battery", "C4", Coast, 0, 100, (100, 9))), 6.4, Automatic: true, SelfProvidedMw: 20),
        new(Plant("import-thermal", "X1", Border, 0, 12, (130, 29), (220, 41)), 2.7),
        new(Plant("import-hydro", "X2", Border, 0, 20, (60, 36), (160, 61)), 1.8),
        new(Plant("water-pumps", "V7", Flex, 0, 20, (40, 140), (80, 38)) with { Kind = ResourceKind.Demand }, 7.5),
        new(Plant("cold-stores", "M5", Flex, 0, 10, (30, 420)) with { Kind = ResourceKind.Demand }, 9.0),
    ];

    private static Resource Plant(
        string id, string bus, string owner, double minMw, double ramp, params (double Mw, double Price)[] steps) => new()
        {
            Id = id,
            Bus = bus,
            Coordinator = owner,
            MinMw = minMw,
            MaxMw = steps[^1].Mw,
            RampMwPerMinute = ramp,
            Energy = [.. steps.Select(step => new EnergyStep { UpToMw = step.Mw, Price = step.Price })],
        };

    private static Resource Slow(Resource unit, double startupCost, double noLoadCost, double initialHours) => unit with
    {
        Commitment =
            new() { InitialHours = initialHours, StartupCost = startupCost, NoLoadCost = noLoadCost, MinUpHours = 4, MinDownHours = 2 },
    };

    private static Resource Quick(Resource unit, double startupCost) => unit with
    {
        Commitment = new() { InitialHours = -24, StartupCost = startupCost, NoLoadCost = 150, StartMinutes = 5 },
    };

    private static Resource Battery(Resource unit) => unit with
    {
        Kind = ResourceKind.Storage,
        Storage = new()
        {
            MaxMwh = 400,
            InitialMwh = 160,
            FinalMinMwh = 160,
            MaxChargeMw = 100,
            ChargeEfficiency = 0.93,
            DischargeEfficiency = 0.93,
        },
    };
}
