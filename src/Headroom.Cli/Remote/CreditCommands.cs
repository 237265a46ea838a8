using System.CommandLine;
using System.Globalization;

namespace Headroom.Cli;

/// <summary>A coordinator's own commands on its credit and its statements.</summary>
internal static class CreditCommands
{
    public static Command Credit()
    {
        var json = ParticipantCommand.JsonFlag();
        return new Command("credit", "Shows a coordinator's credit limit and exposure.") { json }.Calling(async (parsed, client, stop) =>
        {
            var credit = await client.Credit.GetCreditAsync(new(), cancellationToken: stop);
            if (parsed.GetValue(json))
            {
                ParticipantCommand.PrintJson(credit);
                return;
            }

            var limit = credit.Limit.Length > 0 ? $"a limit of ${Money(credit.Limit)}" : "no limit";
            var title = $"Exposure, against {limit}{(credit.Suspended ? " (suspended)" : "")}";
            new TextTable(title, "Source", "Of", "Risk", "MWh", "$/MWh", "$") { TextColumns = 3 }.Print(
                [.. credit.Items, new() { Source = "Total", Amount = credit.Exposure }],
                item => [item.Source, item.SubjectId, item.Risk, item.Mwh, item.Price, Money(item.Amount)]);
            Console.WriteLine($"Invoiced and unpaid: ${Money(credit.Unpaid)}, of which ${Money(credit.Overdue)} is overdue.");
        });
    }

    public static Command Dispute()
    {
        var day = Flag.Date("--day", "The trading day.");
        var version = Flag.Whole("--version", "The version of its statement.", 1, int.MaxValue);
        var line = Flag.Whole("--line", "The line's place in that version, counted from 1.", 1, int.MaxValue);
        var reason = new Option<string>("--reason") { Description = "What is wrong with it.", HelpName = "text", Required = true };
        day.Required = version.Required = line.Required = true;
        var command = new Command("dispute", "Objects to a line of a coordinator's statement.") { day, version, line, reason };
        return command.Calling(async (parsed, client, stop) =>
        {
            var request = new V1.RaiseDisputeRequest
            {
                TradingDay = $"{parsed.GetValue(day):O}",
                Version = parsed.GetValue(version)!.Value,
                Line = parsed.GetValue(line)!.Value,
                Reason = parsed.GetRequiredValue(reason),
            };
            var entry = (await client.Credit.RaiseDisputeAsync(request, cancellationToken: stop)).Entry;
            Console.WriteLine(Messages.Printable(
                $"Dispute {entry.EntryId} is entered, on ${Money(entry.DisputedLine.Amount)} of {entry.DisputedLine.Charge}."));
        });
    }

    private static string Money(string dollars) => TextTable.Money(decimal.Parse(dollars, CultureInfo.InvariantCulture));
}
