using System.CommandLine;
using Headroom.Formats;
using Headroom.Operations;

namespace Headroom.Cli;

internal static class CreditTasks
{
    public static void AddTo(AdminCommand admin)
    {
        admin.AddForMarket(new("credit", "Lists each coordinator's limit, exposure and debt."), async (_, market) =>
            new TextTable("Credit ($)", "Coordinator", "State", "Limit", "Collateral", "Exposure", "Owed", "Invoiced, unpaid", "Overdue")
            {
                TextColumns = 2,
            }.Print(await market.GetAsync<IReadOnlyList<CreditReport>>("credit"), Row));
        admin.AddForMarket(new("entries", "Lists the entries in all accounts."), async (_, market) =>
            Print(await market.GetAsync<IReadOnlyList<BookedEntry>>("entries")));
        admin.AddForMarket(new("disputes", "Lists the disputes that await an answer."), async (_, market) =>
            new TextTable("Disputes", "Coordinator", "Id", "Line", "Why", "$") { TextColumns = 4 }.Print(
                await market.GetAsync<IReadOnlyList<BookedEntry>>("disputes"),
                one =>
                [
                    one.Coordinator, one.Entry.Id,
                    $"{one.Day:O}, version {one.Entry.Version}, line {one.Entry.Line}: {one.Disputed!.Charge} {one.Disputed.Subject}",
                    one.Entry.Reason, TextTable.Money(one.Disputed.Amount),
                ]));
        AddEnter(admin);
    }

    private static void AddEnter(AdminCommand admin)
    {
        var kinds = EnumNames.MembersOf(typeof(EntryKind)).Where(kind => kind.Value is not EntryKind.Dispute).ToDictionary();
        var coordinator = new Argument<string>("COORDINATOR") { Description = "Whose account it is." };
        var kind = new Argument<string>("KIND") { Description = "What is entered." }.AcceptOnlyFromAmong([.. kinds.Keys]);
        var id = new Option<string>("--id") { Description = "Names it, so that a repeat changes nothing.", Required = true };
        var amount = Flag.Dollars("--amount", "Negative for collateral that is returned, a payment to it, or a charge.");
        var day = Flag.Date("--day", "The trading day that takes an adjustment or a default (default: today).");
        var counterparty = new Option<string?>("--counterparty") { Description = "Who bears an adjustment (default: all the others)." };
        var target = new Option<string?>("--target") { Description = "The id of the entry to reverse, or of the dispute to answer." };
        var reason = AdminCommand.ReasonFlag();
        var task = new Command("enter", "Makes an entry in a coordinator's account.")
        {
            coordinator, kind, id, amount, day, counterparty, target, reason,
        };
        admin.AddForMarket(task, async (parsed, market) => Print([await market.EnterAsync(parsed.GetRequiredValue(coordinator), new()
        {
            Id = parsed.GetRequiredValue(id),
            Kind = (EntryKind)kinds[parsed.GetRequiredValue(kind)],
            Reason = parsed.GetRequiredValue(reason),
            Amount = parsed.GetValue(amount),
            Day = parsed.GetValue(day),
            Counterparty = parsed.GetValue(counterparty),
            Target = parsed.GetValue(target),
        })]));
    }

    private static string[] Row(CreditReport credit) =>
    [
        credit.Coordinator,
        credit.Account.Suspended ? "suspended" : credit.Exposure > credit.Account.Limit ? "over its limit" : "",
        credit.Account.Limit is { } limit ? TextTable.Money(limit) : "none",
        .. new[] { credit.Account.Collateral, credit.Exposure, credit.Owed, credit.Unpaid, credit.Overdue }.Select(TextTable.Money),
    ];

    private static void Print(IReadOnlyList<BookedEntry> entries) =>
        new TextTable("Entries", "Number", "Made", "Coordinator", "Id", "Kind", "Why", "$") { TextColumns = 6 }.Print(entries, one =>
        [
            $"{one.Number}", $"{one.At:u}", one.Coordinator, one.Entry.Id, $"{EnumNames.Of(one.Entry.Kind)} {one.Entry.Target}",
            one.Entry.Reason, one.Entry.Amount is { } dollars ? TextTable.Money(dollars) : "",
        ]);
}
