using Headroom.Market;

namespace Headroom.Formats;

/// <summary>
/// A CSV file or a workbook's sheet, as a person saved it: in any common encoding, with any separator and decimal mark, with blank rows,
/// and with a title above its header. Columns are found by their letters and digits alone, in any case.
/// </summary>
internal sealed class Table
{
    /// <summary>How many rows that are not blank may lie above the header.</summary>
    public const int MostTitleRows = 50;

    private const int Repeated = -2;

    private readonly Dictionary<string, int> columns = [];
    private readonly Dictionary<string, int> asked = [];
    private readonly int headerRow;
    private readonly UploadColumn[] meanings;

    private Table(
        IEnumerable<SheetRow> sheet, string[] required, char? separator, Func<string, UploadColumn> meaning, CancellationToken cancellation)
    {
        var rows = new List<TableRow>();
        var cells = 0L;
        var width = 0;
        foreach (var row in sheet)
        {
            cancellation.ThrowIfCancellationRequested();
            cells += row.Cells.Length;
            if (cells > FileLimits.Cells)
            {
                throw new InputException($"row {row.Number}", $"the table holds more than the limit of {FileLimits.Cells} cells.");
            }

            if (row.QuoteLeftOpen)
            {
                throw new InputException($"row {row.Number}", "a quotation mark is not closed, so the rows after it cannot be told apart.");
            }

            if (width == 0 && Missing(row, required, meaning).Length == 0)
            {
                headerRow = row.Number;
                Headings = row.Cells;
                width = Array.FindLastIndex(row.Cells, cell => cell.Length > 0) + 1;
            }
            else if (width > 0 && !row.Cells.SequenceEqual(Headings))
            {
                rows.Add(row.Cells.Skip(width).FirstOrDefault(cell => cell.Length > 0) is { } stray
                    ? throw new InputException(
                        $"row {row.Number}", $"'{stray}' lies beyond the last column. Is a separator inside a value?")
                    : new TableRow(this, row));
            }
        }

        meanings = [.. Headings.Select(NumberSpelling.AsName).Select(meaning)];
        foreach (var (index, key) in meanings.Select(column => column.Key).Index())
        {
            columns[key] = columns.ContainsKey(key) ? Repeated : index;
        }

        Rows = rows;
        Cancellation = cancellation;
        Numbers = new NumberSpelling(rows.SelectMany(row => row.Cells), separator);
    }

    public IReadOnlyList<string> Headings { get; } = [];

    public IReadOnlyList<TableRow> Rows { get; }

    public NumberSpelling Numbers { get; }

    /// <summary>Says that whoever asked for the table has gone, so that work on its rows can stop.</summary>
    public CancellationToken Cancellation { get; }

    /// <param name="required">The columns by which the header is recognised.</param>
    public static Table Read(Stream stream, params string[] required) => Read(stream, FileLimits.Bytes, required, default);

    /// <param name="meaning">Of a heading. By default it is its letters and digits.</param>
    public static Table Read(
        Stream stream, int mostBytes, string[] required, CancellationToken cancellation, Func<string, UploadColumn>? meaning = null)
    {
        meaning ??= heading => new(Key(heading));
        var bytes = SavedText.Bytes(stream, mostBytes);
        var sheets = Workbook.Is(bytes)
            ? Workbook.Sheets(bytes, Math.Min(mostBytes, FileLimits.WorkbookBytes), cancellation)
            : DelimitedText.Readings(SavedText.Decode(bytes));
        var fewestMissing = required;
        foreach (var (rows, separator) in sheets)
        {
            foreach (var row in rows.Take(MostTitleRows + 1))
            {
                var missing = Missing(row, required, meaning);
                if (missing.Length == 0)
                {
                    return new Table(rows, required, separator, meaning, cancellation);
                }

                fewestMissing = missing.Length < fewestMissing.Length ? missing : fewestMissing;
            }
        }

        throw new InputException(
            "", $"no header row has the column{(fewestMissing.Length > 1 ? "s" : "")} '{string.Join("', '", fewestMissing)}'.");
    }

    public static string Key(string heading) => string.Concat(heading.Where(char.IsLetterOrDigit)).ToUpperInvariant();

    public bool Has(string column) => IndexOf(column) >= 0;

    /// <param name="column">One that it has.</param>
    public UploadColumn ColumnOf(string column) => meanings[IndexOf(column)];

    /// <summary>−1 if there is no such column.</summary>
    public int IndexOf(string column)
    {
        if (!asked.TryGetValue(column, out var index))
        {
            asked[column] = index = columns.GetValueOrDefault(Key(column), -1);
        }

        return index == Repeated ? throw new InputException("", $"the header has the column '{column}' twice.") : index;
    }

    /// <summary>For a table in which every figure matters. Columns of notes are allowed.</summary>
    /// <param name="ownHint">Better advice for some headings.</param>
    public void RefuseOtherColumns(IEnumerable<string> known, string hint, Func<string, string?>? ownHint = null)
    {
        var keys = known.Concat(["note", "notes", "comment", "comments", "remark", "remarks"]).Select(Key).ToHashSet();
        List<InputProblem> problems = [.. Headings
            .Where((heading, index) => heading.Length > 0 && !keys.Contains(meanings[index].Key))
            .Take(10)
            .Select(heading => new InputProblem(
                $"row {headerRow}", $"unknown column '{heading[..Math.Min(heading.Length, 60)]}'. {ownHint?.Invoke(heading) ?? hint}"))];
        if (problems.Count > 0)
        {
            throw new InputException(problems);
        }
    }

    private static string[] Missing(SheetRow row, string[] required, Func<string, UploadColumn> meaning)
    {
        var keys = row.Cells.Select(cell => meaning(cell).Key).ToHashSet();
        return [.. required.Where(column => !keys.Contains(Key(column)))];
    }
}

/// <summary>A row that is not blank, with its cells trimmed.</summary>
/// <param name="Number">As a spreadsheet shows it, from 1.</param>
internal sealed record SheetRow(int Number, string[] Cells)
{
    public bool QuoteLeftOpen { get; init; }
}
