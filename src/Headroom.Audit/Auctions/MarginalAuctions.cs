using Headroom.Audit.Reserves;
using Headroom.Market;

namespace Headroom.Audit.Auctions;

/// <summary>
/// The sequential, smart and option designs. Each auction's shadow prices prove that it bought at the least ranked cost from what the
/// auctions before it left, and every price follows from them.
/// </summary>
internal sealed class MarginalAuctions
{
    private readonly AuditContext audit;
    private readonly IReadOnlyList<AuctionRow> rows;
    private readonly int t;
    private readonly HashSet<string> auctioned = [];
    private readonly Dictionary<string, double> needPrices = [];

    private MarginalAuctions(AuditContext audit, IReadOnlyList<AuctionRow> rows, int t)
    {
        this.audit = audit;
        this.rows = rows;
        this.t = t;
    }

    public static void Check(AuditContext audit, IReadOnlyList<AuctionRow> rows, int t)
    {
        var auctions = new MarginalAuctions(audit, rows, t);
        var period = audit.Result.Periods[t];
        foreach (var auction in period.Auctions ?? [])
        {
            auctions.Check(auction);
        }

        foreach (var (id, outcome) in period.Requirements)
        {
            audit.Findings.ExpectPrice(id, t, "its price", outcome.Price, auctions.needPrices.GetValueOrDefault(id));
        }
    }

    private void Check(HeldAuction auction)
    {
        auctioned.UnionWith(auction.Products);
        bool OnSale(ReserveHolding holding) => auction.Products.Contains(holding.Product.Id);
        var listed = auction.ShadowPrices.GroupBy(each => new RowKey(each.Kind, each.Subject, t, each.Detail))
            .ToDictionary(same => same.Key, same => same.Sum(each => each.Price));
        var priced = new List<(AuctionRow Row, double Price)>();
        foreach (var row in rows.Where(row => auction.Products.Contains(row.Product) || row.Members.Any(OnSale)))
        {
            var price = listed.Remove(row.Key, out var found) ? found : 0;
            var buys = auction.Products.Contains(row.Product) && row.NeedMw is not null;
            var state = CheckRow(row, price, buys);
            priced.Add((row, price));
            foreach (var holding in row.Members.Where(OnSale))
            {
                Note(holding, row, state);
            }

            if (row.Product is not null)
            {
                needPrices[row.Key.Subject] = needPrices.GetValueOrDefault(row.Key.Subject) + price;
            }
        }

        foreach (var key in listed.Keys)
        {
            audit.Findings.Add(
                FindingKind.Price, key.Subject, t, $"a shadow price is listed for {key.Name}, but that auction has no such row.");
        }

        foreach (var zoneEvent in audit.Case.ZoneEvents.Where(each => auction.Products.Contains(each.Product)))
        {
            var shortage = AuctionRow.EventShortageMw(rows, zoneEvent.Id);
            var penalty = ClosedRange.Exactly(zoneEvent.ShortagePrice[t]);
            audit.Findings.ExpectBest(
                zoneEvent.Id, t, "shortageMw", shortage, ClosedRange.AtLeast(0), penalty, needPrices.GetValueOrDefault(zoneEvent.Id));
        }

        foreach (var holding in audit.Holdings.Where(OnSale))
        {
            CheckLot(holding);
        }

        foreach (var (row, price) in auction.Products is [_] ? priced.Where(pair => pair.Price > Tolerance.Dollars(0)) : [])
        {
            CheckSetByAnOffer(row, price, row.Members.Where(OnSale));
        }
    }

    /// <summary>
    /// A need's price lies between what one more MW would save and what one less would cost. A full limit can only lower it.
    /// </summary>
    private Row CheckRow(AuctionRow row, double price, bool buys)
    {
        var tight = buys && row.IsTight(rows);
        var full = row.IsFull(auctioned);
        var allowed = ClosedRange.Exactly(0);
        if (tight && row.Key.Kind == ConstraintKind.ZoneEvent)
        {
            allowed = ClosedRange.AtLeast(0);
        }
        else if (tight)
        {
            var requirement = audit.Case.Requirements.First(each => each.Id == row.Key.Subject);
            var shortage = row.ShortMw();
            var saved = shortage > Tolerance.Mw ? Requirements.ShortagePrice(requirement, t, shortage - Tolerance.Mw) : 0;
            allowed = new ClosedRange(saved, Requirements.ShortagePrice(requirement, t, shortage + Tolerance.Mw));
        }

        allowed = full ? ClosedRange.AtMost(allowed.Upper) : allowed;
        audit.Rows.ExpectPrice(row.Key, price, allowed, row.SoldMw(auctioned), ClosedRange.Between(buys ? row.NeedMw : null, row.RoomMw));
        return new Row(price, tight, full);
    }

    private void Note(ReserveHolding holding, AuctionRow row, Row state)
    {
        if (row.Product is not null)
        {
            holding.CountIn(t, state);
        }
        else if (row.IsShared)
        {
            holding.ImportOver(t, state);
        }
        else
        {
            holding.LimitBy(t, state, 1);
        }
    }

    private void CheckLot(ReserveHolding holding)
    {
        var standing = holding.Standing[t];
        var score = AuctionOffers.Score(audit.Case, holding, t);
        var sold = holding.SoldMw(t);
        var forSale = AuctionOffers.ForSale(audit.Case, holding, t);
        AuctionOffers.CheckPrices(audit, holding, t, standing.Price, standing.CongestionPrice);
        if (forSale.Excess(sold) <= Tolerance.Mw)
        {
            audit.Findings.ExpectBest(
                holding.Schedule.Id, t, $"{holding.Product.Id} sold", sold, forSale, ClosedRange.Exactly(score), standing.Worth);
        }

        if (score == 0 && sold > Tolerance.Mw && !standing.IsNeeded)
        {
            AuctionOffers.ReportUnneeded(audit, holding, t);
        }
    }

    /// <summary>In an auction for one product, a need that is met is priced no higher than its dearest accepted offer makes it.</summary>
    private void CheckSetByAnOffer(AuctionRow row, double price, IEnumerable<ReserveHolding> lots)
    {
        bool Sets(ReserveHolding lot) => lot.SoldMw(t) > 0
            && lot.Standing[t].Price - lot.Standing[t].CongestionPrice <= AuctionOffers.Score(audit.Case, lot, t)
            + Tolerance.Dollars(price);
        if (audit.Result.Periods[t].Requirements.GetValueOrDefault(row.Key.Subject)?.ShortageMw == 0 && !lots.Any(Sets))
        {
            audit.Findings.Add(
                FindingKind.Price, row.Key.Subject, t, $"its price of {price:0.####} is above every offer that was accepted for it.");
        }
    }
}
