using System.CommandLine;
using Headroom.Market;
using Headroom.Operations;

namespace Headroom.Cli;

internal static class MarketTasks
{
    public static void AddTo(AdminCommand admin)
    {
        admin.Add(new("markets", "Lists the markets."), async (_, client) =>
            new TextTable("Markets", "Market", "Home region") { TextColumns = 2 }.Print(
                await client.ListMarketsAsync(), home => [home.Market, home.Region]));
        CreateTask.AddTo(admin);

        var suspension = AdminCommand.ReasonFlag();
        var resumption = AdminCommand.ReasonFlag();
        admin.AddForMarket(new("suspend", "Stops runs from opening and closing.") { suspension }, (parsed, market) =>
            market.SuspendAsync(parsed.GetRequiredValue(suspension)));
        admin.AddForMarket(new("resume", "Ends a suspension. The present is served first.") { resumption }, (parsed, market) =>
            market.ResumeAsync(parsed.GetRequiredValue(resumption)));

        admin.AddForMarket(new("readiness", "Lists the safeguards, and says why any is off."), async (_, market) =>
            new TextTable("Safeguards", "Safeguard", "State", "Why") { TextColumns = 3 }.Print(
                await market.GetAsync<IReadOnlyList<Safeguard>>("readiness"), one => [one.Id, one.On ? "on" : "OFF", one.WhyOff ?? ""]));
        admin.AddForMarket(new("alerts", "Lists what staff should look at, and have not acknowledged."), async (_, market) =>
            new TextTable("Alerts", "Raised", "Id", "What") { TextColumns = 3 }.Print(
                [.. (await market.GetAsync<IReadOnlyList<Alert>>("alerts")).Where(alert => alert.AcknowledgedBy is null)],
                alert => [$"{alert.At:u}", alert.Id, alert.Text]));

        var day = Flag.Date("--day", "The trading day.");
        day.Required = true;
        var file = new Argument<string>("FILE") { Description = "The file to write." };
        admin.AddForMarket(
            new("export-day", "Saves a day's bill and all that it follows from, for verify.") { file, day }, async (parsed, market) =>
            UserFile.Write(parsed.GetRequiredValue(file), await market.DownloadAsync($"days/{parsed.GetValue(day):O}/export")));
        AddBill(admin, day);
        admin.AddForMarket(new("books", "Totals a day's ledger by coordinator and charge.") { day }, async (parsed, market) =>
        {
            var books = await market.GetBooksAsync(parsed.GetValue(day)!.Value);
            ResultTables.Statements(books.Statements, books.Accounts);
            Messages.Warnings(books.Statements.Count == 0 ? [$"nothing is settled for {books.Day:O} yet."] : []);
            Messages.Warnings(books.HeldFor is { } cause ? [$"the bill is held. {cause}"] : []);
        });
    }

    private static void AddBill(AdminCommand admin, Option<DateOnly?> day)
    {
        var reason = AdminCommand.ReasonFlag();
        var wait = new Option<bool>("--wait") { Description = "Waits until the bill is posted, and prints the day's books." };
        var task = new Command("bill", "Bills a day that has ended, without waiting for more meter data.") { day, reason, wait };
        admin.AddForMarket(task, async (parsed, market) =>
        {
            var date = parsed.GetValue(day)!.Value;
            await market.BillAsync(date, parsed.GetRequiredValue(reason));
            if (parsed.GetValue(wait))
            {
                var books = await market.WaitForBillAsync(date);
                ResultTables.Statements(books.Statements, books.Accounts);
                if (books.HeldFor is { } cause)
                {
                    throw new RefusalException(Refusal.WrongState, $"the bill for {date:O} is held. {cause}");
                }
            }
        });
    }
}
