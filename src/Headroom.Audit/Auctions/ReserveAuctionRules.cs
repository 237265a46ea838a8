using Headroom.Audit.Money;
using Headroom.Audit.Passes;
using Headroom.Audit.Reserves;
using Headroom.Market;

namespace Headroom.Audit.Auctions;

/// <summary>The reserve auctions of docs/designs.md, which buy from what the energy schedule left.</summary>
internal static class ReserveAuctionRules
{
    public static void Check(MarketCase marketCase, MarketResult result, MarketResult energy, Findings findings)
    {
        CheckPublishedFigures(result, energy, findings);
        var audit =
            new AuditContext(
                marketCase, result with { Periods = [.. result.Periods.Select(each => each with { ShadowPrices = [] })] }, findings);
        var book = new AuctionBook(audit);
        for (var t = 0; t < marketCase.Periods; t++)
        {
            var rows = book.Rows(t);
            CheckAmounts(audit, rows, t);
            if (marketCase.Rules.Design == AuctionDesign.RationalBuyer)
            {
                RationalPurchase.Check(audit, rows, t);
            }
            else
            {
                MarginalAuctions.Check(audit, rows, t);
            }
        }

        foreach (var key in audit.Rows.Unclaimed.Where(key => IsShortage(key.Kind)))
        {
            findings.Add(
                FindingKind.Violation, key.Subject, key.Period, $"a violation is listed for {key.Name}, but it has no such row to break.");
        }

        TotalCost.Check(audit);
        var bound = result.Cost - energy.Cost + energy.Bound;
        findings.Expect(FindingKind.Cost, "result", null, "bound", result.Bound, bound, Tolerance.Dollars(bound));
    }

    private static bool IsShortage(ConstraintKind kind) => kind is ConstraintKind.Requirement or ConstraintKind.ZoneEvent;

    private static void CheckPublishedFigures(MarketResult result, MarketResult energy, Findings findings)
    {
        foreach (var (t, published) in result.Periods.Index())
        {
            new PublishedFigures(findings, t, published, energy.Periods[t], "energy").Energy().Flows().SelfProvision().NetworkPrices();
        }

        PublishedFigures.ExpectSame(findings, FindingKind.Violation, null, "a violation differs from the energy pass's.",
            result.Violations.Where(each => !IsShortage(each.Kind)).Select(each => (each.Subject, each)),
            energy.Violations.Select(each => (each.Subject, each)));
        PublishedFigures.ExpectSame(findings, FindingKind.Quantity, null, "a cut in its self-provision differs from the energy pass's.",
            result.SelfProvisionCuts.Select(cut => (cut.Resource, cut)), energy.SelfProvisionCuts.Select(cut => (cut.Resource, cut)));
    }

    /// <summary>What holds under every design: sales fit their offers and their room, and what is missing is listed.</summary>
    private static void CheckAmounts(AuditContext audit, IReadOnlyList<AuctionRow> rows, int t)
    {
        foreach (var holding in audit.Holdings)
        {
            audit.Findings.ExpectWithin(
                holding.Schedule.Id, t, $"{holding.Product.Id} sold", holding.SoldMw(t), AuctionOffers.ForSale(audit.Case, holding, t));
        }

        foreach (var row in rows.Where(row => row.RoomMw is not null))
        {
            audit.Findings.ExpectWithin(
                row.Key.Subject, t, $"what is sold within its {row.Key.Name} row", row.SoldMw(), ClosedRange.AtMost(row.RoomMw!.Value));
        }

        foreach (var (requirement, row) in audit.Case.Requirements.Zip(rows.Where(row => row.Key.Kind == ConstraintKind.Requirement)))
        {
            Requirements.CheckHeld(audit, requirement, t, row.Members.Sum(holding => holding.Awards[t].Mw));
        }

        foreach (var zoneEvent in audit.Case.ZoneEvents)
        {
            var shortage = AuctionRow.EventShortageMw(rows, zoneEvent.Id);
            audit.Findings.ExpectMw(zoneEvent.Id, t, "shortageMw", audit.Result.Periods[t].Requirements[zoneEvent.Id].ShortageMw, shortage);
            audit.Rows.ExpectViolation(new RowKey(ConstraintKind.ZoneEvent, zoneEvent.Id, t), shortage, zoneEvent.ShortagePrice[t]);
        }
    }
}
