using Spectre.Console;

namespace Headroom.Cli;

/// <summary>A table for a person, on standard output. Cells are plain text, never markup.</summary>
/// <param name="headings">The first <see cref="TextColumns"/> are left-aligned; the rest hold figures.</param>
internal sealed class TextTable(string title, params IReadOnlyList<string> headings)
{
    // A terminal that wraps a whole line is easier to read than one that folds every figure in its cell.
    private static readonly Lazy<IAnsiConsole> Screen = new(() =>
    {
        var ansi = Console.IsOutputRedirected ? AnsiSupport.No : AnsiSupport.Detect;
        var screen = AnsiConsole.Create(new() { Ansi = ansi, Enrichment = new() { UseDefaultEnrichers = false } });
        screen.Profile.Width = 4000;
        return screen;
    });

    public int TextColumns { get; init; } = 1;

    /// <summary>Rows past this many are counted and not shown.</summary>
    public int MostRows { get; init; } = int.MaxValue;

    /// <summary>Where the rows that are not shown can be had.</summary>
    public string FullList { get; init; } = "--json and --out list";

    /// <summary>A figure with thousands separators, and never "-0.00".</summary>
    public static string Figure(double value, int decimals = 2) => (Math.Round(value, decimals) + 0.0).ToString($"N{decimals}", null);

    public static string Money(decimal amount) => amount.ToString("N2", null);

    public void Print(IEnumerable<IReadOnlyList<string>> rows) => Print([.. rows], row => row);

    /// <summary>Prints nothing if there are no items.</summary>
    public void Print<T>(IReadOnlyList<T> items, Func<T, IReadOnlyList<string>> row)
    {
        if (items.Count == 0)
        {
            return;
        }

        var table = new Table { Border = TableBorder.Rounded, BorderStyle = Color.Grey };
        foreach (var (index, heading) in headings.Index())
        {
            table.AddColumn(
                new TableColumn(Cell(heading, Decoration.Bold)) { Alignment = index < TextColumns ? Justify.Left : Justify.Right });
        }

        foreach (var item in items.Take(MostRows))
        {
            table.AddRow(row(item).Select(text => Cell(text, Decoration.None)));
        }

        Screen.Value.WriteLine();
        Screen.Value.Write(Cell(title, Decoration.Bold));
        Screen.Value.WriteLine();
        Screen.Value.Write(table);
        if (items.Count > MostRows)
        {
            Console.WriteLine($"… and {items.Count - MostRows:N0} more, which {FullList}.");
        }
    }

    private static Text Cell(string text, Decoration decoration) => new(Messages.Printable(text), new Style(decoration: decoration));
}
