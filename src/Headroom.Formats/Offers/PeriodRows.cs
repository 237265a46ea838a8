using Headroom.Market;

namespace Headroom.Formats;

/// <summary>
/// The rows of one resource or load. One without a period holds throughout, and a period's own row replaces the cells that it fills.
/// </summary>
internal sealed class PeriodRows
{
    public const string Period = "period";

    private readonly SortedDictionary<int, TableRow> byPeriod = [];
    private readonly TableRow? throughout;

    public PeriodRows(IGrouping<string, TableRow> rows, int periods)
    {
        Id = rows.Key;
        First = rows.First();
        Periods = periods;
        foreach (var row in rows)
        {
            var period = row.OptionalText(Period) is null ? (int?)null : row.Whole(Period);
            if (period < 1 || period > periods)
            {
                throw row.Refuse(Period, $"{period} must be blank, or from 1 to {periods}, the last period of this run.");
            }

            if ((period is null ? throughout : byPeriod.GetValueOrDefault(period.Value - 1)) is { } earlier)
            {
                throw row.Refuse(
                    Period, $"'{Id}' already has {(period is null ? "a row for all periods" : $"period {period}")} in row {earlier.Line}.");
            }

            if (period is null)
            {
                throughout = row;
            }
            else
            {
                byPeriod[period.Value - 1] = row;
            }
        }

        if (throughout is null && byPeriod.Count < periods)
        {
            var missing = Enumerable.Range(0, periods).First(t => !byPeriod.ContainsKey(t)) + 1;
            throw First.Refuse(
                Period, $"'{Id}' has no row for period {missing}. List each of the {periods}, or add a row with a blank period.");
        }
    }

    public string Id { get; }

    public int Periods { get; }

    public TableRow First { get; }

    /// <summary>Advice on a heading that tells the time. Null for any other.</summary>
    public static string? Hint(string heading) =>
        Table.Key(heading) is "HE" or "HOUR" or "HOURENDING" or "HOURBEGINNING" or "TIME" or "DATE"
            ? $"Rows go by a column '{Period}', counted from 1 at the start of the run. "
                + "That is the hour ending in an hourly run from midnight, but not on a day when the clocks change."
            : null;

    /// <summary>Reads each id's rows, and reports the first fault of every id that has one.</summary>
    public static List<T> Read<T>(Table table, string idColumn, int periods, Func<PeriodRows, T> read)
    {
        var items = new List<T>();
        var problems = new List<InputProblem>();
        foreach (var rows in table.Rows.GroupBy(row => row.Text(idColumn)).TakeWhile(_ => problems.Count < FileLimits.Problems))
        {
            table.Cancellation.ThrowIfCancellationRequested();
            try
            {
                items.Add(read(new PeriodRows(rows, periods)));
            }
            catch (InputException error)
            {
                problems.AddRange(error.Problems);
            }
        }

        return problems.Count > 0 ? throw new InputException(problems)
            : items.Count == 0 ? throw new InputException("", "there is no row under the header.")
            : items;
    }

    /// <summary>The rows that fill a column.</summary>
    public IEnumerable<TableRow> Filling(string column) =>
        byPeriod.Values.Prepend(throughout).OfType<TableRow>().Where(row => row.OptionalText(column) is not null);

    /// <summary>The row whose cell holds in a period or, if that is blank, the row where it belongs.</summary>
    public TableRow At(string column, int t) =>
        byPeriod.GetValueOrDefault(t) is { } own && (own.OptionalText(column) is not null || throughout?.OptionalText(column) is null)
            ? own
            : throughout ?? First;

    /// <summary>Null for a blank cell. NA is refused, since it could mean "none" as well as "as in the other periods".</summary>
    public double? Number(string column, int t) => At(column, t) is var row && row.OptionalText(column) is null ? null : row.Number(column);

    public Series Each(Func<int, double> figure) => byPeriod.Count == 0 ? figure(0) : Series.From(Periods, figure);

    /// <summary>The one value of a column that cannot vary by period, which some row fills.</summary>
    public T Constant<T>(string column, Func<TableRow, T> read)
    {
        var first = Filling(column).First();
        return Filling(column).FirstOrDefault(row => !Equals(read(row), read(first))) is { } other
            ? throw other.Refuse(
                column, $"'{other.Text(column)}' differs from row {first.Line}, but it cannot change from period to period.")
            : read(first);
    }
}
