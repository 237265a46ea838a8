using System.CommandLine;
using Headroom.Admin;
using Headroom.Formats;
using Headroom.Market;
using Headroom.Operations;

namespace Headroom.Cli;

internal static class RightsTasks
{
    public static void AddTo(AdminCommand admin)
    {
        admin.AddForMarket(new("rights", "Lists the auctions and allotments of transmission rights."), async (_, market) =>
            Print(await market.Rights.ListAsync()));
        AddOpen(admin);
        AddAllot(admin);
        AddAwards(admin);
        AddAct(admin, "rights-close", "Closes a rights auction early, and waits for its result.", null, (_, rights, id, reason) =>
            rights.CloseAsync(id, reason));
        AddAct(admin, "rights-cancel", "Cancels a rights auction that has not issued its rights.", null, (_, rights, id, reason) =>
            rights.CancelAsync(id, reason));

        var without = new Option<string[]>("--without") { Description = "A coordinator whose bids are left out.", HelpName = "id" };
        AddAct(admin, "rights-retry", "Clears a held rights auction again.", without, (parsed, rights, id, reason) =>
            rights.RetryAsync(id, new(reason, parsed.GetValue(without))));

        var lastDay = Flag.Date("--last-day", "The last day on which they pay. The day before their first voids them.");
        lastDay.Required = true;
        AddAct(admin, "rights-end", "Ends the rights of an auction or an allotment early.", lastDay, (parsed, rights, id, reason) =>
            rights.EndAsync(id, new(parsed.GetValue(lastDay)!.Value, reason)));
    }

    private static Argument<string> IdArgument() => new("ID") { Description = "The auction's or the allotment's." };

    private static void AddOpen(AdminCommand admin)
    {
        var id = IdArgument();
        var gate = Flag.Instant("--gate", "When bids close: no later than the first day's day-ahead gate.");
        var limitShare = Flag.Number("--limit-share", "The share of each limit that is for sale (default: 1).", 0, 1);
        gate.Required = true;
        var task = new Command("rights-open", "Opens an auction of transmission rights.") { id, gate, limitShare };
        var term = AddTerm(task);
        admin.AddForMarket(task, async (parsed, market) =>
        {
            var auction = parsed.GetRequiredValue(id);
            await market.Rights.OpenAsync(new(auction, term(parsed), parsed.GetValue(gate)!.Value, parsed.GetValue(limitShare) ?? 1));
            Print([await market.Rights.WaitAsync(auction)]);
        });
    }

    private static void AddAllot(AdminCommand admin)
    {
        var id = IdArgument();
        var file = new Argument<string>("FILE") { Description = "A CSV or xlsx file with id, coordinator, source, sink and mw." };
        var reason = AdminCommand.ReasonFlag();
        var task = new Command("rights-allot", "Gives transmission rights free of charge.") { id, file, reason };
        var term = AddTerm(task);
        admin.AddForMarket(task, async (parsed, market) =>
        {
            var rights = RightsTable.ReadHeld(new MemoryStream(UserFile.Read(parsed.GetRequiredValue(file)))).Items
                .Select(right => new AllottedRight(right.Id, right.Coordinator, right.Source, right.Sink, right.Mw[0]));
            await market.Rights.AllotAsync(new(parsed.GetRequiredValue(id), term(parsed), [.. rights], parsed.GetRequiredValue(reason)));
            Print([await market.Rights.WaitAsync(parsed.GetRequiredValue(id))]);
        });
    }

    private static void AddAwards(AdminCommand admin)
    {
        var id = IdArgument();
        admin.AddForMarket(new("rights-awards", "Lists a rights auction's bids and awards.") { id }, async (parsed, market) =>
        {
            var outcomes = await market.Rights.ListAwardsAsync(parsed.GetRequiredValue(id));
            RightsTables.Print([.. outcomes.Select(outcome => (outcome.Bid, outcome.Award))], int.MaxValue);
            Messages.Warnings(outcomes.Where(outcome => outcome.Award.LeftOut is not null)
                .Select(outcome => $"Bid {outcome.Bid.Id} of {outcome.Bid.Coordinator} was left out: {outcome.Award.LeftOut}"));
        });
    }

    /// <param name="act">Given the id and the reason.</param>
    private static void AddAct(
        AdminCommand admin, string name, string description, Option? flag, Func<ParseResult, AdminRights, string, string, Task> act)
    {
        var id = IdArgument();
        var reason = AdminCommand.ReasonFlag();
        var task = new Command(name, description) { id, reason };
        if (flag is not null)
        {
            task.Add(flag);
        }

        admin.AddForMarket(task, async (parsed, market) =>
        {
            await act(parsed, market.Rights, parsed.GetRequiredValue(id), parsed.GetRequiredValue(reason));
            var issue = await market.Rights.WaitAsync(parsed.GetRequiredValue(id));
            Print([issue]);
            if (issue.State == RightsState.Held)
            {
                throw new RefusalException(Refusal.WrongState, $"{issue.Id} is held. {string.Join(' ', issue.Findings)}");
            }
        });
    }

    /// <returns>What reads the term from a command line.</returns>
    private static Func<ParseResult, RightsTerm> AddTerm(Command task)
    {
        var firstDay = Flag.Date("--first-day", "Of the term.");
        var lastDay = Flag.Date("--last-day", "Of the term (default: a month in all).");
        var hours = Flag.Choice<RightHours>("--hours", "In which the rights pay (default: all).");
        firstDay.Required = true;
        Array.ForEach<Option>([firstDay, lastDay, hours], task.Add);
        return parsed =>
        {
            var first = parsed.GetValue(firstDay)!.Value;
            return new RightsTerm(first, parsed.GetValue(lastDay) ?? RightsTerm.MonthFrom(first), parsed.GetValue(hours) ?? RightHours.All);
        };
    }

    private static void Print(IReadOnlyList<RightsIssue> issues)
    {
        new TextTable("Transmission rights", "Id", "State", "First day", "Last day", "Hours", "Gate (UTC)") { TextColumns = 6 }.Print(
            issues,
            issue =>
            [
                issue.Id, issue.EndedOn is null ? EnumNames.Of(issue.State) : "ended", $"{issue.Term.FirstDay:O}",
                $"{issue.InForce().LastDay:O}", EnumNames.Of(issue.Term.Hours),
                issue.Gate is { } gate ? $"{gate.UtcDateTime:yyyy-MM-dd HH:mm}" : "allotted",
            ]);
        if (issues.Count == 0)
        {
            Messages.Note("No rights have been auctioned or allotted.");
        }
    }
}
