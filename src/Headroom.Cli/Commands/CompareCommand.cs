using System.CommandLine;
using Headroom.Audit;
using Headroom.Clearing;
using Headroom.Formats;
using Headroom.Market;
using Headroom.Settlement;

namespace Headroom.Cli;

internal static class CompareCommand
{
    public static Command Create()
    {
        var command = new Command("compare", "Clears INPUT under every auction design and shows them side by side.");
        var input = new InputFlags(command);
        var clearing = new ClearingFlags(command, withDesign: false);
        var json = new Option<bool>("--json") { Description = "Prints the comparison as JSON, alone on standard output." };
        var chart = new Option<string?>("--chart") { Description = "Also draws it as an SVG picture.", HelpName = "file" };
        command.Add(json);
        command.Add(chart);
        command.SetAction((parsed, stop) =>
        {
            var (read, warnings) = input.Read(parsed);
            Flag.RequireFilePlace(parsed, chart, input.Path(parsed));
            var market = clearing.Apply(parsed, read);
            var designs = new List<DesignSummary>();
            var findings = new List<string>();
            var skipped = new List<string>();
            foreach (var cleared in MarketClearing.ClearEachDesign(market, clearing.Options(parsed), stop))
            {
                var ruled = market with { Rules = cleared.Rules };
                var result = DayAheadSettlement.Settle(ruled, cleared);
                designs.Add(DesignSummary.Of(ruled, result));
                skipped.AddRange(result.Warnings.Except(skipped).ToList());
                findings.AddRange(
                    ResultAudit.Check(ruled, result).Select(finding => $"{EnumNames.Of(ruled.Rules.Design)} failed its audit. {finding}"));
            }

            Messages.Warnings(skipped);
            if (parsed.GetValue(json))
            {
                using var output = Console.OpenStandardOutput();
                RecordWriter.Write(new Comparison(market.Rules.CallProbability, designs, [.. warnings, .. skipped]), output);
            }
            else
            {
                ComparisonTables.Print(market, designs);
            }

            if (parsed.GetValue(chart) is { } path)
            {
                using var file = UserFile.Create(path);
                ComparisonChart.Write(file, market, designs);
            }

            Messages.Errors(findings);
            return Task.FromResult(findings.Count == 0 ? ExitCode.Done : ExitCode.Failed);
        });
        return command;
    }

    private sealed record Comparison(double CallProbability, IReadOnlyList<DesignSummary> Designs, IReadOnlyList<string> Warnings);
}
