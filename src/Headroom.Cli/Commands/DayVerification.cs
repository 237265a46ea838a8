using Headroom.Audit;
using Headroom.Formats;
using Headroom.Market;

namespace Headroom.Cli;

/// <summary>What <c>verify</c> does with an exported day.</summary>
internal static class DayVerification
{
    public static ExportedDay Read(string path)
    {
        try
        {
            return DayJson.ReadFile(path);
        }
        catch (InputException error) when (error.Problems is [{ Field: var field }] && field.EndsWith("format", StringComparison.Ordinal))
        {
            const string Usage = "With one file, verify takes an exported day. To verify a result, give its CASE and the RESULT.";
            throw new InputException([.. error.Problems, new InputProblem("", Usage)]);
        }
    }

    public static IReadOnlyList<Finding> Check(ExportedDay day)
    {
        var record = day.Record;
        var runs = record.Runs.Where(run => run.Timeframe == Timeframe.DayAhead && run.Start >= record.Start && run.Start < record.End)
            .OrderBy(run => run.Start)
            .ToList();
        if (!day.DayAheadOnly || runs.Count == 0)
        {
            return BillAudit.Check(day.DayAheadOnly ? record with { Runs = [], Meters = [] } : record, day.Lines);
        }

        var linesOf = day.Lines.ToLookup(line => Math.Max(0, runs.FindLastIndex(run => run.Start <= line.Start)));
        return [.. runs.SelectMany((run, index) => BillAudit.CheckDayAhead(run.Case, run.Result, run.Start, linesOf[index], record.Rules))];
    }

    public static string Summary(ExportedDay day)
    {
        var lines = day.Lines.Where(line => line.Stage != SettlementStage.Month).ToList();
        var coordinators = lines.Select(line => line.Party).Where(party => !party.IsAccount).Distinct().Count();
        var monthly = day.Lines.Count - lines.Count;
        return $"Verified: every line of the {(day.DayAheadOnly ? "day-ahead posting" : "day's bill")} follows from its record, and the "
            + $"books sum to 0 (lines: {lines.Count}, coordinators: {coordinators}, runs: {day.Record.Runs.Count}, "
            + $"meter readings: {day.Record.Meters.Count})."
            + (monthly > 0 ? $" The month's contracts were not checked (lines: {monthly})." : "");
    }
}
