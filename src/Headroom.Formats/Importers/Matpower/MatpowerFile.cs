using Headroom.Market;

namespace Headroom.Formats;

/// <summary>A MATPOWER case, version 1 or 2, as the DC optimal power flow that it describes.</summary>
internal sealed class MatpowerFile
{
    private static readonly HashSet<string> Descriptive =
        new(["version", "areas", "bus_name", "gen_name", "branch_name", "gentype", "genfuel"], StringComparer.OrdinalIgnoreCase);

    private readonly OrderedDictionary<string, MatlabMatrix> unread;
    private readonly Dictionary<int, MatlabRow> buses = [];

    private MatpowerFile(OrderedDictionary<string, MatlabMatrix> assigned, bool hasStruct)
    {
        unread = assigned;
        HasAngleLimits = StatedVersion() is { } version ? version != 1 : hasStruct && !HasFirstLayout();
        foreach (var row in Required("bus").Rows)
        {
            if (!buses.TryAdd(row.Whole(1), row))
            {
                throw row.Refuse($"has the duplicate bus number {row[1]}.");
            }
        }
    }

    public ImportWarnings Warnings { get; } = new();

    /// <summary>False in version 1, where the columns after a branch's status hold the flows of a solved case.</summary>
    public bool HasAngleLimits { get; }

    public static ImportedCase Read(string text, InputOptions options)
    {
        var script = new MatlabScript(text.ReplaceLineEndings("\n"));
        var file = new MatpowerFile(script.Assignments(), script.Workspace.HasStruct);
        var live = file.buses.Values.Where(bus => file.InService($"bus {bus[1]}", 1, bus, 1)).ToList();
        var baseMva = file.Required("baseMVA");
        var market = new MarketCase
        {
            Name = script.FunctionName,
            BaseMva = baseMva.Vector is [var mva] ? mva : throw baseMva.Refuse("must be one number."),
            Buses = [.. live.Select(bus => $"{bus.Whole(1)}")],
            ReferenceBus = live.Where(bus => bus[2] == 3).Select(bus => $"{bus.Whole(1)}").FirstOrDefault(),
            Ac = options.Ac || options.AcOnly ? MatpowerAc.Read(file, live) : null,
        };
        if (options.AcOnly)
        {
            file.Required("gen");
            file.Required("branch");
            return new ImportedCase(market, file.Warnings.ToList());
        }

        var network = new MatpowerNetwork(file, options.DcModel);
        market = market with
        {
            Loads = [.. live.Select(Load).Where(load => load.Mw != 0)],
            Branches = network.Branches,
            DcLines = network.DcLines(),
            Interfaces = network.Interfaces(),
            Penalties = HardLimits.Penalties,
        };
        market = MatpowerReserves.AddGenerators(file, market, MatpowerGenerators.Read(file, options.CostsOptional));
        file.AccountForTheRest();
        return new ImportedCase(market, file.Warnings.ToList());
    }

    /// <summary>A table's rows, left for another reader to take.</summary>
    public IReadOnlyList<MatlabRow> Peek(string name) => unread.GetValueOrDefault(name)?.Rows ?? [];

    public MatlabMatrix? Optional(string name) => unread.Remove(name, out var matrix) && matrix.Rows.Count > 0 ? matrix : null;

    public MatlabMatrix Required(string name) =>
        unread.Remove(name, out var matrix)
            ? matrix
            : throw new InputException(name, $"is missing. A MATPOWER case needs mpc.{name} to be cleared.");

    public string AreaOf(int bus) => $"{buses[bus].Optional(7)}";

    /// <summary>False, with a warning, for equipment that is switched off or stands at an isolated bus.</summary>
    public bool InService(string id, double status, MatlabRow row, params int[] busColumns)
    {
        var ends =
            busColumns.Select(
                column => buses.GetValueOrDefault(row.Whole(column)) ?? throw row.Refuse($"names unknown bus {row[column]}."));
        if (ends.ToList().TrueForAll(bus => bus[2] != 4) && status > 0)
        {
            return true;
        }

        Warnings.Add("Left out as out of service or isolated", id);
        return false;
    }

    /// <summary>A shunt's conductance draws power as load does.</summary>
    private static Load Load(MatlabRow bus) =>
        new() { Id = $"d{bus.Whole(1)}", Bus = $"{bus.Whole(1)}", Coordinator = $"load-{bus.Optional(7)}", Mw = bus[3] + bus[5] };

    private double? StatedVersion() => unread.GetValueOrDefault("version") switch
    {
        { Vector: [var number] } => number,
        { Text: { } text } when int.TryParse(text, out var number) => number,
        _ => null,
    };

    /// <summary>Version 2 has 21 columns for a generator, which files often cut short, and 13 for a branch that is not solved.</summary>
    private bool HasFirstLayout() => Peek("gen") is [{ Values.Length: < 21 }, ..] && Peek("branch") is [{ Values.Length: not 13 }, ..];

    private void AccountForTheRest()
    {
        foreach (var (name, matrix) in unread.Where(entry => !Descriptive.Contains(entry.Key)))
        {
            if (name is "A" or "N" && matrix.Rows.Count > 0)
            {
                throw matrix.Refuse("adds the user's own constraints or costs, which cannot be modelled.");
            }

            Warnings.Add("These fields are not modelled", name);
        }
    }
}
