using System.Globalization;
using System.Text;
using ExcelDataReader;
using Headroom.Market;

namespace Headroom.Formats;

/// <summary>Reads an xlsx file's cells as text. A formula gives the value that was saved with it, and is never parsed.</summary>
internal sealed class Workbook
{
    private const int MostColumns = 1000;

    /// <summary>The reader visits every cell of a sheet's rectangle, blank or not.</summary>
    private const long MostCellsVisited = 10L * FileLimits.Cells;

    private const int HalfSecondMilliseconds = 500;

    private readonly IExcelDataReader reader;
    private readonly int mostBytes;
    private long cellsVisited;
    private long cellsKept;
    private long characters;

    // The library asks for Windows-1252 as it starts, although no xlsx file uses it.
    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    private Workbook(IExcelDataReader reader, int mostBytes)
    {
        this.reader = reader;
        this.mostBytes = mostBytes;
    }

    public static bool Is(ReadOnlySpan<byte> bytes) => bytes is [0xd0, 0xcf, 0x11, 0xe0, ..]
        ? throw new InputException("", "this is an old-style .xls or an encrypted workbook. Save it as .xlsx or CSV, without a password.")
        : bytes.StartsWith("PK\u0003\u0004"u8);

    /// <summary>The sheets that are not hidden.</summary>
    public static IEnumerable<(IEnumerable<SheetRow> Rows, char? Separator)> Sheets(
        ArraySegment<byte> bytes, int limit = FileLimits.WorkbookBytes, CancellationToken cancellation = default)
    {
        try
        {
            using var values = WorkbookValues.Extract(bytes, limit, cancellation);
            using var reader = ExcelReaderFactory.CreateOpenXmlReader(values);
            var workbook = new Workbook(reader, limit);
            var sheets = new List<(IEnumerable<SheetRow>, char?)>();
            do
            {
                if (reader.VisibleState == "visible")
                {
                    sheets.Add((workbook.ReadSheet(cancellation), null));
                }
            }
            while (reader.NextResult());

            return sheets;
        }
        catch (Exception error) when (error is not (InputException or OperationCanceledException or OutOfMemoryException))
        {
            // The library reports a damaged file with many unrelated exception types.
            throw new InputException("", "this is not an xlsx workbook, or it is damaged.");
        }
    }

    private static string Text(object? value) => value switch
    {
        bool flag => flag ? "TRUE" : "FALSE",

        // A time of day with no date falls on the eve of the spreadsheet's calendar.
        DateTime time =>
            time.AddMilliseconds(HalfSecondMilliseconds).ToString(time.Year < 1900 ? "H:mm:ss" : "s", CultureInfo.InvariantCulture),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture)?.Trim() ?? "",
    };

    private static InputException TooManyCells(string field) =>
        new(field, $"the workbook is past the limit of {MostColumns} columns or {FileLimits.Cells} cells.");

    private List<SheetRow> ReadSheet(CancellationToken cancellation)
    {
        var rows = new List<SheetRow>();
        if (reader.FieldCount == 0)
        {
            return rows;
        }

        if (reader.FieldCount > WorkbookValues.SheetColumns || (long)reader.FieldCount * reader.RowCount > MostCellsVisited)
        {
            throw TooManyCells($"sheet '{reader.Name}'");
        }

        for (var number = 1; reader.Read(); number++)
        {
            cancellation.ThrowIfCancellationRequested();
            var cells = ReadRow(number);
            if (cells.Any(cell => cell.Length > 0))
            {
                rows.Add(new SheetRow(number, cells));
            }
        }

        return rows;
    }

    private string[] ReadRow(int number)
    {
        var width = reader.FieldCount;
        while (width > 0 && reader.IsDBNull(width - 1))
        {
            width--;
        }

        cellsVisited += reader.FieldCount;
        cellsKept += width;
        if (width > MostColumns || cellsKept > FileLimits.Cells || cellsVisited > MostCellsVisited)
        {
            throw TooManyCells($"row {number}");
        }

        var cells = new string[width];
        for (var column = 0; column < width; column++)
        {
            var value = reader.GetValue(column);
            cells[column] = Text(value);

            // A shared string is stored once, and can stand in any number of cells.
            characters += (value as string)?.Length ?? 0;
        }

        return characters <= mostBytes
            ? cells
            : throw new InputException($"row {number}", $"the workbook's text is longer than the limit of {mostBytes >> 20} MiB.");
    }
}
