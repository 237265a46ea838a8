using System.CommandLine;
using Headroom.Audit;
using Headroom.Clearing;
using Headroom.Formats;
using Headroom.Operations;

namespace Headroom.Cli;

internal static class ExplainCommand
{
    public static Command Create()
    {
        var command = new Command("explain", "Says why a price or an award is what it is.");
        var input = new InputFlags(command);
        var clearing = new ClearingFlags(command);
        var rulebook = new RulebookFlag(command);
        var bus = new Option<string?>("--bus")
        {
            Description = "Explains the prices at this bus or pricing node (default: that of the highest LMP).",
            HelpName = "id",
        };
        var resource =
            new Option<string?>("--resource") { Description = "Explains this resource's commitment and awards.", HelpName = "id" };
        var period = Flag.Whole("--period", "The period, counted from 1 (default: 1, or that of the highest LMP).", 1, int.MaxValue);
        var coordinator =
            new Option<string?>("--coordinator") { Description = "Shows only what this coordinator may see.", HelpName = "id" };
        var resultFile =
            new Option<string?>("--result") { Description = "Explains this result instead of clearing INPUT.", HelpName = "file" };
        var json = new Option<bool>("--json") { Description = "Prints the explanation as JSON." };
        foreach (var flag in new Option[] { bus, resource, period, coordinator, resultFile, json })
        {
            command.Add(flag);
        }

        command.SetAction((parsed, cancellation) =>
        {
            var market = clearing.Apply(parsed, rulebook.Apply(parsed, input.Read(parsed).Case));
            var question = new Question
            {
                Bus = parsed.GetValue(bus),
                Resource = parsed.GetValue(resource),
                Period = parsed.GetValue(period),
                Coordinator = parsed.GetValue(coordinator),
            };
            ResultExplainer.CheckQuestion(market, question);
            var result = parsed.GetValue(resultFile) is { } path
                ? ResultJson.ReadFile(path)
                : MarketClearing.Clear(market, clearing.Options(parsed), cancellation);
            if (ResultAudit.Check(market, result) is { Count: > 0 } findings)
            {
                Messages.Errors(
                    ["the result fails the audit, so it cannot be explained.", .. findings.Select(finding => finding.ToString())]);
                return Task.FromResult(ExitCode.Failed);
            }

            Print(ResultExplainer.Explain(market, result, question), market.Periods, parsed.GetValue(json));
            return Task.FromResult(ExitCode.Done);
        });
        return command;
    }

    private static void Print(Explanation explanation, int periods, bool json)
    {
        IEnumerable<string> heading = periods > 1 ? [$"Period {explanation.Period} of {periods}", ""] : [];
        Console.WriteLine(json
            ? RecordWriter.Write(explanation)
            : string.Join('\n', heading.Concat(explanation.Lines()).Select(Messages.Printable)).TrimEnd());
    }
}
