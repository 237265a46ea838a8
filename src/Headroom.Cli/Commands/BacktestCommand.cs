using System.CommandLine;
using System.Reflection;
using System.Text;
using System.Text.Json.Nodes;
using Headroom.Formats;
using Headroom.Market;
using Headroom.Operations;
using Headroom.Simulation;

namespace Headroom.Cli;

internal sealed class BacktestCommand
{
    private readonly Option<string?> scenarios =
        new("--scenarios") { Description = "Also plays each scenario of this file, and compares them.", HelpName = "file" };

    private readonly Option<string?> data =
        new("--data") { Description = "Keeps each day here. Run again on it, the backtest resumes.", HelpName = "dir" };

    private readonly Option<TableFormat?> format = Flag.Choice<TableFormat>("--format", "Of the tables that --out writes (default: both).");

    private readonly Option<string?> report =
        new("--report") { Description = "Writes charts and the comparison as one HTML file.", HelpName = "file" };

    private readonly ScenarioFlags flags;
    private readonly OutputFlags output;

    private BacktestCommand(Command command)
    {
        flags = new ScenarioFlags(command);
        output = new OutputFlags(command, "Writes every interval as tidy tables, in Parquet and CSV.");
        command.Add(scenarios);
        command.Add(data);
        command.Add(format);
        command.Add(report);
    }

    public static Command Create()
    {
        var command = new Command("backtest", "Plays days of INPUT, or of an example market, in memory, and compares scenarios.");
        command.SetAction(new BacktestCommand(command).RunAsync);
        return command;
    }

    private static void Print(Comparison comparison)
    {
        foreach (var (title, rows) in comparison.Tables)
        {
            new TextTable(title, ["", .. comparison.Headings]).Print(rows);
        }

        if (comparison.Outcomes is [var only])
        {
            ResultTables.Statements(only.Result.Statements, only.Result.Accounts);
        }

        foreach (var caveat in comparison.Caveats)
        {
            Console.WriteLine(Messages.Printable(caveat));
        }
    }

    /// <summary>The base's result, as <c>simulate</c> prints it. Only a comparison adds to it.</summary>
    private static void PrintJson(MarketResult result, Comparison? comparison)
    {
        using var stream = Console.OpenStandardOutput();
        if (comparison is null)
        {
            ResultJson.Write(result, stream);
            return;
        }

        var json = JsonNode.Parse(ResultJson.Write(result))!;
        json["scenarios"] = new JsonArray([.. comparison.Figures.Select(figures => JsonNode.Parse(RecordWriter.Write(figures)))]);
        stream.Write(Encoding.UTF8.GetBytes($"{json}\n"));
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken stop)
    {
        var path = parsed.GetValue(scenarios);
        var file = path is null ? new() : ScenarioFile.Read(path);
        var (unchanged, days, warnings) = flags.Read(parsed);
        Scenario Under(string rulebook) => flags.Under(
            parsed, unchanged, RulebookJson.Find(Rulebooks.ShippedIds.Contains(rulebook) ? rulebook : Beside(path!, rulebook)));
        var played = file.Apply(unchanged, Under);
        output.Prepare(parsed);
        Flag.RequireFilePlace(parsed, report, flags.InputPath(parsed));
        Flag.RequireFilePlace(parsed, report, path);

        var kept = parsed.GetValue(data);
        using var folder = BacktestFolder.Open(kept, kept is null ? "" : Digest(played, days, file, flags.InputPath(parsed)));
        using var bar = new DayProgress(unchanged.Rulebook);
        var backtest = new Backtest(played, days, folder, withTables: output.Folder(parsed) is not null) { Progress = bar.Report };
        var outcomes = await backtest.PlayAsync(stop);
        bar.Dispose();

        var (_, firstCase, result, _) = outcomes[0];
        Messages.Warnings(outcomes.SelectMany(one => one.Result.Warnings.Select(text => path is null ? text : $"{one.Id}: {text}")));
        var comparison = new Comparison(outcomes);
        if (output.Json(parsed))
        {
            PrintJson(result with { Warnings = [.. warnings, .. result.Warnings] }, path is null ? null : comparison);
        }
        else
        {
            Print(comparison);
        }

        if (parsed.GetValue(report) is { } page)
        {
            UserFile.Write(page, Encoding.UTF8.GetBytes(BacktestReport.Write(comparison)));
        }

        if (output.Folder(parsed) is { } destination)
        {
            await backtest.WriteTablesAsync(destination, parsed.GetValue(format) ?? default, stop);
            output.WriteOasis(parsed, firstCase, result, unchanged.FirstDay);
        }

        return ExitCode.Done;
    }

    private static string Beside(string file, string name) => Path.Combine(Path.GetDirectoryName(file) ?? "", name);

    /// <summary>Tells this backtest from any other that a kept folder might hold.</summary>
    private static string Digest(IEnumerable<NamedScenario> played, int days, ScenarioFile file, string? input) =>
        StoredJson.Fingerprint(new
        {
            Build = typeof(InMemoryMarket).GetTypeInfo().Module.ModuleVersionId,
            Played = played.Select(one => one.Scenario.Digest(days)).ToList(),
            File = RecordWriter.Write(file),
            Input = input is null ? null : UserFile.Digest(input),
        });
}
