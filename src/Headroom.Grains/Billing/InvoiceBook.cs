using Headroom.Storage;

namespace Headroom.Grains;

/// <summary>Invoices. Only each month's list of postings is stored: the ledger never changes, so the rest follows from it.</summary>
public sealed class InvoiceBook(Archive archive, LedgerTotals totals)
{
    private const string Kind = "invoiced-month";

    internal Task AddAsync(string marketId, InvoicedMonth month) =>
        archive.AddAsync(marketId, Kind, $"{month.Week?.FirstDay ?? month.Month:O}", StoredJson.Write(month));

    /// <summary>Oldest first.</summary>
    internal async Task<IReadOnlyList<InvoicedMonth>> MonthsAsync(string marketId) =>
        [.. (await archive.ListAsync(marketId, Kind, limit: int.MaxValue)).Select(entry => StoredJson.Read<InvoicedMonth>(entry.Content))];

    /// <summary>The days that some invoice has billed.</summary>
    internal async Task<HashSet<DateOnly>> DaysAsync(string marketId) =>
        [.. (await MonthsAsync(marketId)).SelectMany(month => month.Postings).Select(posting => posting.Day)];

    /// <summary>Oldest first. A month that bills the coordinator nothing has none.</summary>
    public async Task<IReadOnlyList<Invoice>> ListAsync(Participant who)
    {
        var own = (await totals.ByChargeAsync(who.Market, who.Coordinator, DateOnly.MinValue, DateOnly.MaxValue))[new(who.Coordinator)];
        return [.. (await MonthsAsync(who.Market)).Select(month => month.For(who.Coordinator, own))
            .Where(invoice => invoice.Items.Count > 0)];
    }

    /// <summary>A coordinator's charges of some days, both included, that are on no invoice.</summary>
    internal async Task<IEnumerable<ChargeTotal>> UninvoicedAsync(Participant who, DateOnly first, DateOnly last)
    {
        var invoiced = (await MonthsAsync(who.Market)).SelectMany(month => month.Postings).ToHashSet();
        var own = (await totals.ByChargeAsync(who.Market, who.Coordinator, first, last))[new(who.Coordinator)];
        return own.Where(charge => !invoiced.Contains(new(charge.Day, charge.Version)));
    }

    /// <summary>Every coordinator's invoice for a month, or for each of its weeks in turn: none until they are issued.</summary>
    public async Task<IReadOnlyList<Invoice>> ListAsync(string marketId, DateOnly month) =>
    [
        .. (await Fan.OutAsync((await MonthsAsync(marketId)).Where(one => one.Month == month), one => ReadAsync(marketId, one)))
            .SelectMany(invoices => invoices),
    ];

    /// <param name="named">A month, and the first day of one of its weeks or null for the whole of it.</param>
    public async Task<Invoice> ReadAsync(Participant who, (DateOnly Month, DateOnly? Week) named)
    {
        var (month, week) = named;
        var issued = (await MonthsAsync(who.Market)).Where(one => one.Month == month).ToList();
        var weekly = week is null && issued.Exists(one => one.Week is not null) ? " It is invoiced weekly: name a week's first day." : "";
        var period = week is null ? $"{month:yyyy-MM}" : $"a week from {week:O}";
        return issued.Find(one => one.Week?.FirstDay == week) is { } invoiced
            && await ReadAsync(who.Market, invoiced, who.Coordinator) is [var invoice]
            ? invoice
            : throw new RefusalException(Refusal.NotFound, $"'{who.Coordinator}' has no invoice for {period}.{weekly}");
    }

    /// <summary>A month's invoices, in order of coordinator.</summary>
    /// <param name="coordinator">Null is all of them.</param>
    internal async Task<IReadOnlyList<Invoice>> ReadAsync(string marketId, InvoicedMonth month, string? coordinator = null) =>
    [
        .. (await totals.ByChargeAsync(marketId, coordinator, month.Postings.Min(one => one.Day), month.Postings.Max(one => one.Day)))
            .Where(own => !own.Key.IsAccount)
            .Select(own => month.For(own.Key.Id, own))
            .Where(invoice => invoice.Items.Count > 0)
            .OrderBy(invoice => invoice.Coordinator, StringComparer.Ordinal),
    ];
}
