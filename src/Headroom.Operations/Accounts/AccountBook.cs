namespace Headroom.Operations;

/// <summary>A market's account entries, oldest first, and what they come to.</summary>
public sealed class AccountBook
{
    private readonly Dictionary<(string Coordinator, bool IsDispute, string Id), BookedEntry> byId;

    public AccountBook(IReadOnlyList<BookedEntry> entries)
    {
        Entries = entries;

        // A coordinator names its own disputes, and must not be able to take an id that staff will need.
        byId = entries.ToDictionary(one => (one.Coordinator, one.Entry.Kind == EntryKind.Dispute, one.Entry.Id));
        var reversed = entries.Where(one => one.Entry.Kind == EntryKind.Reversal)
            .Select(one => byId[(one.Coordinator, false, one.Entry.Target!)].Number).ToHashSet();
        Standing = entries.Where(one => !reversed.Contains(one.Number)).ToLookup(one => one.Coordinator);

        var lines = entries.SelectMany(one => one.Lines).Where(line => !line.Party.IsAccount).ToLookup(line => line.Party.Id);
        var controlled = entries.Where(one => one.Entry.Kind is EntryKind.Limit or EntryKind.Suspension)
            .Select(one => one.Coordinator).ToHashSet();
        Accounts = new CreditAccounts(controlled.Union(lines.Select(own => own.Key))
            .ToDictionary(id => id, id => Total(Standing[id], lines[id]) with { Checked = controlled.Contains(id) }));
    }

    public IReadOnlyList<BookedEntry> Entries { get; }

    public CreditAccounts Accounts { get; }

    /// <summary>Coordinator → its entries that have not been reversed.</summary>
    internal ILookup<string, BookedEntry> Standing { get; }

    /// <summary>The entry that a request has already made, or null if it is new.</summary>
    public BookedEntry? Recall(string coordinator, AccountEntry entry) =>
        Find(coordinator, entry.Id, entry.Kind == EntryKind.Dispute) switch
        {
            { } known when known.Entry != entry => throw new RefusalException(
                Refusal.Conflict, $"The id '{entry.Id}' is that of entry {known.Number}, which has other content. Choose a new one."),
            var known => known,
        };

    public AccountBook With(BookedEntry entry) => new([.. Entries, entry]);

    public IEnumerable<BookedEntry> SeenBy(string coordinator) => Entries.Select(one => one.SeenBy(coordinator)).OfType<BookedEntry>();

    /// <summary>The disputes that have no answer, oldest first.</summary>
    public IEnumerable<BookedEntry> OpenDisputes()
    {
        var answered = Standing.SelectMany(own => own).Where(one => one.Entry.Kind == EntryKind.Answer)
            .Select(one => (one.Coordinator, one.Entry.Target)).ToHashSet();
        return Entries.Where(one => one.Entry.Kind == EntryKind.Dispute && !answered.Contains((one.Coordinator, one.Entry.Id)));
    }

    internal BookedEntry? Find(string coordinator, string id, bool isDispute) => byId.GetValueOrDefault((coordinator, isDispute, id));

    private static CreditAccount Total(IEnumerable<BookedEntry> standing, IEnumerable<LedgerLine> lines)
    {
        AccountEntry? Latest(params EntryKind[] kinds) => standing.LastOrDefault(one => kinds.Contains(one.Entry.Kind))?.Entry;
        decimal Sum(string charge) => lines.Where(line => line.Charge == charge).Sum(line => line.Amount);
        return new CreditAccount
        {
            Unsecured = Latest(EntryKind.Limit)?.Amount,
            Collateral = Sum(EntryCharges.Collateral),
            Paid = Sum(EntryCharges.Payment),
            Adjusted = Sum(Charges.Adjustment) + Sum(Charges.DefaultShare),
            WrittenOff = Sum(Charges.Default),
            Suspended = Latest(EntryKind.Suspension, EntryKind.Reinstatement)?.Kind == EntryKind.Suspension,
        };
    }
}
