namespace Headroom.Operations;

public sealed partial class InMemoryMarket
{
    private readonly List<InvoicedMonth> invoiced = [];
    private readonly Dictionary<Party, List<ChargeTotal>> chargeTotals = [];

    /// <summary>Closes every month, and invoices every month or week, that has ended by a day. Nothing here does so by itself.</summary>
    public void IssueInvoices(DateOnly through)
    {
        CloseMonthsThrough(through);
        var posted = ledger.Values.SelectMany(day => day).Select(posting => new PostingId(posting.Day, posting.Version));
        var due = InvoicedMonth.Next(invoiced, posted, through, Register.DayOf(Now), day => Register.RulebookOn(day).Settlement).ToList();
        invoiced.AddRange(due);
    }

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<Invoice> ReadInvoices(string coordinator) =>
        [.. invoiced.Select(period => period.For(coordinator, ChargesOf(coordinator))).Where(invoice => invoice.Items.Count > 0)];

    private void AddToTotals(Posting posting)
    {
        foreach (var same in posting.Lines.GroupBy(line => (line.Party, line.Charge), line => line.Amount))
        {
            chargeTotals.TryAdd(same.Key.Party, []);
            chargeTotals[same.Key.Party].Add(new ChargeTotal(posting.Day, posting.Version, same.Key.Charge, same.Sum()));
        }
    }

    private List<ChargeTotal> ChargesOf(string coordinator) => chargeTotals.GetValueOrDefault(new Party(coordinator)) ?? [];

    private ILookup<Party, ChargeTotal> ChargesOf(DateOnly first, DateOnly last) => chargeTotals
        .SelectMany(own => own.Value.Where(total => first <= total.Day && total.Day <= last), (own, total) => (own.Key, Total: total))
        .ToLookup(one => one.Key, one => one.Total);
}
