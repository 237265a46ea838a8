using System.CommandLine;

namespace Headroom.Cli;

internal static class RunsCommand
{
    public static Command Create()
    {
        var day = Flag.Date("--day", "A trading day (default: the runs under way).");
        var json = ParticipantCommand.JsonFlag();
        var command = new Command("runs", "Lists the runs of a coordinator's market, and their gates.") { day, json };
        return command.Calling(async (parsed, client, stop) =>
        {
            var answer = await client.Market.ListRunsAsync(new() { TradingDay = $"{parsed.GetValue(day):O}" }, cancellationToken: stop);
            if (parsed.GetValue(json))
            {
                ParticipantCommand.PrintJson(answer);
            }
            else
            {
                Print([.. answer.Runs.Select(each =>
                    (each.Run.RunId, (Enum)each.State, each.Run.GateTime.ToDateTimeOffset(), each.Run.Periods))]);
            }
        });
    }

    public static void Print(IReadOnlyList<(string Id, Enum State, DateTimeOffset Gate, int Periods)> runs)
    {
        new TextTable("Runs", "Run", "State", "Gate (UTC)", "Periods") { TextColumns = 3 }.Print(
            runs, run => [run.Id, $"{run.State}".ToLowerInvariant(), $"{run.Gate.UtcDateTime:yyyy-MM-dd HH:mm}", $"{run.Periods}"]);
        if (runs.Count == 0)
        {
            Messages.Note("There are no runs to list. Without --day, only those under way are.");
        }
    }
}
