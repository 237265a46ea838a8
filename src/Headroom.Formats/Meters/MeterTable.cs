using Headroom.Market;

namespace Headroom.Formats;

/// <summary>
/// An upload of meter readings: CSV or xlsx with the columns <c>resource</c> or <c>load</c>, <c>start</c>, <c>end</c> and <c>mwh</c>.
/// </summary>
internal static class MeterTable
{
    public static IReadOnlyList<(int Row, MeterReading Reading)> Read(Stream stream, string timeZone) => Read(stream, timeZone, default);

    /// <param name="timeZone">Of times that have no offset.</param>
    /// <exception cref="InputException">With the number of each bad row.</exception>
    public static IReadOnlyList<(int Row, MeterReading Reading)> Read(Stream stream, string timeZone, CancellationToken cancellation)
    {
        var table = Table.Read(stream, FileLimits.UploadBytes, ["start", "end", "mwh"], cancellation);
        var clock = new MeterClock(timeZone);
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

                // In the hour that comes twice, a reading starts where the one before it ended, and ends after it starts.
                var start = clock.Read(row.Text("start"), ends.GetValueOrDefault(meter), () => $"row {row.Line}, start");
                var end = clock.Read(row.Text("end"), start, () => $"row {row.Line}, end");
                end = end > start ? end : clock.Read(row.Text("end"), start.AddHours(1), () => $"row {row.Line}, end");
                readings.Add((
                    row.Line,
                    new MeterReading(meter.Subject, meter.IsLoad, start.ToUniversalTime(), end.ToUniversalTime(), row.Number("mwh"))));
                ends[meter] = end;
            }
            catch (InputException error)
            {
                problems.AddRange(error.Problems);
            }
        }

        return problems.Count == 0 ? readings : throw new InputException(problems);
    }
}
