using System.Globalization;
using Headroom.Formats;
using static Headroom.Simulation.TableColumn;

namespace Headroom.Simulation;

public enum TableFormat
{
    Both,
    Parquet,
    Csv,
}

/// <summary>A tidy table: one fact to a row, after the columns <c>scenario</c> and <c>day</c>.</summary>
/// <param name="rows">A day's rows, without those two columns.</param>
internal sealed class BacktestTable(string name, TableColumn[] columns, Func<ClearedDay, DaySummary, IEnumerable<object?[]>> rows)
{
    public string Name => name;

    public IReadOnlyList<TableColumn> Columns { get; } = [Text("scenario"), Date("day"), .. columns];

    /// <summary>One with rows for each binding interval of every market, which its first columns name.</summary>
    public static BacktestTable OfIntervals(
        string name, TableColumn[] columns, Func<ClearedDay, ClearedInterval, IEnumerable<object?[]>> rows) => new(
        name,
        [Text("run"), Text("timeframe"), Instant("start"), Number("minutes"), .. columns],
        (day, _) => day.Intervals.SelectMany(interval =>
        {
            var run = interval.Run;
            object?[] when = [run.Id, EnumNames.Of(run.Timeframe), interval.Start.UtcDateTime, run.PeriodMinutes];
            return rows(day, interval).Select(object?[] (row) => [.. when, .. row]);
        }));

    public IEnumerable<object?[]> Rows(ClearedDay day, DaySummary summary) => rows(day, summary);

    public void WriteCsv(string file, IEnumerable<object?[]> allRows) =>
        CsvFile.Write(file, Columns.Select(column => column.Name), allRows.Select(row => Array.ConvertAll(row, Typed)));

    /// <summary>Readers guess a column's type from its first rows, so a whole number still gets its decimal point.</summary>
    private static object? Typed(object? cell) => cell switch
    {
        double number => (decimal)Math.Round(number, 9) + 0.0m,
        DateOnly day => day.ToString("O", CultureInfo.InvariantCulture),
        DateTime instant => instant.ToString("s", CultureInfo.InvariantCulture) + "Z",
        _ => cell,
    };
}
