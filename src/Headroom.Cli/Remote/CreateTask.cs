using System.CommandLine;
using System.Text.Json;
using Headroom.Admin;
using Headroom.Formats;
using Headroom.Market;
using Headroom.Operations;
using Headroom.Simulation;

namespace Headroom.Cli;

/// <summary><c>admin create</c>.</summary>
internal sealed class CreateTask
{
    private readonly Option<string?> rules = new("--rulebook")
    {
        Description = "A shipped rulebook or a file (default: nodal, with the products and requirements of INPUT if that is given).",
        HelpName = "name",
    };

    private readonly Option<bool> manual = new("--manual") { Description = "Staff open each run; the rulebook's calendar opens none." };

    private readonly Option<bool> startNow =
        new("--start-now") { Description = "Hour-ahead and real time begin within minutes, ahead of the first day-ahead market." };

    private readonly Option<string?> practice = new("--send-offers")
    {
        Description = "For practice: sends INPUT's offers and loads for this hour to this gRPC address, as standing ones.",
        HelpName = "url",
    };

    private readonly InputFlags input;

    private CreateTask(Command task)
    {
        task.Add(rules);
        task.Add(manual);
        task.Add(startNow);
        task.Add(practice);
        input = new InputFlags(task, optional: true, keepsCase: true);
    }

    public static void AddTo(AdminCommand admin)
    {
        var task = new Command("create", "Creates a market, and registers INPUT's network, regions, coordinators and resources in it.");
        admin.AddForMarket(task, new CreateTask(task).RunAsync);
    }

    /// <summary>The first day whose runs the calendar opens, or in a market without one, tomorrow.</summary>
    private static DateOnly OpeningDay(MarketView created) => created.Settings switch
    {
        { StartNow: true } => created.Today,
        { Calendar: true, FirstDay: { } first } => first,
        _ => created.Today.AddDays(1),
    };

    private static void Announce(MarketView created, Rulebook rulebook, MarketCase? system)
    {
        Console.WriteLine(Messages.Printable(
            $"Market {created.Id} has {system?.Buses.Count ?? 0} buses and {system?.Resources.Count ?? 0} resources, "
            + $"under rulebook {rulebook.Id}."));
        if (created.Settings is { Calendar: true, FirstDay: { } day } settings && rulebook.RealTime is not null)
        {
            Messages.Note(settings.StartNow == true
                ? $"Real time begins within minutes. The first day-ahead market is for {day:O}."
                : $"Real time begins at {rulebook.Day(day).Start:u}. In a market made with --start-now, it begins within minutes.");
        }
    }

    private async Task RunAsync(ParseResult parsed, AdminMarket market)
    {
        var path = input.Path(parsed);
        var system = path is null ? null : input.Read(parsed).Case;
        var rulebook = Rulebook(parsed, system);
        var grpcAddress = parsed.GetValue(practice) is not { } address ? null
            : system is null ? throw new InputException(practice.Name, "needs an INPUT, whose offers it sends.")
            : ServerFlags.Address(practice.Name, address, "http://127.0.0.1:5081");

        // One day of RTS-GMLC has only that day's wind and sun.
        var offers = (system?.Resources ?? []).Concat(RtsFolder.Holds(path) ? new RtsSystem(path!).Nameplate().Resources : []).ToList();
        var settings = new MarketSettings { Calendar = !parsed.GetValue(manual), StartNow = parsed.GetValue(startNow) ? true : null };
        var created = await market.CreateAsync(new() { Rulebook = rulebook, Settings = settings });
        if (system is not null)
        {
            // Resources are entered last, so a creation that was cut short can be repeated.
            if (await market.GetAsync<JsonElement[]>("resources") is [_, ..])
            {
                throw new InputException("MARKET", $"'{created.Id}' already exists and has resources, which INPUT would replace.");
            }

            // A day in the past only chooses the data.
            var listsFrom = input.Day(parsed) is { } day && day >= created.Today ? day : OpeningDay(created);
            var start = system.Periods == 1 ? DateTimeOffset.UnixEpoch : rulebook.Day(listsFrom).Start;
            await Enrolment.Of(system, start, end: null, offers).SendAsync(market);
            if (grpcAddress is not null)
            {
                await StandingOffers.SendAsync(market, grpcAddress, system, created.Now - rulebook.Day(created.Today).Start);
            }
        }

        Announce(created, rulebook, system);
    }

    private Rulebook Rulebook(ParseResult parsed, MarketCase? system)
    {
        var rulebook = RulebookJson.Find(parsed.GetValue(rules) ?? "nodal");
        if (system is not null && parsed.GetValue(rules) is null)
        {
            // A system's file says how it is cleared, and seldom anything of safeguards, which then stay the rulebook's.
            var rules = system.Rules with
            {
                Mitigation = system.Rules.Mitigation ?? rulebook.Rules.Mitigation,
                ReliabilityCommitment = system.Rules.ReliabilityCommitment ?? rulebook.Rules.ReliabilityCommitment,
            };
            rulebook = Enrolment.Fitted(rulebook, system) with { Rules = rules, Offers = rulebook.Offers };
        }

        // Found out later, this would leave a market half made.
        var unknown = system?.Products.Select(product => product.Id).Except(rulebook.Products.Select(product => product.Id));
        return unknown?.FirstOrDefault() is { } id
            ? throw new InputException("--rulebook", $"'{rulebook.Id}' has no product '{id}', which INPUT uses.")
            : rulebook;
    }
}
