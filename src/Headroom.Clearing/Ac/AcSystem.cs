using System.Numerics;
using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>What is known at a bus. The power flow finds the rest.</summary>
internal enum BusType
{
    /// <summary>Real and reactive power.</summary>
    PQ,

    /// <summary>Real power and the voltage's magnitude.</summary>
    PV,

    /// <summary>The voltage's magnitude and angle.</summary>
    Swing,

    /// <summary>Nothing in its island holds a voltage, so it has none.</summary>
    Dead,
}

/// <summary>One bus, per unit, with its generators taken together.</summary>
internal sealed class SystemBus(AcBus data, double baseMva)
{
    public AcBus Data => data;

    public BusType Type { get; set; }

    /// <summary>The first swing bus of its island.</summary>
    public int Swing { get; set; }

    public Complex Load { get; } = new Complex(data.LoadMw, data.LoadMvar) / baseMva;

    public Complex CurrentLoad { get; } = new Complex(data.CurrentLoadMw, data.CurrentLoadMvar) / baseMva;

    /// <summary>As scheduled, without the reactive power of those that hold the voltage.</summary>
    public Complex Generation { get; set; }

    public double? SetPoint { get; set; }

    /// <summary>The reactive range of the generators that hold the voltage.</summary>
    public double LeastReactive { get; set; }

    public double MostReactive { get; set; }

    /// <summary>The reactive limit at which they are held, when they can no longer hold the voltage.</summary>
    public double? HeldReactive { get; set; }

    /// <summary>Its share of what its island lacks. Where an island's buses have none, the swing bus makes it all up.</summary>
    public double Participation { get; set; }

    public Complex Drawn(double magnitude) => Load + (CurrentLoad * magnitude);
}

/// <summary>A network numbered for the power flow, with a swing bus in each island that can have one.</summary>
internal sealed class AcSystem
{
    private const int MostNamed = 5;

    private readonly HashSet<int> sharingSwings = [];

    public AcSystem(AcNetwork network, double baseMva)
    {
        Network = network;
        BaseMva = baseMva;
        Index = network.Buses.Index().ToDictionary(bus => bus.Item.Id, bus => bus.Index);
        Buses = [.. network.Buses.Select(bus => new SystemBus(bus, baseMva))];
        Admittances = new Admittances(network, Index, baseMva);
        foreach (var generator in network.Generators)
        {
            Connect(generator);
        }

        var joined = new DisjointSets(Buses.Length);
        Array.ForEach(Admittances.Branches, branch => joined.Join(branch.From, branch.To));
        foreach (var island in Enumerable.Range(0, Buses.Length).GroupBy(joined.Root))
        {
            ChooseSwing([.. island]);
        }
    }

    public AcNetwork Network { get; }

    public double BaseMva { get; }

    public Dictionary<string, int> Index { get; }

    public SystemBus[] Buses { get; }

    public Admittances Admittances { get; }

    /// <summary>Buses that were made the swing bus of an island that had none with a generator.</summary>
    public List<string> ChosenSwings { get; } = [];

    public static string Few(IReadOnlyCollection<string> ids) =>
        string.Join(", ", ids.Take(MostNamed)) + (ids.Count > MostNamed ? $" and {ids.Count - MostNamed} more" : "");

    /// <summary>Whether a swing bus keeps to its schedule, because its island's buses share what the island lacks.</summary>
    public bool SharesBalancing(int swing) => sharingSwings.Contains(swing);

    /// <summary>
    /// Has each island make up what it lacks in proportion to generation, in place of its swing buses (distributed slack).
    /// </summary>
    public void ShareBalancing()
    {
        var sizes = Array.ConvertAll(Buses, bus => Math.Max(0, bus.Generation.Real));
        var live = Enumerable.Range(0, Buses.Length).Where(bus => Buses[bus].Type != BusType.Dead);
        foreach (var island in live.GroupBy(bus => Buses[bus].Swing))
        {
            var total = island.Sum(bus => sizes[bus]);
            sharingSwings.Add(island.Key);
            foreach (var bus in island)
            {
                Buses[bus].Participation = total > 0 ? sizes[bus] / total : bus == island.Key ? 1 : 0;
                Buses[bus].Type = Buses[bus].Type == BusType.Swing && bus != island.Key ? BusType.PV : Buses[bus].Type;
            }
        }
    }

    private void Connect(AcGenerator generator)
    {
        var bus = Buses[Index[generator.Bus]];
        bus.Generation += new Complex(generator.Mw, generator.VoltagePu is null ? generator.Mvar : 0) / BaseMva;
        if (generator.VoltagePu is { } setPoint)
        {
            bus.Type = bus.Data.Swing ? BusType.Swing : BusType.PV;
            bus.SetPoint = setPoint;
            bus.LeastReactive += (generator.MinMvar ?? double.NegativeInfinity) / BaseMva;
            bus.MostReactive += (generator.MaxMvar ?? double.PositiveInfinity) / BaseMva;
        }
    }

    private void ChooseSwing(List<int> island)
    {
        var place = island.FindIndex(bus => Buses[bus].Type == BusType.Swing);
        place = place >= 0 ? place : island.FindIndex(bus => Buses[bus].Type == BusType.PV);
        if (place < 0)
        {
            island.ForEach(bus => Buses[bus].Type = BusType.Dead);
        }
        else if (Buses[island[place]] is { Type: BusType.PV } chosen)
        {
            chosen.Type = BusType.Swing;
            ChosenSwings.Add(chosen.Data.Id);
        }

        island.ForEach(bus => Buses[bus].Swing = island[Math.Max(0, place)]);
    }
}
