using System.CommandLine;
using Headroom.Audit;
using Headroom.Formats;
using Headroom.Market;
using Headroom.Operations;

namespace Headroom.Cli;

internal static class VerifyCommand
{
    public static Command Create()
    {
        var command = new Command("verify", "Audits a result against its case without a solver.");
        var input = new InputFlags(command, name: "CASE");
        var resultFile = new Argument<string>("RESULT") { Description = "What clear or simulate printed with --json." };
        var clearing = new ClearingFlags(command);
        var rulebook = new RulebookFlag(command);
        var json = new Option<bool>("--json") { Description = "Prints the findings as JSON." };
        command.Add(resultFile);
        command.Add(json);
        command.SetAction(parsed =>
        {
            var read = rulebook.Apply(parsed, input.Read(parsed).Case);
            var result = ResultJson.ReadFile(parsed.GetRequiredValue(resultFile));
            var market = clearing.Apply(
                parsed, read with { Rules = read.Rules with { EveryOutage = result.Rules.EveryOutage || read.Rules.EveryOutage } });
            var findings = clearing.Apply(parsed, result.Rules) with { EveryOutage = result.Rules.EveryOutage } == result.Rules
                ? ResultAudit.CheckSettled(market, result)
                : [new Finding(FindingKind.Shape, "rules", null, "the result was cleared under other rules than the flags ask for.")];
            if (parsed.GetValue(json))
            {
                Console.WriteLine(RecordWriter.Write(new SolveOutcome(findings.Count == 0, findings)));
            }
            else
            {
                Print(market, result, findings);
            }

            if (findings.Any(finding => finding is { Kind: FindingKind.Shape, Subject: "rules" }))
            {
                Messages.Note("If the result is from simulate --rulebook, verify it with the same --rulebook.");
            }
            else if (findings.Count > 0 && market.Losses is null && result.Periods.Any(period => period.LossesMw != 0))
            {
                Messages.Note("The result has losses and the case has none. If it was cleared with --losses, verify it with --losses.");
            }
            else if (findings.Any(finding => finding.Kind == FindingKind.Quantity) && Path.GetExtension(input.Path(parsed)) == ".m")
            {
                Messages.Note("A .m file must be verified with the --dc-model that it was cleared with.");
            }

            return findings.Count == 0 ? ExitCode.Done : ExitCode.Failed;
        });
        return command;
    }

    private static void Print(MarketCase market, MarketResult result, IReadOnlyList<Finding> findings)
    {
        foreach (var finding in findings)
        {
            Console.WriteLine(Messages.Printable(finding.ToString()));
        }

        var laterRuns = result.Runs is { DayAhead: > 1 } or { HourAhead: > 0 } or { RealTime: > 0 };
        Console.WriteLine(findings.Count == 0
            ? $"Verified: limits, flows, prices, the cost of {TextTable.Figure(result.Cost)} and the "
                + $"{(laterRuns ? "sum of the day's books" : "statements")} hold "
                + $"(design: {EnumNames.Of(result.Rules.Design)}, periods: {market.Periods}, buses: {market.Buses.Count}, "
                + $"resources: {market.Resources.Count}, violations: {result.Violations.Count})."
            : $"The result fails the audit (findings: {findings.Count}).");
    }

    private sealed record SolveOutcome(bool Passed, IReadOnlyList<Finding> Findings);
}
