using Headroom.Market;

namespace Headroom.Formats;

/// <summary>Bids for transmission rights, or rights already held, from a CSV file or a workbook. docs/rights.md has the columns.</summary>
internal sealed class RightsTable<T>
{
    private readonly Dictionary<string, TableRow> rows = [];
    private readonly List<T> items = [];

    /// <exception cref="InputException">Each problem names its row and column.</exception>
    public RightsTable(Table table, Func<TableRow, T> read)
    {
        var problems = new List<InputProblem>();
        foreach (var row in table.Rows.TakeWhile(_ => problems.Count < FileLimits.Problems))
        {
            try
            {
                var id = row.Id("id");
                items.Add(rows.TryAdd(id, row) ? read(row) : throw row.Refuse("id", $"'{id}' is already used in row {rows[id].Line}."));
            }
            catch (InputException error)
            {
                problems.AddRange(error.Problems);
            }
        }

        if (problems.Count > 0)
        {
            throw new InputException(problems);
        }
    }

    /// <summary>In the order of their rows. Their rules are not yet checked.</summary>
    public IReadOnlyList<T> Items => items;

    /// <summary>A problem with <c>LIST[ID].FIELD</c> as a row and a column, or null if it is with something else.</summary>
    public InputProblem? Locate(InputProblem problem, string list)
    {
        var end = problem.Field.LastIndexOf("].", StringComparison.Ordinal);
        return end > list.Length && problem.Field.StartsWith($"{list}[", StringComparison.Ordinal)
            && rows.TryGetValue(problem.Field[(list.Length + 1)..end], out var row)
                ? problem with { Field = $"row {row.Line}, {problem.Field[(end + 2)..]}" }
                : null;
    }
}

internal static class RightsTable
{
    private const string Sells = "sells";

    private static readonly string[] HeldColumns = ["id", "coordinator", "source", "sink", "mw"];

    public static RightsTable<RightBid> ReadBids(Stream stream) => new(
        Read(stream, [.. HeldColumns, "price"], [Sells]),
        row => new RightBid(row.Id("id"), row.Id("coordinator"), row.Id("source"), row.Id("sink"), row.Number("mw"), row.Number("price"))
        {
            Sells = row.OptionalText(Sells) is null ? null : row.Id(Sells),
        });

    public static RightsTable<HeldRight> ReadHeld(Stream stream) => new(
        Read(stream, HeldColumns, []),
        row => new HeldRight(row.Id("id"), row.Id("coordinator"), row.Id("source"), row.Id("sink"), row.Number("mw")));

    /// <summary>A column that is passed over, such as one of hours or of sides, would change what the rows mean.</summary>
    private static Table Read(Stream stream, string[] required, string[] optional)
    {
        var table = Table.Read(stream, required);
        table.RefuseOtherColumns([.. required, .. optional], $"The columns are {string.Join(", ", [.. required, .. optional])}.");
        return table;
    }
}
