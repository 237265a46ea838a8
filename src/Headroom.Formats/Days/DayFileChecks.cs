using System.Text.Json;
using Headroom.Market;
using Headroom.Settlement;

namespace Headroom.Formats;

/// <summary>An exported day is one day, of valid cases, and its times run forwards.</summary>
internal static class DayFileChecks
{
    /// <summary>Longer than any day on which the clocks change.</summary>
    private const int MostDayHours = 48;

    private const int MinutesInADay = 24 * 60;

    /// <summary>Far enough inside the calendar that no period of any run can leave it.</summary>
    private static readonly DateTimeOffset Earliest = new(2, 1, 1, 0, 0, 0, TimeSpan.Zero);
    private static readonly DateTimeOffset Latest = new(9998, 1, 1, 0, 0, 0, TimeSpan.Zero);

    /// <summary>Comes first, so that another kind of file gets one error and not one for each of its fields.</summary>
    public static void CheckFormat(JsonElement json)
    {
        var format = json.ValueKind != JsonValueKind.Object ? null : json.EnumerateObject()
            .Where(field => field.Name.Equals("format", StringComparison.OrdinalIgnoreCase))
            .Select(field => JsonText.Text(field.Value))
            .FirstOrDefault();
        if (format != ExportedDay.FormatName)
        {
            var found = format is null ? "is missing" : $"is '{format}'";
            throw new InputException("format", $"{found}, and an exported day has '{ExportedDay.FormatName}'.");
        }
    }

    public static void Check(DayRecord day)
    {
        var check = new FieldChecks([], Periods: 1, "record");
        check.Require(day.Start >= Earliest && day.End <= Latest, "start", $"{day.Start:O} is outside the calendar.");
        check.Require(
            day.End > day.Start && (day.End - day.Start).TotalHours <= MostDayHours,
            "end",
            $"{day.End:O} must be after the start, by at most {MostDayHours} hours.");
        check.Between("rules.meterMinutes", day.Rules.MeterMinutes, 1, MinutesInADay);
        check.Cost("rules.deviationPenalty", day.Rules.DeviationPenalty);
        foreach (var (index, run) in day.Runs.Index())
        {
            CheckRun(check.At($"runs[{index}]"), run);
        }

        CheckTimes(check, "meters", day.Meters.Select(each => (each.Start, each.End)));
        CheckTimes(check, "trades", day.Trades.Select(each => (each.Start, each.End)));
        CheckTimes(check, "rights", day.Rights.Select(each => (each.Start, each.End)));
        CheckTimes(check, "reserveChecks", day.ReserveChecks.Select(each => (each.Start, each.End)));
        CheckTimes(check, "priceCorrections", day.PriceCorrections.Select(each => (each.Start, each.End)));
        CheckTimes(check, "mustRunCalls", day.MustRunCalls.Select(each => (each.Start, each.End)));
        CheckTimes(check, "regulation.hours", day.Regulation?.Hours.Select(each => (each.Start, each.End)) ?? []);
        CheckTimes(check, "voltage.duties", day.Voltage?.Duties.Select(each => (each.Start, each.End)) ?? []);
        CheckTimes(check, "voltage.readings", day.Voltage?.Readings.Select(each => (each.Start, each.End)) ?? []);
        if (check.Problems.Count > 0)
        {
            throw new InputException(check.Problems);
        }
    }

    private static void CheckRun(FieldChecks check, ClearedRun run)
    {
        var problems = CaseValidation.Problems(run.Case);
        foreach (var problem in problems)
        {
            check.At("case").Refuse(problem.Field, problem.Message);
        }

        IntradayChecks.Check(check, run.Timeframe, run.Session);
        var minutes = run.Case.Periods * run.Case.PeriodMinutes;
        check.Require(
            problems.Count > 0 || (run.Start >= Earliest && (Latest - run.Start).TotalMinutes >= minutes),
            "start",
            $"{run.Start:O} takes the run outside the calendar.");
    }

    private static void CheckTimes(FieldChecks check, string list, IEnumerable<(DateTimeOffset Start, DateTimeOffset End)> times)
    {
        foreach (var (index, (start, end)) in times.Index().Where(each => each.Item.End <= each.Item.Start))
        {
            check.Refuse($"{list}[{index}].end", $"{end:O} must be after the start, {start:O}.");
        }
    }
}
