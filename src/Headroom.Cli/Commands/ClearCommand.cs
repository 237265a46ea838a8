using System.CommandLine;
using Headroom.Audit;
using Headroom.Clearing;
using Headroom.Market;
using Headroom.Settlement;
using Headroom.Web;

namespace Headroom.Cli;

internal static class ClearCommand
{
    public static Command Create()
    {
        var command = new Command("clear", "Clears, settles and audits INPUT in this process.");
        var input = new InputFlags(command);
        var clearing = new ClearingFlags(command);
        var rulebook = new RulebookFlag(command);
        var output = new OutputFlags(command);
        var report = new Option<string?>("--report")
        {
            Description = "Also writes the console's pictures of it as one HTML file.",
            HelpName = "file",
        };
        command.Add(report);
        command.SetAction((parsed, stop) =>
        {
            var (read, warnings) = input.Read(parsed);
            output.Prepare(parsed);
            Flag.RequireFilePlace(parsed, report, input.Path(parsed));
            var market = clearing.Apply(parsed, rulebook.Apply(parsed, read));
            var result = DayAheadSettlement.Settle(market, MarketClearing.Clear(market, clearing.Options(parsed), stop));
            Messages.Warnings(result.Warnings);
            var findings = ResultAudit.Check(market, result);

            // A result that fails its audit is still printed: it is the evidence.
            result = result with { Warnings = [.. warnings, .. result.Warnings] };
            output.Write(parsed, market, result, input.Day(parsed));
            if (parsed.GetValue(report) is { } path)
            {
                WriteReport(path, market, result, findings);
            }

            Messages.Errors(findings.Select(finding => $"the result failed its audit. {finding}"));
            return Task.FromResult(findings.Count == 0 ? ExitCode.Done : ExitCode.Failed);
        });
        return command;
    }

    // Kept apart, so that a clearing without a report never loads the server's assembly.
    private static void WriteReport(string path, MarketCase market, MarketResult result, IReadOnlyList<Finding> findings) =>
        File.WriteAllText(path, ResultReport.Write(market, result, findings));
}
