using System.CommandLine;
using Headroom.Formats;
using Headroom.Market;
using Headroom.Operations;

namespace Headroom.Cli;

internal static class RunTasks
{
    public static void AddTo(AdminCommand admin)
    {
        var day = Flag.Date("--day", "A trading day (default: the runs under way).");
        admin.AddForMarket(new("runs", "Lists a market's runs.") { day }, async (parsed, market) => RunsCommand.Print(
            [.. (await market.ListRunsAsync(parsed.GetValue(day)))
                .Select(each => (each.Run.Id, (Enum)each.State, each.Run.Gate, each.Run.Periods))]));
        AddOpen(admin);
        AddClose(admin);
        AddCancel(admin);
        AddDeviationCall(admin);
        AddExport(admin);
    }

    private static Argument<string> RunArgument() => new("RUN") { Description = "The run's id." };

    private static void AddOpen(AdminCommand admin)
    {
        var start = Flag.Instant("--start", "Of its first period.");
        var gate = Flag.Instant("--gate", "When it closes by itself (default: at its start).");
        var periods = Flag.Whole("--periods", "How many it has (default: 24).", 1, CaseLimits.Periods);
        var minutes = Flag.Number("--period-minutes", "The length of each (default: 60).", 1, 24 * 60);
        start.Required = true;
        var task = new Command("open", "Opens a day-ahead run, and prints its id.") { start, gate, periods, minutes };
        admin.AddForMarket(task, async (parsed, market) =>
        {
            var report = await market.OpenRunAsync(new()
            {
                Start = parsed.GetValue(start)!.Value,
                Gate = parsed.GetValue(gate),
                Periods = parsed.GetValue(periods) ?? 24,
                PeriodMinutes = parsed.GetValue(minutes) ?? 60,
            });
            Console.WriteLine(report.Run.Id);
        });
    }

    private static void AddClose(AdminCommand admin)
    {
        var run = RunArgument();
        var reason = AdminCommand.ReasonFlag();
        var task = new Command("close", "Closes a run ahead of its gate, and waits for its result.") { run, reason };
        admin.AddForMarket(task, async (parsed, market) =>
        {
            await market.CloseRunAsync(parsed.GetRequiredValue(run), parsed.GetRequiredValue(reason));
            var report = await market.WaitForRunAsync(parsed.GetRequiredValue(run));
            Messages.Warnings([.. report.Warnings, .. report.Findings]);
            Console.WriteLine(report is { State: RunState.Settled, Solve: { } solve }
                ? $"{report.Run.Id} is settled, at a cost of ${TextTable.Figure(solve.Cost)} and with {solve.Violations} violations."
                : throw new RefusalException(
                    Refusal.WrongState, $"{report.Run.Id} is {EnumNames.Of(report.State)}, without a result of its own."));
        });
    }

    private static void AddCancel(AdminCommand admin)
    {
        var run = RunArgument();
        var reason = AdminCommand.ReasonFlag();
        admin.AddForMarket(new("cancel", "Cancels a run that is open or held.") { run, reason }, (parsed, market) =>
            market.DecideAsync(parsed.GetRequiredValue(run), Decision.Cancel, parsed.GetRequiredValue(reason)));
    }

    private static void AddDeviationCall(AdminCommand admin)
    {
        var run = RunArgument();
        var reason = AdminCommand.ReasonFlag();
        var task = new Command("call-deviation-market", "Calls the deviation market after an intraday session.") { run, reason };
        admin.AddForMarket(task, (parsed, market) =>
            market.CallDeviationMarketAsync(parsed.GetRequiredValue(run), parsed.GetRequiredValue(reason)));
    }

    private static void AddExport(AdminCommand admin)
    {
        var run = RunArgument();
        var sealedCase = new Argument<string>("CASE") { Description = "The file to write its sealed case to." };
        var result = new Argument<string?>("RESULT") { Description = "The file to write its result to.", Arity = ArgumentArity.ZeroOrOne };
        var task = new Command("export", "Saves a run for clear, verify and explain.") { run, sealedCase, result };
        admin.AddForMarket(task, async (parsed, market) =>
        {
            UserFile.Write(parsed.GetRequiredValue(sealedCase), await market.ExportCaseAsync(parsed.GetRequiredValue(run)));
            if (parsed.GetValue(result) is { } path)
            {
                UserFile.Write(path, await market.DownloadAsync($"runs/{Uri.EscapeDataString(parsed.GetRequiredValue(run))}/result"));
            }
        });
    }
}
