using Headroom.Storage;

namespace Headroom.Grains;

/// <summary>Reads what a coordinator's exposure follows from, wherever that is kept.</summary>
internal sealed class CreditSources(IGrainFactory grains, LedgerTotals totals, TradeBook trades, InvoiceBook invoices, MarketClock clock)
{
    public async Task<(CreditCalendar Calendar, CreditAccount Account)> ReadMarketAsync(Participant who) => (
        new CreditCalendar(await grains.Market(who.Market).GetStateAsync(), clock.Now),
        (await grains.Accounts(who.Market).GetAsync()).Of(who.Coordinator));

    /// <summary>Both days are included.</summary>
    public async Task<List<ChargeTotal>> ReadChargesAsync(Participant who, DateOnly first, DateOnly last) =>
        [.. (await totals.ByChargeAsync(who.Market, who.Coordinator, first, last))[new(who.Coordinator)]];

    public async Task<List<Trade>> ReadTradesAsync(Participant who, DateOnly from) =>
        [.. (await trades.ReadFromAsync(who.Market, from)).Select(status => status.StatedBy(who.Coordinator)).OfType<Trade>()];

    /// <param name="charges">All of the coordinator's.</param>
    public async Task<IEnumerable<Invoice>> ReadInvoicesAsync(Participant who, IReadOnlyList<ChargeTotal> charges) =>
        (await invoices.MonthsAsync(who.Market)).Select(period => period.For(who.Coordinator, charges));

    /// <param name="epoch">From now on each resource takes only changes that were checked in it. Null only reads.</param>
    public async Task<Dictionary<string, OfferedResource>> ReadOffersAsync(
        Participant who, Portfolio portfolio, DateOnly today, long? epoch)
    {
        var offers = await Fan.OutAsync(
            portfolio.Resources, id => grains.Resource(who.Market, id).CountOffersAsync(who.Coordinator, today, epoch));
        return offers.OfType<OfferedResource>().ToDictionary(offered => offered.Registration.Id);
    }
}
