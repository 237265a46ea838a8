using Headroom.Market;
using Headroom.Settlement;

namespace Headroom.Formats;

/// <summary>A trading day's bill with all that it follows from, for <c>headroom verify</c>.</summary>
public sealed record ExportedDay
{
    public const string FormatName = "headroom-day/1";

    public string Format { get; init; } = FormatName;

    /// <summary>The whole day has not been billed yet, so the lines are those of each day-ahead run that starts in it, by itself.</summary>
    public bool DayAheadOnly { get; init; }

    public required DayRecord Record { get; init; }

    /// <summary>Those that stand after the latest version.</summary>
    public required IReadOnlyList<LedgerLine> Lines { get; init; }
}

/// <summary>The file of an exported day: see docs/audit.md.</summary>
public static class DayJson
{
    /// <summary>Reads JSON in any common encoding, plain or gzip.</summary>
    /// <exception cref="InputException">A field is unknown, repeated, missing, of the wrong type or out of range.</exception>
    public static ExportedDay Read(Stream stream)
    {
        var day = JsonText.Parse(SavedText.Read(stream), json =>
        {
            DayFileChecks.CheckFormat(json);
            return RecordReader.Read<ExportedDay>(json);
        });
        DayFileChecks.Check(day.Record);
        return day;
    }

    /// <summary>Reads a file, and names it in any error.</summary>
    public static ExportedDay ReadFile(string path) => SavedText.Open(path, Read);

    /// <summary>Writes one line, without defaults, and without the passes behind each result, which no bill reads.</summary>
    public static void Write(ExportedDay day, Stream stream)
    {
        var runs = day.Record.Runs.Select(run => run with { Result = run.Result with { Extended = null, EnergyRuns = null } });
        RecordWriter.Write(day with { Record = day.Record with { Runs = [.. runs] } }, stream, omitDefaults: true, indented: false);
    }
}
