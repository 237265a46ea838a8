using System.IO.Compression;
using Headroom.Market;

namespace Headroom.Formats;

/// <summary>
/// Reads a case export of SPD, the model that clears New Zealand's market, with one period for each interval. docs/new-zealand.md says
/// how. Numbers in brackets, here and in this folder, are sections of Transpower's SPD Model Formulation, version 15.
/// </summary>
internal static class NewZealandExport
{
    /// <summary>The longest schedule, a week, has 336.</summary>
    private const int MostIntervals = 400;

    private static readonly Product[] Products =
    [
        new() { Id = SpdInterval.Fast, ResponseMinutes = 0.1, SharesHeadroom = false, LimitedByRamp = false },
        new() { Id = SpdInterval.Sustained, ResponseMinutes = 1, SharesHeadroom = false, LimitedByRamp = false },
    ];

    /// <summary>Null if the folder holds no export.</summary>
    public static ImportedCase? ReadFolder(string folder) => ExportFiles.InFolder(folder) is { } files ? Read(files) : null;

    /// <summary>Null if the bytes are not a zip archive that holds an export.</summary>
    public static ImportedCase? ReadZip(ArraySegment<byte> bytes)
    {
        if (!bytes.AsSpan().StartsWith("PK\u0003\u0004"u8))
        {
            return null;
        }

        try
        {
            using var archive = new ZipArchive(new MemoryStream(bytes.Array!, bytes.Offset, bytes.Count));
            return ExportFiles.In(archive) is { } files ? Read(files) : null;
        }
        catch (InvalidDataException)
        {
            throw new InputException("", "the zip archive is damaged or cut short.");
        }
    }

    private static ImportedCase Read(ExportFiles files)
    {
        var warnings = new ImportWarnings();
        var export = SpdTables.Read(files, files.Undated, warnings);
        SpdRow[] listed = [.. export.All("TOPFILE").DistinctBy(row => row["INTERVAL"])];
        if (listed.Length is 0 or > MostIntervals || export.UndatedRows * listed.Length > FileLimits.Values)
        {
            throw new InputException("TOPFILE", $"lists {listed.Length} intervals, which is none or more than can be read.");
        }

        var traders = new SpdTraders(export);
        var lineIds = new SpdLines.LineIds();
        var tables = export.NamesWithRows.ToHashSet();
        var intervals = new List<MarketCase>();
        foreach (var row in listed)
        {
            var topology = SpdTables.Read(files, [row["TOPFILENAME"]], warnings);
            var spd = new SpdInterval(export, topology, row["INTERVAL"], warnings);
            if (spd.IsRealTime && listed.Length > 1)
            {
                throw spd.Case.Refuse("MODESHORTNAME", $"a real-time case has one interval, and this has {listed.Length}.");
            }

            tables.UnionWith(topology.NamesWithRows);
            intervals.Add(CaseOf(spd, traders, lineIds, isFirst: intervals.Count == 0));
        }

        var marketCase = new IntervalCases(intervals).Join();
        return new ImportedCase(marketCase, [.. warnings.ToList(), .. UnreadTables.Warnings(tables, files.HasSecurityStudies)]);
    }

    private static MarketCase CaseOf(SpdInterval spd, SpdTraders traders, SpdLines.LineIds lineIds, bool isFirst)
    {
        var list = new ConstraintList();
        var nodes = new SpdNodes(spd);
        var lines = new SpdLines(spd, nodes, lineIds);
        var loads = new SpdLoads(spd, nodes);
        var offers = new SpdOffers(spd, nodes, traders, list, isFirst);
        SpdSecurityConstraints.Add(spd, lines, offers, list);
        new SpdRisks(spd, nodes, lines, offers, loads, list).Add();

        // An island's first bus is its reference.
        var references = spd["ISLAND"].Select(island => nodes.FirstBusOf(island.Optional("SLACKPNODENAME") ?? "")).OfType<string>();
        return new MarketCase
        {
            Name = spd.Case["CASENAME"],
            PeriodMinutes = spd.Minutes,
            Rules = new MarketRules { PeriodsSingly = true },
            Penalties = SpdPenalties.OfCase,
            BaseMva = SpdLines.BaseMva,
            Buses = [.. references.Union(nodes.Buses)],
            Regions = [.. nodes.Regions],
            Nodes = nodes.Nodes,
            Branches = lines.Branches,
            DcLines = [.. lines.Poles.Select(pole => pole.Line)],
            Loads = [.. loads.Loads],
            LoadTotals = loads.Totals,
            Products = Products,
            Resources = [.. offers.Resources, .. loads.Shedding()],
            Constraints = list.Constraints,
            Variables = list.Variables,
        };
    }
}
