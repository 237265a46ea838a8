namespace Headroom.Operations;

/// <summary>What an entry must respect, whatever the accounts hold.</summary>
internal static class EntryChecks
{
    private const decimal MostDollars = 1e12m;
    private const int LongestReason = 1_000;

    /// <exception cref="InputException">With every problem found.</exception>
    public static void Check(AccountEntry entry, string coordinator, MarketRegister register, DateOnly today)
    {
        var check = new FieldChecks([], Periods: 1);
        check.NewId("id", entry.Id);
        check.Member("kind", entry.Kind);
        check.Require(
            !string.IsNullOrWhiteSpace(entry.Reason) && entry.Reason.Length <= LongestReason && !entry.Reason.Any(char.IsControl),
            "reason",
            $"must be one line of 1 to {LongestReason} characters.");
        check.Date("day", entry.Day);
        Fields(check, entry);
        if (entry.Amount is { } amount)
        {
            check.Require(Math.Abs(amount) <= MostDollars, "amount", $"{amount} is beyond {Money.Text(MostDollars)}.");
            check.Require(amount == decimal.Round(amount, 2), "amount", $"{amount} is not a whole number of cents.");
            check.Require(amount != 0 || entry.Kind == EntryKind.Limit, "amount", "must not be 0.");
            check.Require(amount >= 0 || entry.Kind is not (EntryKind.Limit or EntryKind.Default), "amount", "must not be negative.");
        }

        if (entry.Counterparty is { } other)
        {
            check.Known("counterparty", other, register.Coordinators.Select(one => one.Id).ToHashSet(), "coordinator");
            check.Require(other != coordinator, "counterparty", "must be another coordinator.");
        }

        check.Require(
            entry.Kind != EntryKind.Limit || CreditCalendar.RulesOf(register, today) is not null,
            "kind",
            "this market's rulebook states no reference prices. Amend it with a credit section first.");
        check.ThrowIfAny();
    }

    /// <summary>A field that its kind does not read is refused, since whoever sent it meant something by it.</summary>
    private static void Fields(FieldChecks check, AccountEntry entry)
    {
        (string[] Needed, string[] Optional) fields = entry.Kind switch
        {
            EntryKind.Limit or EntryKind.Collateral or EntryKind.Payment => (["amount"], []),
            EntryKind.Default => (["amount"], ["day"]),
            EntryKind.Adjustment => (["amount"], ["day", "counterparty"]),
            EntryKind.Dispute => (["day", "version", "line"], []),
            EntryKind.Answer => (["target"], entry.Amount is null ? [] : ["amount", "counterparty"]),
            EntryKind.Reversal => (["target"], []),
            _ => ([], []),
        };
        (string Name, object? Value)[] given =
        [
            ("amount", entry.Amount), ("day", entry.Day), ("counterparty", entry.Counterparty), ("target", entry.Target),
            ("version", entry.Version), ("line", entry.Line),
        ];
        foreach (var (name, value) in given)
        {
            var needed = fields.Needed.Contains(name);
            check.Require(value is not null || !needed, name, "is required in this kind of entry.");
            check.Require(value is null || needed || fields.Optional.Contains(name), name, "has no meaning in this entry. Leave it out.");
        }
    }
}
