using Headroom.Market;

namespace Headroom.Formats;

/// <summary>One interval's live buses, and each pricing node's weights on them [4.2, 4.3, 8.5].</summary>
internal sealed class SpdNodes
{
    private const int NorthPart = 1, SouthPart = 2;

    private readonly Dictionary<string, Bus> busesByNumber;
    private readonly Dictionary<(string, string, string, string), Bus?> busOfEquipment = [];
    private readonly OrderedDictionary<string, string> islandOfNode = [];
    private readonly Dictionary<string, Dictionary<string, Series>> liveWeights = [];
    private readonly OrderedDictionary<string, string?> islandOfBus = [];

    public SpdNodes(SpdInterval spd)
    {
        // Bus numbers belong to one interval, so a bus is named after the first of its electrical nodes, which lasts.
        busesByNumber = spd.Required("ENODEBUS").Where(row => row.Flag("ELECTRICAL_ISLAND")).GroupBy(row => row["ID_BUS"]).ToDictionary(
            bus => bus.Key,
            bus => new Bus(
                bus.Select(row => Tidy(row["ID_ENODE"])).Min(StringComparer.Ordinal)!,
                bus.Last()["ID_ST"] + bus.Last()["ID_KV"],
                bus.Last()
                    .Number("ELECTRICAL_ISLAND") switch
                { NorthPart => SpdInterval.North, SouthPart => SpdInterval.South, _ => null }));
        foreach (var bus in busesByNumber.Values)
        {
            islandOfBus[bus.Id] = bus.Island;
        }

        var enodes = spd.By("ENODEBUS", row => row["ID_ENODE"]);
        foreach (var row in spd.Required("NODE"))
        {
            busOfEquipment[(row["ID_ST"], row["ID_KV"], row["ID_EQUIPMENT"], row["EQUIPMENTTYPE"])] =
                enodes.TryGetValue(row["ID_ENODE"], out var enode) ? Numbered(enode["ID_BUS"]) : null;
        }

        // Nodes of type D only carry the dispatch of the HVDC link and of frequency keepers, and have no price.
        foreach (var node in spd.Required("PNODE").Where(row => row["PNODETYPE"] != "D").GroupBy(row => row.Node))
        {
            AddNode(node.Key, [.. node]);
        }

        var transfers = spd.Case.FlagIfAny("RUN_PRICETRANSFER") && spd.Option("PriceTransferEnabled") != 0
            ? spd.By("PNODETRANSFERPNODE", row => row.Node)
            : [];
        Nodes = [.. islandOfNode.Keys.Select(node => new PricingNode { Id = node, Weights = PricedBy(node, transfers) })];
    }

    public IReadOnlyList<PricingNode> Nodes { get; }

    public IEnumerable<string> Buses => islandOfBus.Keys;

    public IEnumerable<Region> Regions => SpdInterval.Islands
        .Select(island => new Region { Id = island, Buses = [.. islandOfBus.Where(bus => bus.Value == island).Select(bus => bus.Key)] });

    /// <summary>Null for a node that the export does not define.</summary>
    public string? IslandOf(string node) => islandOfNode.GetValueOrDefault(node);

    public bool IsLive(string node) => liveWeights.ContainsKey(node);

    /// <summary>Null if it is dead.</summary>
    public string? FirstBusOf(string node) => liveWeights.GetValueOrDefault(node)?.Keys.First();

    /// <summary>Null if it is dead.</summary>
    public Bus? Numbered(string number) => busesByNumber.GetValueOrDefault(number);

    /// <summary>Null if it is dead.</summary>
    public Bus? At(string station, string kv, string equipment, string type) =>
        busOfEquipment.GetValueOrDefault((station, kv, equipment, type));

    private static string Tidy(string name) => string.Join(' ', name.Split(' ', StringSplitOptions.RemoveEmptyEntries));

    private void AddNode(string node, SpdRow[] rows)
    {
        var island = rows[0]["ISLAND"];
        islandOfNode[node] = SpdInterval.Islands.Contains(island) ? island : throw rows[0].Refuse("ISLAND", $"'{island}' is not NI or SI.");
        var places = rows.Select(row => (Bus: At(row["KEY1"], row["KEY2"], row["KEY3"], row["KEY4"]), Factor: row.Number("FACTOR")))
            .Where(place => place is { Bus: not null, Factor: > 0 })
            .ToList();

        // A part of the grid that is cut off from both islands counts only for a node that lies wholly in such parts.
        places = places.Exists(place => place.Bus!.Island is not null) ? places.FindAll(place => place.Bus!.Island is not null) : places;
        if (places.Count > 0)
        {
            places.ForEach(place => islandOfBus[place.Bus!.Id] ??= island);
            liveWeights[node] = places.GroupBy(place => place.Bus!.Id)
                .ToDictionary(bus => bus.Key, bus => (Series)bus.Sum(place => place.Factor));
        }
    }

    /// <summary>
    /// A dead node stands where the first live node of its island along its chain of transfers does. Failing that it stands at a bus that
    /// nothing reaches, whose price is 0.
    /// </summary>
    private Dictionary<string, Series> PricedBy(string node, Dictionary<string, SpdRow> transfers)
    {
        const int MostTransfers = 1_000;
        var island = islandOfNode[node];
        var source = node;
        for (var step = 0; source is not null && step < MostTransfers; step++)
        {
            if (IslandOf(source) == island && liveWeights.TryGetValue(source, out var weights))
            {
                return weights;
            }

            source = transfers.GetValueOrDefault(source)?["TRANSFERPNODENAME"];
        }

        var dead = $"{island} disconnected";
        islandOfBus[dead] = island;
        return new() { [dead] = 1 };
    }

    /// <param name="Station">With its voltage, as in RDF220.</param>
    /// <param name="Island">Null in a part of the grid that is cut off from both.</param>
    internal sealed record Bus(string Id, string Station, string? Island);
}
