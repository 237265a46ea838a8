using Headroom.Market;

namespace Headroom.Formats;

/// <summary>A row under a table's header. Each error names the row, the column and the value.</summary>
internal sealed class TableRow(Table table, SheetRow row)
{
    public int Line => row.Number;

    public string[] Cells => row.Cells;

    /// <summary>Null for a blank cell, or a column that the table lacks.</summary>
    public string? OptionalText(string column) =>
        table.IndexOf(column) is >= 0 and var index && index < Cells.Length && Cells[index].Length > 0 ? Cells[index] : null;

    public string Text(string column) => OptionalText(column) ?? throw Missing(column);

    public string Id(string column) => NumberSpelling.AsName(Text(column));

    public bool? OptionalFlag(string column) => OptionalText(column)?.ToUpperInvariant() switch
    {
        null => null,
        "TRUE" or "YES" or "Y" or "ON" or "1" => true,
        "FALSE" or "NO" or "N" or "OFF" or "0" => false,
        _ => throw Refuse(column, $"'{Text(column)}' must be true or false."),
    };

    /// <summary>Whether a cell is the number that a message spells so.</summary>
    public bool Holds(string column, string figure) =>
        TryParse(column, out var value, out _) && FormattableString.Invariant($"{value}") == figure;

    /// <summary>Null for NA too.</summary>
    public double? OptionalNumber(string column) =>
        OptionalText(column) is not { } text || IsNotAvailable(text) ? null
        : TryParse(column, out var value, out var fault) ? value
        : throw Refuse(column, $"'{text[..Math.Min(text.Length, 60)]}' {fault}");

    public double Number(string column) => OptionalNumber(column) ?? throw Missing(column);

    public int Whole(string column) =>
        Number(column) is var value && value == (int)value ? (int)value : throw Refuse(column, $"{value} must be a whole number.");

    public InputException Refuse(string column, string message) => new($"row {Line}, {column}", message);

    private static bool IsNotAvailable(string text) => text.Length <= 4 && text.ToUpperInvariant() is "NA" or "N/A" or "#N/A";

    private bool TryParse(string column, out double value, out string? fault)
    {
        var text = Text(column);
        var meaning = table.ColumnOf(column);
        var isRead = table.Numbers.TryParse(meaning.IsMoney ? NumberSpelling.WithoutCurrency(text) : text, out value, out fault);
        value /= meaning.PerMega;
        return isRead;
    }

    private InputException Missing(string column) => table.Has(column)
        ? Refuse(column, $"is {OptionalText(column) ?? "blank"}, but needs a value.")
        : new InputException("", $"the header has no column '{column}'.");
}
