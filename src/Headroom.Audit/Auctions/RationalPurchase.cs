using Headroom.Audit.Reserves;
using Headroom.Market;

namespace Headroom.Audit.Auctions;

/// <summary>
/// The rational buyer. Its least payment has no shadow prices to prove it, so this checks its prices, and that no one sale could be
/// dropped, added or passed to a cheaper offer of its class with a gain.
/// </summary>
internal static class RationalPurchase
{
    public static void Check(AuditContext audit, IReadOnlyList<AuctionRow> rows, int t)
    {
        var rowsOf = rows.Index().Where(each => each.Item.RoomMw is not null || each.Item.NeedMw is not null)
            .SelectMany(each => each.Item.Members.Select(holding => (Holding: holding, each.Index)))
            .ToLookup(pair => pair.Holding, pair => pair.Index);
        var full = rows.Select(row => row.IsFull()).ToArray();
        var tight = rows.Select(row => row.IsTight(rows)).ToArray();
        bool CanSellMore(ReserveHolding lot, bool shared) => !AuctionOffers.ForSale(audit.Case, lot, t).IsAtUpper(lot.SoldMw(t))
            && !rowsOf[lot].Any(i => full[i] && (shared || !rows[i].IsShared));

        var prices = new Dictionary<ReserveHolding, double>();
        var classes = audit.Holdings.Where(lot => !lot.Schedule.Resource.CostBased)
            .GroupBy(lot => (lot.Product.Id, string.Join(',', rowsOf[lot].Where(i => rows[i].IsShared))));
        foreach (var lots in classes)
        {
            var highest = lots.Where(lot => lot.SoldMw(t) > AuctionOffers.NoMw / 2).Max(lot => (double?)lot.Offer.Price[t]);
            foreach (var lot in lots)
            {
                prices[lot] = highest ?? 0;
                var saved = rowsOf[lot].Sum(i => ShortageSaved(audit, rows[i], t));
                if (CanSellMore(lot, shared: false) && lot.Offer.Price[t] < highest)
                {
                    Report(audit, lot, t, $"it asked less than the {highest:0.####} of an accepted offer of its class");
                }
                else if (CanSellMore(lot, shared: true) && lot.Offer.Price[t] <= highest && saved > highest + Tolerance.Dollars(saved))
                {
                    Report(audit, lot, t, $"a MW paid {highest:0.####} would save {saved:0.####} in shortages");
                }
            }
        }

        foreach (var lot in audit.Holdings)
        {
            AuctionOffers.CheckPrices(audit, lot, t, prices.GetValueOrDefault(lot), congestion: 0);
            if (lot.SoldMw(t) > Tolerance.Mw && lot.Awards[t].Price >= 0 && lot.Offer.Price[t] >= 0 && !rowsOf[lot].Any(i => tight[i]))
            {
                AuctionOffers.ReportUnneeded(audit, lot, t);
            }
        }

        CheckNeedPrices(audit, rows, t, prices);
    }

    /// <summary>Only requirements count: a zone event may need a MW in several regions at once.</summary>
    private static double ShortageSaved(AuditContext audit, AuctionRow row, int t) =>
        row.Key.Kind == ConstraintKind.Requirement && row.ShortMw() is > Tolerance.Mw and var mw
            ? Requirements.ShortagePrice(audit.Case.Requirements.First(each => each.Id == row.Key.Subject), t, mw - Tolerance.Mw)
            : 0;

    private static void CheckNeedPrices(
        AuditContext audit, IReadOnlyList<AuctionRow> rows, int t, Dictionary<ReserveHolding, double> prices)
    {
        var needs = rows.Where(row => row.NeedMw is not null).ToLookup(row => row.Key.Subject);
        foreach (var (id, outcome) in audit.Result.Periods[t].Requirements)
        {
            var own = needs[id].SelectMany(row => row.Members.Where(lot => lot.Product.Id == row.Product));
            audit.Findings.ExpectPrice(id, t, "its price", outcome.Price, own.Select(lot => prices.GetValueOrDefault(lot)).Append(0).Max());
        }
    }

    private static void Report(AuditContext audit, ReserveHolding lot, int t, string reason) => audit.Findings.Add(
        FindingKind.Optimality, lot.Schedule.Id, t,
        $"{lot.Product.Id} sold should be above {lot.SoldMw(t):0.######}: it has room, and {reason}.");
}
