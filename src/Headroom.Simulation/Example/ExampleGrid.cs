namespace Headroom.Simulation;

/// <summary>
/// The example market's 30 buses. Cheap power in the north crosses a narrow path to the valley, and goes on to the coast. The metro is a
/// pocket inside the coast, and a neighbour sells over one intertie.
/// </summary>
internal static class ExampleGrid
{
    public const string Coast = "coast";
    public const string Metro = "metro";

    private static readonly string[] NorthBuses = Numbered("N", 8);
    private static readonly string[] ValleyBuses = Numbered("V", 9);
    private static readonly string[] CoastBuses = Numbered("C", 6);
    private static readonly string[] MetroBuses = Numbered("M", 5);
    private static readonly string[] NeighbourBuses = Numbered("X", 2);

    public static MarketCase Case { get; } = new()
    {
        Name = "Example market",
        Buses = [.. NorthBuses, .. ValleyBuses, .. CoastBuses, .. MetroBuses, .. NeighbourBuses],
        ReferenceBus = "V1",
        Branches =
        [
            .. Ring(NorthBuses, 0.02, 500),
            .. Ring(ValleyBuses, 0.015, 700),
            .. Ring(CoastBuses, 0.01, 700),
            .. Ring(MetroBuses, 0.005, 500),
            Line("N2", "N6", 0.03, 400),
            Line("V3", "V7", 0.02, 600),
            Line("N3", "V1", 0.08, 215),
            Line("N8", "V4", 0.09, 260),
            Line("V3", "C1", 0.05, 450),
            Line("V6", "C3", 0.05, 450),
            Line("V8", "C5", 0.06, 450),
            Line("C2", "M1", 0.02, 330),
            Line("C4", "M3", 0.02, 330),
            Line("X1", "X2", 0.02, 500),
            Line("X1", "V9", 0.06, 260) with { Id = "intertie", Intertie = new() { ExternalBuses = NeighbourBuses } },
        ],
        Contingencies = [new() { Id = "lose-V6-C3", Branches = ["V6-C3"] }],
        Regions =
        [
            new() { Id = "north", Buses = NorthBuses },
            new() { Id = "valley", Buses = ValleyBuses },
            new() { Id = Coast, Buses = [.. CoastBuses, .. MetroBuses], ImportLimitMw = 1_050 },
            new() { Id = Metro, Buses = MetroBuses, ImportLimitMw = 450 },
        ],
    };

    private static string[] Numbered(string prefix, int count) => [.. Enumerable.Range(1, count).Select(number => $"{prefix}{number}")];

    private static IEnumerable<Branch> Ring(string[] buses, double reactance, double limitMw) =>
        buses.Select((bus, i) => Line(bus, buses[(i + 1) % buses.Length], reactance, limitMw));

    private static Branch Line(string from, string to, double reactance, double limitMw) =>
        new() { Id = $"{from}-{to}", From = from, To = to, Reactance = reactance, LimitMw = limitMw, EmergencyLimitMw = limitMw * 6 / 5 };
}
