using System.Text.Json.Nodes;
using Headroom.Clearing;
using Headroom.Formats;
using Headroom.Market;
using Headroom.Settlement;

namespace Headroom.Cli.Tests;

public sealed class VerifyDayTests : IDisposable
{
    private static readonly DateTimeOffset Start = new(2026, 6, 1, 7, 0, 0, TimeSpan.Zero);
    private static readonly string FourBus = ExpectedResult.CasePath("regional-import");

    private readonly string file = Path.GetTempFileName();

    public void Dispose() => File.Delete(file);

    [Fact]
    public async Task Verify_passes_an_exported_day_and_names_the_line_that_a_changed_meter_makes_wrong()
    {
        var day = Exported(dayAheadOnly: false);
        Assert.StartsWith("Verified: every line of the day's bill", (await VerifyAsync(day)).Succeeded());

        day["record"]!["meters"]![0]!["mwh"] = 11;
        var changed = await VerifyAsync(day);

        Assert.Equal(1, changed.ExitCode);
        Assert.Contains("SC-G1: uninstructedEnergy G1 (meter, 2026-06-01 07:00Z to 08:00Z) has a quantity of", changed.Output);
        Assert.False(JsonNode.Parse((await VerifyAsync(day, "--json")).Output)!["passed"]!.GetValue<bool>());
    }

    [Fact]
    public async Task A_day_that_has_only_its_day_ahead_posting_is_verified_as_that()
    {
        var day = Exported(dayAheadOnly: true);
        Assert.StartsWith("Verified: every line of the day-ahead posting", (await VerifyAsync(day)).Succeeded());

        day["lines"]!.AsArray().RemoveAt(0);

        Assert.Equal(1, (await VerifyAsync(day)).ExitCode);
    }

    [Fact]
    public async Task A_case_without_its_result_and_a_flag_for_a_result_are_bad_usage()
    {
        var caseAlone = await HeadroomCommand.RunAsync("verify", FourBus);
        var flagged = await VerifyAsync(Exported(dayAheadOnly: false), "--n-1");

        Assert.Equal((2, 2), (caseAlone.ExitCode, flagged.ExitCode));
        Assert.Contains("give its CASE and the RESULT", caseAlone.Error);
        Assert.Contains("--n-1: applies to a CASE", flagged.Error);
    }

    [Theory]
    [InlineData("record.end", "\"2026-05-01T00:00:00Z\"", "must be after the start")]
    [InlineData("record.rules.meterMinutes", "0", "must lie between 1 and 1440")]
    [InlineData("record.meters[0].end", "\"2026-06-01T07:00:00Z\"", "must be after the start")]
    [InlineData("record.meters[0].mwh", "\"much\"", "must be a finite number")]
    [InlineData("record.runs[0].start", "\"9999-12-31T23:30:00Z\"", "outside the calendar")]
    [InlineData("record.runs[0].case.periods", "0", "")]
    [InlineData("lines[0].amonut", "1", "unknown field")]
    [InlineData("format", "\"headroom-day/2\"", "an exported day has 'headroom-day/1'")]
    public void A_bad_field_is_refused_by_name(string field, string value, string cause)
    {
        var day = Exported(dayAheadOnly: false);
        var steps = field.Replace("]", "", StringComparison.Ordinal).Split('.', '[');
        var owner = steps[..^1].Aggregate(day, (node, step) => (int.TryParse(step, out var index) ? node[index] : node[step])!);
        owner[steps[^1]] = JsonNode.Parse(value);

        var refusal = Assert.Throws<InputException>(
            () => DayJson.Read(new MemoryStream(System.Text.Encoding.UTF8.GetBytes(day.ToJsonString()))));

        Assert.Equal(field, refusal.Problems[0].Field);
        Assert.Contains(cause, refusal.Problems[0].Message);
    }

    private static JsonNode Exported(bool dayAheadOnly)
    {
        var marketCase = InputFile.Read(FourBus).Case;
        var result = MarketClearing.Clear(marketCase);
        var record = new DayRecord
        {
            Start = Start,
            End = Start.AddDays(1),
            Rules = new() { ToleranceMw = 2 },
            Runs = [new ClearedRun(Timeframe.DayAhead, Start, marketCase, result)],
            Meters = [new MeterReading("G1", IsLoad: false, Start, Start.AddHours(1), 12)],
            Telemetry = [new TelemetrySample("G2", Start.AddMinutes(5), 80)],
        };
        var lines = dayAheadOnly ? DayAheadSettlement.Lines(marketCase, result, Start, record.Rules) : DailyBill.Lines(record);
        using var json = new MemoryStream();
        DayJson.Write(new ExportedDay { DayAheadOnly = dayAheadOnly, Record = record, Lines = lines }, json);
        return JsonNode.Parse(json.ToArray())!;
    }

    private async Task<HeadroomCommand> VerifyAsync(JsonNode day, params string[] flags)
    {
        await File.WriteAllTextAsync(file, day.ToJsonString(), TestContext.Current.CancellationToken);
        return await HeadroomCommand.RunAsync(["verify", file, .. flags]);
    }
}
