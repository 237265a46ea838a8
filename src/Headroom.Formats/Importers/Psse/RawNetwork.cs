using Headroom.Market;

namespace Headroom.Formats;

/// <summary>A bus as a RAW file gives it. Loads and shunts are added to <see cref="Ac"/> as they are read.</summary>
internal sealed class RawBus(AcBus ac)
{
    public AcBus Ac { get; set; } = ac;

    public string Id => Ac.Id;

    public double BaseKv { get; init; }

    public int Area { get; init; }

    public bool IsIsolated { get; init; }

    /// <summary>Its generators hold its voltage.</summary>
    public bool IsRegulated { get; init; }
}

/// <summary>The equipment in service that has been read from a RAW file so far.</summary>
internal sealed class RawNetwork(RawFile file)
{
    /// <summary>Per unit. It stands for a jumper, which has none.</summary>
    private const double LeastReactance = 1e-6;

    private readonly HashSet<string> ids = [];

    public RawFile File => file;

    public ImportWarnings Warnings { get; } = new();

    public OrderedDictionary<string, RawBus> Buses { get; } = [];

    public List<(AcBranch Ac, double? EmergencyMva)> Branches { get; } = [];

    public List<AcGenerator> Generators { get; } = [];

    public List<Resource> Resources { get; } = [];

    public List<DcLine> DcLines { get; } = [];

    /// <summary>A minus sign, which marks a metered end, is dropped.</summary>
    public RawBus Bus(RawRecord record, int field)
    {
        var number = Math.Abs(record.Whole(field, "the bus number", fallback: null));
        return Buses.GetValueOrDefault($"{number}") ?? throw record.Refuse($"field {field} names unknown bus {number}.");
    }

    /// <summary>False, with a warning, for equipment that is switched off or stands at an isolated bus.</summary>
    public bool InService(string id, bool status, params RawBus[] buses)
    {
        if (status && !Array.Exists(buses, bus => bus.IsIsolated))
        {
            return true;
        }

        Warnings.Add("Left out as out of service or isolated", id);
        return false;
    }

    /// <summary>The id or, with a warning if the file has used it already, the id and the line.</summary>
    public string Unique(string id, RawRecord record)
    {
        if (ids.Add(id))
        {
            return id;
        }

        Warnings.Add("These ids are used twice, so the second has its line number added", id);
        return $"{id}-line{record.Line}";
    }

    /// <param name="ratings">The field of the first rating. The first is the normal one, and the third that for an emergency.</param>
    public void AddBranch(AcBranch branch, RawRecord record, int ratings)
    {
        double? Rating(int field) => record.Number(field, "the rating") is > 0 and <= CaseLimits.Mw and var mva ? mva : null;
        if (branch.From == branch.To)
        {
            throw record.Refuse($"branch {branch.Id} joins bus {branch.From} to itself.");
        }

        if (Math.Abs(branch.Reactance) < LeastReactance)
        {
            Warnings.Add("Branches with no reactance were given one of 0.000001 per unit", branch.Id);
            branch = branch with { Reactance = LeastReactance };
        }

        var normal = Rating(ratings);
        var emergency = Rating(ratings + 2);
        Branches.Add((branch with { LimitMva = normal }, emergency > normal ? emergency : null));
    }
}
