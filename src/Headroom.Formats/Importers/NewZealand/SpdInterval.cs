using Headroom.Market;

namespace Headroom.Formats;

/// <summary>The inputs of one interval: the export's tables, and its own topology.</summary>
internal sealed class SpdInterval(SpdTables export, SpdTables topology, string name, ImportWarnings warnings)
{
    public const string North = "NI", South = "SI";

    /// <summary>Fast and sustained instantaneous reserve.</summary>
    public const string Fast = "FIR", Sustained = "SIR";

    public static IReadOnlyList<string> Islands { get; } = [North, South];

    public static IReadOnlyList<string> Classes { get; } = [Fast, Sustained];

    public ImportWarnings Warnings => warnings;

    public SpdRow Case => One("CASE");

    public string Mode => Case["MODESHORTNAME"];

    public bool IsRealTime => Mode.StartsWith("RTD", StringComparison.Ordinal);

    public double Minutes => Case.Number("INTERVALDURATION") is > 0 and var minutes ? minutes
        : throw Case.Refuse("INTERVALDURATION", "must be above 0.");

    public IReadOnlyList<SpdRow> this[string table] => topology.In(table, name) is [_, ..] own ? own : export.In(table, name);

    public static string Other(string island) => island == North ? South : North;

    /// <summary>A table without which the interval would clear, and be wrong.</summary>
    public IReadOnlyList<SpdRow> Required(string table) =>
        this[table] is [_, ..] rows ? rows : throw new InputException(table, $"has no rows for {name}.");

    public SpdRow One(string table) => Required(table)[0];

    public SpdRow OfIsland(string table, string island) => Required(table).FirstOrDefault(row => row["ISLAND"] == island)
        ?? throw new InputException(table, $"has no row for {island} in {name}.");

    /// <summary>By key. A later row takes the place of an earlier one.</summary>
    public Dictionary<TKey, SpdRow> By<TKey>(string table, Func<SpdRow, TKey> key)
        where TKey : notnull
    {
        var rows = new Dictionary<TKey, SpdRow>();
        foreach (var row in this[table])
        {
            rows[key(row)] = row;
        }

        return rows;
    }

    public double? Option(string option) => this["SPDOPTIONS"].FirstOrDefault(row => row["NAME"] == option)?.Number("VALUE");
}
