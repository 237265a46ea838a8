using System.CommandLine;
using System.CommandLine.Parsing;
using Headroom.Audit;
using Headroom.Formats;
using Headroom.Market;
using Headroom.Operations;

namespace Headroom.Cli;

internal static class VerifyCommand
{
    public static Command Create()
    {
        var command = new Command(
            "verify", "Audits a result against its case, or an exported day's bill against its record, without a solver.");
        var input = new InputFlags(command, name: "CASE");
        var resultFile = new Argument<string?>("RESULT")
        {
            Description = "What clear or simulate printed with --json. Without it, the first file is an exported day.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var clearing = new ClearingFlags(command);
        var rulebook = new RulebookFlag(command);
        var json = new Option<bool>("--json") { Description = "Prints the findings as JSON." };
        command.Add(resultFile);
        command.Add(json);
        command.SetAction(parsed =>
        {
            if (parsed.GetValue(resultFile) is not { } resultPath)
            {
                RefuseFlags(parsed, but: json);
                var day = DayVerification.Read(input.Path(parsed)!);
                return Report(DayVerification.Check(day), parsed.GetValue(json), "bill", () => DayVerification.Summary(day));
            }

            var read = rulebook.Apply(parsed, input.Read(parsed).Case);
            var result = ResultJson.ReadFile(resultPath);
            var secured = read with
            {
                Rules = read.Rules with
                {
                    EveryOutage = result.Rules.EveryOutage || read.Rules.EveryOutage,
                    EveryUnit = read.Rules.EveryUnit == true ? true : result.Rules.EveryUnit,
                },
            };

            // A result of version 0.1 lists no losses by branch, and was cleared on fixed factors.
            var listsLosses = result.Periods.Any(period => period.Branches.Values.Any(flow => flow.LossMw is not null));
            var market = clearing.Apply(parsed, secured, withLossFactors: !listsLosses);
            var findings = clearing.Apply(parsed, result.Rules) with { EveryOutage = result.Rules.EveryOutage } == result.Rules
                ? ResultAudit.CheckSettled(market, result)
                : [new Finding(FindingKind.Shape, "rules", null, "the result was cleared under other rules than the flags ask for.")];
            var exitCode = Report(findings, parsed.GetValue(json), "result", () => Summary(market, result));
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

            return exitCode;
        });
        return command;
    }

    /// <summary>An exported day holds its own rules, so a flag that sets one would be ignored.</summary>
    private static void RefuseFlags(ParseResult parsed, Option but)
    {
        var flags = parsed.CommandResult.Children.OfType<OptionResult>();
        if (flags.FirstOrDefault(given => !given.Implicit && given.Option != but) is { } flag)
        {
            throw new InputException(flag.Option.Name, "applies to a CASE and its RESULT. With one file, verify takes an exported day.");
        }
    }

    private static int Report(IReadOnlyList<Finding> findings, bool asJson, string subject, Func<string> summary)
    {
        if (asJson)
        {
            Console.WriteLine(RecordWriter.Write(new Verdict(findings.Count == 0, findings)));
        }
        else
        {
            foreach (var finding in findings)
            {
                Console.WriteLine(Messages.Printable(finding.ToString()));
            }

            Console.WriteLine(findings.Count == 0 ? summary() : $"The {subject} fails the audit (findings: {findings.Count}).");
        }

        return findings.Count == 0 ? ExitCode.Done : ExitCode.Failed;
    }

    private static string Summary(MarketCase market, MarketResult result)
    {
        var laterRuns = result.Runs is { DayAhead: > 1 } or { HourAhead: > 0 } or { RealTime: > 0 };
        return $"Verified: limits, flows, prices, the cost of {TextTable.Figure(result.Cost)} and the "
            + $"{(laterRuns ? "sum of the day's books" : "statements")} hold "
            + $"(design: {EnumNames.Of(result.Rules.Design)}, periods: {market.Periods}, buses: {market.Buses.Count}, "
            + $"resources: {market.Resources.Count}, violations: {result.Violations.Count}).";
    }

    private sealed record Verdict(bool Passed, IReadOnlyList<Finding> Findings);
}
