using System.CommandLine;
using Headroom.Audit;
using Headroom.Clearing;
using Headroom.Formats;
using Headroom.Market;

namespace Headroom.Cli;

internal static class RightsCommand
{
    public static Command Create()
    {
        var command = new Command("rights", "Auctions transmission rights on INPUT's network, and audits the result.");
        var input = new InputFlags(command);
        var bids = new Argument<string>("BIDS") { Description = "A CSV or xlsx file with id, coordinator, source, sink, mw and price." };
        var held = new Option<string?>("--held") { Description = "Rights already held: the same columns, less price.", HelpName = "file" };
        var everyOutage = new Option<bool>("--n-1") { Description = "Adds every single branch outage as a contingency." };
        var limitShare = Flag.Number("--limit-share", "The share of each limit that is for sale (default: 1).", 0, 1);
        var timeLimit = Flag.Number("--time-limit", "Seconds for the auction (default: no limit).", 0, 2_000_000);
        var threads = Flag.Whole("--threads", "How many cores to use (default: all).", 1, 1024);
        var solver = Flag.Choice<SolverKind>("--solver", "The solver (default: highs).");
        var explain = new Option<string?>("--explain") { Description = "Says why a bid has its award and its price.", HelpName = "id" };
        var json = new Option<bool>("--json") { Description = "Prints the result as JSON, alone on standard output." };
        command.Add(bids);
        Array.ForEach<Option>([held, everyOutage, limitShare, timeLimit, threads, solver, explain, json], command.Add);
        command.SetAction((parsed, stop) =>
        {
            var (market, warnings) = input.Read(parsed);
            market = market with { Rules = market.Rules with { EveryOutage = market.Rules.EveryOutage || parsed.GetValue(everyOutage) } };
            var empty = RightsCase.On(market, parsed.GetValue(limitShare) ?? 1);
            var auction = WithFiles(empty, parsed.GetRequiredValue(bids), parsed.GetValue(held));
            var asked = parsed.GetValue(explain);
            if (asked is not null && !auction.Bids.Any(bid => bid.Id == asked))
            {
                throw new InputException(explain.Name, $"there is no bid '{asked}'.");
            }

            var options = new ClearingOptions
            {
                TimeLimit = parsed.GetValue(timeLimit) is { } seconds ? TimeSpan.FromSeconds(seconds) : null,
                Threads = parsed.GetValue(threads),
                Solver = parsed.GetValue(solver) ?? default,
            };
            var result = RightsAuction.Clear(auction, options, stop);
            string[] own = [.. RightsNetwork.Warnings(market), .. result.Warnings];
            Messages.Warnings(own);
            var findings = RightsAudit.Check(auction, result);
            Print(auction, result with { Warnings = [.. warnings, .. own] }, findings.Count == 0 ? asked : null, parsed.GetValue(json));
            Messages.Errors(findings.Select(finding => $"the result failed its audit. {finding}"));
            return Task.FromResult(findings.Count == 0 ? ExitCode.Done : ExitCode.Failed);
        });
        return command;
    }

    /// <exception cref="InputException">Each problem names its file, row and column.</exception>
    private static RightsCase WithFiles(RightsCase auction, string bidsPath, string? heldPath)
    {
        var bids = Read(bidsPath, RightsTable.ReadBids);
        var held = heldPath is null ? null : Read(heldPath, RightsTable.ReadHeld);
        auction = auction with { Bids = bids.Items, Held = held?.Items ?? [] };
        try
        {
            RightsChecks.Check(auction);
            return auction;
        }
        catch (InputException error)
        {
            throw new InputException(
            [
                .. error.Problems.Select(problem =>
                    bids.Locate(problem, "bids") is { } ofBid ? InFile(bidsPath, ofBid)
                    : held?.Locate(problem, "held") is { } ofHeld ? InFile(heldPath!, ofHeld)
                    : problem),
            ]);
        }
    }

    private static T Read<T>(string path, Func<Stream, T> read)
    {
        using var content = new MemoryStream(UserFile.Read(path));
        try
        {
            return read(content);
        }
        catch (InputException error)
        {
            throw new InputException([.. error.Problems.Select(problem => InFile(path, problem))]);
        }
    }

    private static InputProblem InFile(string path, InputProblem problem) =>
        problem with { Field = problem.Field.Length == 0 ? path : $"{path}, {problem.Field}" };

    private static void Print(RightsCase auction, RightsResult result, string? explained, bool asJson)
    {
        var answers = explained is null ? null : RightsExplainer.Explain(auction, result, explained);
        if (asJson)
        {
            using var output = Console.OpenStandardOutput();
            RecordWriter.Write(answers ?? (object)result, output);
        }
        else if (answers is not null)
        {
            RightsTables.Print(answers);
        }
        else
        {
            RightsTables.Print(auction, result);
        }
    }
}
