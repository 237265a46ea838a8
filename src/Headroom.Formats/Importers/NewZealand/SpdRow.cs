using System.Globalization;
using Headroom.Market;

namespace Headroom.Formats;

/// <summary>One row of a table, read by the names of its columns, which differ between versions of the export.</summary>
internal sealed class SpdRow(SpdRow.Header header, string[] cells, int line)
{
    /// <summary>Far above any real figure, and far enough below overflow for sums and products of them.</summary>
    private const double MostNumber = 1e12;

    public string Table => header.Table;

    /// <summary>The three keys that name a branch.</summary>
    public (string, string, string) BranchKey => (this["KEY1"], this["KEY2"], this["KEY3"]);

    public string Node => this["PNODENAME"];

    public string this[string column] => Optional(column) ?? throw Refuse(column, "is not one of its columns.");

    /// <summary>Null in a version that lacks the column.</summary>
    public string? Optional(string column) => header.Columns.TryGetValue(column, out var index) ? cells[index] : null;

    /// <summary>A blank is 0.</summary>
    public double Number(string column) => this[column] switch
    {
        "" => 0,
        var text when double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            && Math.Abs(value) <= MostNumber =>
            value,
        var text => throw Refuse(column, $"'{text[..Math.Min(text.Length, 40)]}' is not a number of a usable size."),
    };

    /// <summary>0 in a version that lacks the column.</summary>
    public double NumberIfAny(string column) => Optional(column) is null ? 0 : Number(column);

    public bool Flag(string column) => Number(column) != 0;

    public bool FlagIfAny(string column) => NumberIfAny(column) != 0;

    public InputException Refuse(string column, string message) => new($"{header.File}, line {line}: {Table}.{column}", message);

    /// <param name="Columns">Name → its place among a row's cells.</param>
    internal sealed record Header(string File, string Table, Dictionary<string, int> Columns, int Cells);
}
