namespace Headroom.Simulation;

/// <summary>The example market's load zones and hub, and what its coordinators bid for rights between them.</summary>
internal static class ExampleRights
{
    private const string North = "north-zone", Valley = "valley-zone", Coast = "coast-zone", Metro = "metro-zone", Hub = "valley-hub";

    /// <summary>A zone weights its buses by their peak loads. The hub is the valley's three buses that feed the coast.</summary>
    public static IReadOnlyList<PricingNode> Nodes { get; } =
    [
        Zone(North, 'N'),
        Zone(Valley, 'V'),
        Zone(Coast, 'C'),
        Zone(Metro, 'M'),
        new() { Id = Hub, Weights = new Dictionary<string, Series> { ["V3"] = 1, ["V6"] = 1, ["V8"] = 1 } },
    ];

    public static bool AreIn(Rulebook rulebook) => rulebook is { Rights: not null, Rules.Energy: not EnergyMarket.Exchange };

    /// <summary>The northern plants hedge their way south, the coast utility its load, and the aggregator bets against them.</summary>
    public static IReadOnlyList<RightBid> Bids(RightHours hours)
    {
        var worth = hours == RightHours.OnPeak ? 1 : 0.5;
        return
        [
            new("wind", ExampleFleet.Summit, "N4", Hub, 300, 18 * worth),
            new("geothermal", ExampleFleet.Summit, "N7", Hub, 150, 24 * worth),
            new("hydro", ExampleFleet.Valley, "N5", Valley, 120, 22 * worth),
            new("coast", ExampleFleet.Coast, Hub, Coast, 300, 2 * worth),
            new("city", ExampleFleet.Coast, Hub, Metro, 400, 3 * worth),
            new("counterflow", ExampleFleet.Flex, Hub, North, 20, -12 * worth),
        ];
    }

    private static PricingNode Zone(string id, char area) => new()
    {
        Id = id,
        Weights = ExampleFleet.Loads.Where(load => load.Bus[0] == area).ToDictionary(load => load.Bus, load => (Series)load.PeakMw),
    };
}
