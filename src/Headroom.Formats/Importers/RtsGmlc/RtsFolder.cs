using Headroom.Market;

namespace Headroom.Formats;

/// <summary>The tables and time series of an RTS-GMLC folder. Names of files and objects match in any letter case.</summary>
internal sealed class RtsFolder
{
    private static readonly string[] Optional = ["dc_branch.csv", "reserves.csv", "storage.csv"];
    private static readonly string[] Places = ["SourceData/gen.csv", "RTS_Data/SourceData/gen.csv", "gen.csv"];

    private readonly string source;
    private readonly List<Pointer> pointers;
    private readonly Dictionary<string, Table> seriesTables = [];
    private readonly Dictionary<Table, ILookup<(int Year, int Month, int Day), TableRow>> days = [];
    private readonly Dictionary<Table, double> peaks = [];
    private readonly Dictionary<string, string> paths = [];

    public RtsFolder(string path)
    {
        source = SourceIn(path)
            ?? throw new InputException(path, "is a folder, but not an RTS-GMLC one: it has no SourceData/gen.csv.");
        pointers = Rows("timeseries_pointers.csv", "Simulation", "Data File", row => new Pointer(
            Table.Key(row.Text("Simulation")), Table.Key(row.Text("Category")), row.Id("Object"), row.Text("Parameter"),
            row.Text("Data File")));
    }

    public IReadOnlyList<Pointer> AllPointers => pointers;

    public static bool Holds(string? path) => Directory.Exists(path) && SourceIn(path) is not null;

    public bool Has(string file) => File.Exists(Find(source, file));

    /// <summary>Reads each row of a file in SourceData, whose header has two known columns.</summary>
    public List<T> Rows<T>(string file, string column, string otherColumn, Func<TableRow, T> read) =>
        SavedText.Open(Find(source, file), stream =>
            Table.Read(stream, column, otherColumn).Rows is var rows && (rows.Count > 0 || Optional.Contains(file))
            ? rows.Select(read).ToList()
            : throw new InputException("", "there is no row under the header."));

    public IEnumerable<Pointer> Pointers(string simulation) => pointers.Where(pointer => pointer.Simulation == Table.Key(simulation));

    /// <summary>A day of one column, from a file with a row for each period or one with a row for each day.</summary>
    public double[] Day(string file, string column, DateOnly day, int periods) => WithTable(file, table =>
    {
        if (!days.TryGetValue(table, out var byDay))
        {
            days[table] = byDay = table.Rows.ToLookup(row => (row.Whole("Year"), row.Whole("Month"), row.Whole("Day")));
        }

        var rows = byDay[(day.Year, day.Month, day.Day)].ToList();
        if (rows.Count == 0)
        {
            throw new InputException("", $"has no rows for the day {day:yyyy-MM-dd}.");
        }

        if (!table.Has("Period"))
        {
            return rows.Count == 1 ? DayRow(rows[0], periods) : throw rows[1].Refuse("Day", $"{day:yyyy-MM-dd} is listed twice.");
        }

        rows = [.. rows.OrderBy(row => row.Whole("Period"))];
        return rows.Select(row => row.Whole("Period")).SequenceEqual(Enumerable.Range(1, periods))
            ? [.. rows.Select(row => row.Number(column))]
            : throw rows[0].Refuse("Period", $"{day:yyyy-MM-dd} must list each period from 1 to {periods} once; it has {rows.Count} rows.");
    });

    /// <summary>The highest figure of a file with a row for each day.</summary>
    public double Peak(string file, int periods) => WithTable(file, table =>
        peaks.TryGetValue(table, out var peak) ? peak : peaks[table] = table.Rows.Max(row => DayRow(row, periods).Max()));

    private static string? SourceIn(string path) =>
        Path.GetDirectoryName(Places.Select(place => Find(path, place)).FirstOrDefault(File.Exists));

    private static double[] DayRow(TableRow row, int periods) =>
        [.. Enumerable.Range(1, periods).Select(period => row.Number($"{period}"))];

    private static string Find(string folder, string relative)
    {
        foreach (var name in relative.Replace('\0', '?').Split('/', '\\'))
        {
            var exact = Path.Join(folder, name);
            folder = Path.Exists(exact) || !Directory.Exists(folder) ? exact
                : Directory.EnumerateFileSystemEntries(folder).Order(StringComparer.Ordinal)
                    .FirstOrDefault(entry => name.Equals(Path.GetFileName(entry), StringComparison.OrdinalIgnoreCase)) ?? exact;
        }

        return folder;
    }

    private T WithTable<T>(string file, Func<Table, T> read)
    {
        var path = paths[file] = paths.GetValueOrDefault(file) ?? Find(source, file);
        if (!seriesTables.TryGetValue(path, out var table))
        {
            seriesTables[path] = table = SavedText.Open(path, stream => Table.Read(stream, "Year", "Month", "Day"));
        }

        return SavedText.Naming(path, () => read(table));
    }

    /// <summary>Says which file holds a parameter's series. Its scaling factor is not used: the series are already in MW.</summary>
    internal sealed record Pointer(string Simulation, string Category, string Subject, string Parameter, string File)
    {
        public bool Is(string category, string subject, string parameter) =>
            Category == Table.Key(category)
            && Subject.Equals(subject, StringComparison.OrdinalIgnoreCase)
            && Table.Key(Parameter) == Table.Key(parameter);
    }
}
