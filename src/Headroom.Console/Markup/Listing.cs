namespace Headroom.Web;

internal static class Listing
{
    public static Listing<T> Of<T>(IEnumerable<T> rows) => new([.. rows]);
}

/// <summary>A table, built column by column. A column of figures cannot be added without its unit.</summary>
internal sealed class Listing<T>(List<T> rows)
{
    public const int MostRows = 500;

    private readonly List<(string Name, string? Unit, Func<T, Html> Cell)> columns = [];

    public Listing<T> Text(string name, Func<T, string?> text) => Cell(name, row => $"{text(row)}");

    public Listing<T> Cell(string name, Func<T, Html> cell) => Add(name, null, cell);

    public Listing<T> Figure(string name, string unit, Func<T, string> figure) => Add(name, unit, row => $"{figure(row)}");

    public Listing<T> FigureCell(string name, string unit, Func<T, Html> cell) => Add(name, unit, cell);

    /// <param name="empty">What to say if there is no row.</param>
    public Html ToHtml(string name, string empty = "None.")
    {
        if (rows.Count == 0)
        {
            return Parts.Note(empty);
        }

        static Html Align(string? unit) => Html.If(unit is not null, () => $" class=\"figure\"");
        var head = Html.Each(columns, column => $"""<th scope="col"{Align(column.Unit)}>{column.Name} <small>{column.Unit}</small></th>""");
        var body = Html.Each(
            rows.Take(MostRows), row => $"<tr>{Html.Each(columns, column => $"<td{Align(column.Unit)}>{column.Cell(row)}</td>")}</tr>");
        var more = Html.If(rows.Count > MostRows, () => Parts.Note($"These are the first {MostRows} of {Figures.Number(rows.Count)}."));
        return $"{Parts.Scroller(name, $"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>")}{more}";
    }

    private Listing<T> Add(string name, string? unit, Func<T, Html> cell)
    {
        columns.Add((name, unit, cell));
        return this;
    }
}
