using Headroom.Market;

namespace Headroom.Formats;

/// <summary>
/// An upload of meter readings: CSV or xlsx with the columns <c>resource</c> or <c>load</c>, <c>start</c>, <c>end</c> and <c>mwh</c>.
/// </summary>
internal static class MeterTable
{
    private const string Start = "start", End = "end", Mwh = "mwh", Date = "date";

    public static IReadOnlyList<(int Row, MeterReading Reading)> Read(Stream stream, string timeZone) => Read(stream, timeZone, default);

    /// <param name="timeZone">Of times that have no offset.</param>
    /// <exception cref="InputException">With the number of each bad row.</exception>
    public static IReadOnlyList<(int Row, MeterReading Reading)> Read(Stream stream, string timeZone, CancellationToken cancellation)
    {
        var table = Table.Read(stream, FileLimits.UploadBytes, [Start, End, Mwh], cancellation, Column);
        var clock = new MeterClock(timeZone);
        clock.Learn(table.Rows.SelectMany(row => new[] { DateOf(row, Start), row.OptionalText(Start), row.OptionalText(End) }));
        var ends = new Dictionary<(string, bool), DateTimeOffset?>();
        var readings = new List<(int, MeterReading)>();
        var problems = new List<InputProblem>();
        foreach (var row in table.Rows.TakeWhile(_ => problems.Count < FileLimits.Problems))
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                var resource = row.OptionalText("resource");
                var load = row.OptionalText("load");
                var meter = (resource is null) != (load is null)
                    ? (Subject: resource ?? load!, IsLoad: load is not null)
                    : throw row.Refuse("resource", "exactly one of 'resource' and 'load' must be given.");
                var (start, end) = Interval(row, clock, ends.GetValueOrDefault(meter));
                var mwh = Energy(table, row);
                readings.Add((
                    row.Line, new MeterReading(meter.Subject, meter.IsLoad, start.ToUniversalTime(), end.ToUniversalTime(), mwh)));
                ends[meter] = end;
            }
            catch (InputException error)
            {
                problems.AddRange(error.Problems);
            }
        }

        return problems.Count == 0 ? readings : throw new InputException(problems);
    }

    private static UploadColumn Column(string heading) => UploadColumn.Of(heading) switch
    {
        { Key: "STARTTIME" or "INTERVALSTART" } => new(Table.Key(Start)),
        { Key: "ENDTIME" or "INTERVALEND" } => new(Table.Key(End)),
        { Key: "ENERGYMWH" } energy => energy with { Key = Table.Key(Mwh) },
        var other => other,
    };

    private static string DateOf(TableRow row, string column) => row.OptionalText($"{column} date") ?? row.OptionalText(Date) ?? "";

    /// <summary>In the hour that comes twice, a reading starts where the one before it ended, and ends after it starts.</summary>
    private static (DateTimeOffset Start, DateTimeOffset End) Interval(TableRow row, MeterClock clock, DateTimeOffset? lastEnd)
    {
        DateTimeOffset Time(string column, string text, DateTimeOffset? near) =>
            clock.Read(text, DateOf(row, column), near, () => $"row {row.Line}, {column}");

        // Beside one date for the whole row, an end at midnight is that day's last moment.
        var endsDay = row.OptionalText("end date") is null && row.Text(End) is "0:00" or "00:00" or "0:00:00" or "00:00:00" or "12:00 AM";
        var endText = endsDay ? "24:00" : row.Text(End);
        var start = Time(Start, row.Text(Start), lastEnd);
        var end = Time(End, endText, start);
        return (start, end > start ? end : Time(End, endText, start.AddHours(1)));
    }

    /// <summary>A column of units is not obeyed, but neither may it contradict the heading.</summary>
    private static double Energy(Table table, TableRow row)
    {
        var stated = row.OptionalText("unit") ?? row.OptionalText("units") ?? row.OptionalText("uom") ?? "";
        return PowerUnit.In(stated) is { } unit && unit.Text == stated && (!unit.IsEnergy || unit.PerMega != table.ColumnOf(Mwh).PerMega)
            ? throw row.Refuse(Mwh, $"the row's unit, {stated}, is not that of the heading '{table.Headings[table.IndexOf(Mwh)]}'.")
            : row.Number(Mwh);
    }
}
