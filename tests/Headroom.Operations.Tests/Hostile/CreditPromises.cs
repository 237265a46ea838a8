namespace Headroom.Operations.Tests;

/// <summary>Watches each move for one that takes a coordinator past its credit, and at the end checks every account.</summary>
internal sealed class CreditPromises(InMemoryMarket market)
{
    private readonly List<Breach> breaches = [];

    /// <summary>Makes a move, and lets its refusal through.</summary>
    public void Watch(Move move, Action send)
    {
        var submits = move.Kind is MoveKind.Offer or MoveKind.LaterOffer or MoveKind.Demand or MoveKind.Trade;
        var before = market.AccountBook.Accounts.Where(account => submits && account.Checked).Select(market.ReadCredit).ToList();
        try
        {
            send();
        }
        finally
        {
            breaches.AddRange(
                from earlier in before
                let now = market.ReadCredit(earlier.Coordinator)
                where now.Exposure > earlier.Exposure && (now.Account.Suspended || now.Exposure > now.Account.Limit)
                select new Breach("no submission passes a limit", $"{now.Coordinator}: {earlier.Exposure} became {now.Exposure}."));
        }
    }

    /// <param name="lines">Of all days' books.</param>
    public IEnumerable<Breach> Broken(IEnumerable<LedgerLine> lines)
    {
        var entered = market.AccountBook.Entries.SelectMany(entry => entry.Lines);
        var balances = lines.Concat(entered.Where(line => line.Charge == "payment")).ToLookup(line => line.Party, line => line.Amount);
        return breaches.Concat(
            from coordinator in market.Register.Coordinators
            let credit = market.ReadCredit(coordinator.Id)
            let owed = -balances[new Party(coordinator.Id)].Sum()
            where credit.Owed != owed || credit.Account.Collateral < 0 || credit.Items.Any(item => item.Source == ExposureSources.Position)
            select new Breach("every account follows from the books", $"{coordinator.Id} owes {owed}, but has {credit}."));
    }
}
