using static Headroom.Operations.Tests.HostileMarket;

namespace Headroom.Operations.Tests;

/// <summary>Any entry that staff may make in a hostile coordinator's account, and its disputes.</summary>
internal sealed class CreditMoves(InMemoryMarket market, Dice dice)
{
    public (object What, Action Send) Prepare()
    {
        var coordinator = dice.Pick(Owners);
        var credit = market.ReadCredit(coordinator);
        var earlier = market.AccountBook.Entries.Where(one => one.Coordinator == coordinator).Select(one => one.Entry.Id).Append("none");
        var target = dice.Pick(earlier.ToList());
        var dollars = dice.Pick(0.01m, 1_000, -1_000, 1e9m);
        var entry = new AccountEntry { Id = $"e{dice.Whole(0, 1 << 20)}", Kind = EntryKind.Suspension, Reason = "For no good reason" };
        AccountEntry[] entries = dice.Whole(1, 12) switch
        {
            <= 4 => [entry with { Kind = EntryKind.Limit, Amount = Math.Max(0, credit.Exposure + dice.Pick(-1e6m, 0, 20_000, 5e6m)) }],
            5 => [entry with { Kind = dice.Pick(EntryKind.Collateral, EntryKind.Payment), Amount = dollars }],
            6 => [entry with { Kind = dice.Pick(EntryKind.Suspension, EntryKind.Reinstatement) }],
            7 or 8 => [entry, entry with { Id = $"{entry.Id}-default", Kind = EntryKind.Default, Amount = credit.Owed }],
            9 => [entry with { Kind = EntryKind.Adjustment, Amount = dollars, Counterparty = dice.Pick(null, Honest) }],
            10 =>
            [
                entry with { Kind = EntryKind.Dispute, Day = FirstDay, Version = 1, Line = dice.Whole(0, 3) },
                entry with { Kind = EntryKind.Answer, Target = entry.Id, Amount = dollars },
            ],
            _ => [entry with { Kind = EntryKind.Reversal, Target = target }],
        };
        return (new { coordinator, entries }, () => Array.ForEach(entries, one => market.Enter(coordinator, one)));
    }
}
