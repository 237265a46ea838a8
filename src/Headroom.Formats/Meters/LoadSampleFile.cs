using System.Collections;
using System.IO.Compression;
using System.Text;
using Headroom.Market;

namespace Headroom.Formats;

/// <summary>
/// A file of fast meter data, read from the disk afresh each time that it is enumerated, so that its size does not matter. It has a
/// <c>time</c> column, and either <c>customer</c> and <c>mw</c> or a column for each customer.
/// </summary>
/// <param name="timeZone">Of times that have no offset. Null is UTC.</param>
public sealed class LoadSampleFile(string path, string? timeZone = null) : IEnumerable<LoadSample>
{
    /// <summary>The start of the file, from which its encoding, separator, header and decimal mark are found.</summary>
    private const int HeadBytes = 1 << 20;

    private const int MostCustomers = 100_000;

    private MeterClock clock = new(timeZone);
    private string[] notes = [];

    /// <summary>What a reading of the whole file met that its user should know of.</summary>
    public IEnumerable<string> Warnings =>
        clock.ClockChanges.Select(day => $"the clocks changed on {day:O}; hours are counted in UTC.").Concat(notes);

    /// <summary>Runs something that reads the file, and puts the file's path in front of every problem.</summary>
    public T Naming<T>(Func<T> read) => SavedText.Naming(path, () =>
    {
        try
        {
            return read();
        }
        catch (InvalidDataException)
        {
            throw new InputException("", "the gzip data is damaged.");
        }
    });

    public IEnumerator<LoadSample> GetEnumerator()
    {
        var (header, titles, head, rows, numbers) = Open();
        var columns = new SampleColumns(header);
        var (time, customer, width) = (columns.Time, columns.Customer, header.Cells.Length);
        var figures = columns.Figures.Select(figure => figure.Column).ToList();
        columns.Doubt(titles, head);
        clock = columns.IsUtc ? new("UTC") : clock;
        clock.Learn(head.SelectMany(row => new[] { row.Cells.ElementAtOrDefault(time), row.Cells.ElementAtOrDefault(columns.Date) }));

        // A column that starts with words and no figures holds remarks. A figure further down is still read.
        var remarks =
            figures.Where(i => customer < 0 && !head.Any(row => i < row.Cells.Length && numbers.TryParse(row.Cells[i], out _, out _)))
            .ToHashSet();
        var latest = new Dictionary<string, DateTimeOffset?>();
        var isRead = new bool[width];
        foreach (var (number, cells) in rows.Where(row => row.Number > header.Number && !row.Cells.SequenceEqual(header.Cells)))
        {
            string Field(int column) => $"row {number}, {header.Cells[column]}";
            string Cell(int column) => column >= 0 && column < cells.Length ? cells[column] : "";
            var name = customer < 0 ? "" : Cell(customer);
            if (cells.Skip(width).Any(cell => cell.Length > 0) || (customer >= 0 && name.Length == 0) || latest.Count > MostCustomers)
            {
                throw new InputException($"row {number}", latest.Count > MostCustomers
                    ? $"the file is past the limit of {MostCustomers} customers."
                    : "names no customer, or has more cells than the header. Is a separator inside a value?");
            }

            var at = (latest[name] = clock.Read(Cell(time), Cell(columns.Date), latest.GetValueOrDefault(name), () => Field(time))).Value;
            foreach (var (column, perMw) in columns.Figures)
            {
                if (Cell(column) is var text && !IsGap(text)
                    && (isRead[column] || !remarks.Contains(column) || numbers.TryParse(text, out _, out _)))
                {
                    isRead[column] = true;
                    yield return numbers.TryParse(text, out var value, out var fault) && Math.Abs(value / perMw) <= CaseLimits.Mw
                        ? new LoadSample(customer < 0 ? header.Cells[column] : name, at, value / perMw)
                        : throw new InputException(
                            Field(column), $"'{text[..Math.Min(text.Length, 60)]}' {fault ?? "is too large for MW."}");
                }
            }
        }

        var unread = figures.Where(column => !isRead[column]).Select(column => header.Cells[column]);
        notes = [.. columns.Warnings, .. unread.Select(column => $"the column '{column}' has no figures, and is left out.")];
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private static bool IsGap(string text) =>
        text.Length == 0 || (text[0] is 'N' or 'n' or '#' && text.ToUpperInvariant() is "NA" or "N/A" or "#N/A" or "NAN");

    private (SheetRow Header, List<SheetRow> Titles, List<SheetRow> Head, IEnumerable<SheetRow> Rows, NumberSpelling Numbers) Open()
    {
        var buffer = new byte[HeadBytes];
        ArraySegment<byte> head;
        using (var stream = Unpacked())
        {
            head = new(buffer, 0, stream.ReadAtLeast(buffer, HeadBytes, throwOnEndOfStream: false));
        }

        // A head that ends inside a character would be taken for another encoding. An even length keeps UTF-16 whole.
        var isWhole = head.Count < HeadBytes;
        head = isWhole ? head : head[..(Math.Max(0, head.AsSpan().LastIndexOfAny((byte)'\n', (byte)'\r')) & ~1)];
        head = isWhole ? head : head[..(head.AsSpan().LastIndexOfAnyInRange((byte)0, (byte)127) + 1)];
        var isWorkbook = Workbook.Is(head);
        foreach (var (rows, separator) in isWorkbook ? WorkbookSheets() : DelimitedText.Readings(SavedText.Decode(head)))
        {
            var header = SampleColumns.HeaderAmong([.. rows.Take(Table.MostTitleRows + 1)]);
            if (header is not null)
            {
                var all = isWorkbook || isWhole ? rows : Streamed(SavedText.Detect(head).Encoding ?? Encoding.UTF8, separator!.Value);
                var first = rows.Where(row => row.Number > header.Number).ToList();
                var titles = rows.TakeWhile(row => row.Number < header.Number).ToList();
                return (header, titles, first, all, new NumberSpelling(first.SelectMany(row => row.Cells), separator));
            }
        }

        throw new InputException("", "no header row has the column 'time'.");
    }

    private IEnumerable<(IEnumerable<SheetRow> Rows, char? Separator)> WorkbookSheets()
    {
        using var stream = File.OpenRead(path);
        return Workbook.Sheets(SavedText.Bytes(stream));
    }

    private IEnumerable<SheetRow> Streamed(Encoding encoding, char separator) =>
        DelimitedText.Rows(() => new StreamReader(Unpacked(), encoding, detectEncodingFromByteOrderMarks: true, 1 << 16), separator);

    private Stream Unpacked()
    {
        var file = Directory.Exists(path) ? throw new InputException("", "is a folder, not a file.") : File.OpenRead(path);
        if (!file.CanSeek)
        {
            file.Dispose();
            throw new InputException("", "is a pipe, but meter data is read twice. Save it as a file.");
        }

        var isGzip = file.ReadByte() == 0x1f && file.ReadByte() == 0x8b;
        file.Position = 0;
        return isGzip ? new GZipStream(file, CompressionMode.Decompress) : file;
    }
}
