using Headroom.Market;

namespace Headroom.Formats;

/// <summary>
/// The tables in an export's files. Each line is comma-separated: its kind (I names the columns, D is a row, C is a comment), a report, the
/// table, a version, and then the values.
/// </summary>
internal sealed class SpdTables
{
    private const int TableCell = 2, FirstValueCell = 4;
    private const string IntervalColumn = "INTERVAL";

    private readonly Dictionary<(string Table, string? Interval), List<SpdRow>> rows = [];
    private long values;

    public IEnumerable<string> NamesWithRows => rows.Keys.Select(key => key.Table).Distinct();

    /// <summary>How many rows have no interval, and so are read again for each.</summary>
    public long UndatedRows => rows.Where(table => table.Key.Interval is null).Sum(table => (long)table.Value.Count);

    public static SpdTables Read(ExportFiles files, IEnumerable<string> names, ImportWarnings warnings)
    {
        var tables = new SpdTables();
        foreach (var name in names)
        {
            var text = files.Read(name);
            tables.Add(name, text);
            if (!text.Contains("END OF REPORT", StringComparison.Ordinal))
            {
                warnings.Add("A file lacks its END OF REPORT line, so it may have been cut short", name);
            }
        }

        return tables;
    }

    /// <summary>The rows of a table that hold in an interval.</summary>
    public IReadOnlyList<SpdRow> In(string table, string? interval) =>
        rows.GetValueOrDefault((table, interval)) ?? rows.GetValueOrDefault((table, null)) ?? [];

    /// <summary>Those of every interval, in the order in which the intervals first appear.</summary>
    public IEnumerable<SpdRow> All(string table) => rows.Where(each => each.Key.Table == table).SelectMany(each => each.Value);

    private void Add(string file, string text)
    {
        var headers = new Dictionary<string, SpdRow.Header>();
        var number = 0;
        foreach (var line in text.AsSpan().EnumerateLines())
        {
            number++;
            if (line.TrimStart() is [] or ['C', ',', ..])
            {
                continue;
            }

            values += line.Count(',') + 1;
            var cells = values <= FileLimits.Values ? line.ToString().Split(',', StringSplitOptions.TrimEntries)
                : throw new InputException(file, $"the export has more than {FileLimits.Values} values.");
            if (cells is not ["I" or "D", _, _, _, ..])
            {
                throw new InputException($"{file}, line {number}", "is not a row of a case export, which begins with C, I or D.");
            }

            var table = cells[TableCell];
            if (cells[0] == "I")
            {
                var columns = cells.Index().Skip(FirstValueCell).DistinctBy(cell => cell.Item)
                    .ToDictionary(cell => cell.Item, cell => cell.Index);
                headers[table] = new SpdRow.Header(file, table, columns, cells.Length);
            }
            else if (headers.TryGetValue(table, out var header) && cells.Length >= header.Cells)
            {
                var row = new SpdRow(header, cells, number);
                var key = (table, row.Optional(IntervalColumn));
                rows.TryAdd(key, []);
                rows[key].Add(row);
            }
            else
            {
                throw new InputException($"{file}, line {number}", header is null
                    ? "no I row above it names its table's columns."
                    : $"has {cells.Length - FirstValueCell} values, but {table} has {header.Cells - FirstValueCell} columns.");
            }
        }
    }
}
