using System.CommandLine;
using System.Text.Json;
using Headroom.Formats;
using Headroom.Market;
using Headroom.Operations;
using Headroom.Simulation;

namespace Headroom.Cli;

internal static class MarketTasks
{
    public static void AddTo(AdminCommand admin)
    {
        admin.Add(new("markets", "Lists the markets."), async (_, client) =>
            new TextTable("Markets", "Market", "Home region") { TextColumns = 2 }.Print(
                await client.ListMarketsAsync(), home => [home.Market, home.Region]));
        AddCreate(admin);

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
        admin.AddForMarket(new("books", "Totals a day's ledger by coordinator and charge.") { day }, async (parsed, market) =>
        {
            var books = await market.GetBooksAsync(parsed.GetValue(day)!.Value);
            ResultTables.Statements(books.Statements, books.Accounts);
            Messages.Warnings(books.Statements.Count == 0 ? [$"nothing is settled for {books.Day:O} yet."] : []);
            Messages.Warnings(books.HeldFor is { } cause ? [$"the bill is held. {cause}"] : []);
        });
    }

    private static void AddCreate(AdminCommand admin)
    {
        var rules = new Option<string?>("--rulebook")
        {
            Description = "A shipped rulebook or a file (default: nodal, with the products and requirements of INPUT if that is given).",
            HelpName = "name",
        };
        var manual = new Option<bool>("--manual") { Description = "Staff open each run; the rulebook's calendar opens none." };
        var task = new Command("create", "Creates a market, and registers INPUT's network, regions, coordinators and resources in it.")
        {
            rules,
            manual,
        };
        var input = new InputFlags(task, optional: true, keepsCase: true);
        admin.AddForMarket(task, async (parsed, market) =>
        {
            var system = input.Path(parsed) is null ? null : input.Read(parsed).Case;
            var rulebook = RulebookJson.Find(parsed.GetValue(rules) ?? "nodal");
            if (system is not null && parsed.GetValue(rules) is null)
            {
                rulebook = Enrolment.Fitted(rulebook, system) with { Rules = system.Rules, Offers = rulebook.Offers };
            }

            // Found out later, this would leave a market half made.
            if (system?.Products.Select(product => product.Id).Except(rulebook.Products.Select(product => product.Id))
                .FirstOrDefault() is { } unknown)
            {
                throw new InputException("--rulebook", $"'{rulebook.Id}' has no product '{unknown}', which INPUT uses.");
            }

            var created = await market.CreateAsync(new() { Rulebook = rulebook, Settings = new() { Calendar = !parsed.GetValue(manual) } });
            if (system is not null)
            {
                // Resources are entered last, so a creation that was cut short can be repeated.
                if (await market.GetAsync<JsonElement[]>("resources") is [_, ..])
                {
                    throw new InputException("MARKET", $"'{created.Id}' already exists and has resources, which INPUT would replace.");
                }

                var start = system.Periods == 1
                    ? DateTimeOffset.UnixEpoch
                    : rulebook.Day(input.Day(parsed) ?? created.Today.AddDays(1)).Start;
                await Enrolment.Of(system, start, end: null, system.Resources).SendAsync(market);
            }

            Console.WriteLine(Messages.Printable(
                $"Market {created.Id} has {system?.Buses.Count ?? 0} buses and {system?.Resources.Count ?? 0} resources, "
                + $"under rulebook {rulebook.Id}."));
        });
    }
}
