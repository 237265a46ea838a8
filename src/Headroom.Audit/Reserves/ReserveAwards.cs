namespace Headroom.Audit.Reserves;

/// <summary>
/// A reserve's prices are those of the rows that it is in (Wu et al., eq. 23), and at them its holder would not rather sell more or less.
/// </summary>
internal static class ReserveAwards
{
    public static void Check(AuditContext audit)
    {
        foreach (var holding in audit.Holdings)
        {
            var id = holding.Schedule.Id;
            var product = holding.Product.Id;
            var priceField = $"its {product} price";
            var congestionField = $"its {product} congestionPrice";
            var soldField = $"{product} sold";
            foreach (var (t, award) in holding.Awards.Index())
            {
                var standing = holding.Standing[t];
                audit.Findings.ExpectPrice(id, t, priceField, award.Price, standing.Price);
                audit.Findings.ExpectPrice(id, t, congestionField, award.CongestionPrice, standing.CongestionPrice);

                var bounds = new ClosedRange(0, holding.CanBeHeld(t) ? holding.Offer.Mw[t] : 0);
                audit.Findings.ExpectBest(
                    id, t, soldField, holding.SoldMw(t), bounds, ClosedRange.Exactly(holding.Offer.Price[t]), standing.Worth);
                CheckFreeReserve(audit, holding, t, bounds);
            }
        }
    }

    /// <summary>Prices say nothing about reserve that is free, so the rule for ties decides how much of it is awarded.</summary>
    private static void CheckFreeReserve(AuditContext audit, ReserveHolding holding, int t, ClosedRange bounds)
    {
        var sold = holding.SoldMw(t);
        var standing = holding.Standing[t];
        var all = audit.Case.Rules.DesignateAllReserve;
        if (holding.Offer.Price[t] == 0
            && (all ? !bounds.IsAtUpper(sold) && !standing.IsCapped : !bounds.IsAtLower(sold) && !standing.IsNeeded))
        {
            var fault = all ? "it could hold more, and the rules designate all free reserve" : "nothing needs so much";
            audit.Findings.Add(
                FindingKind.Optimality, holding.Schedule.Id, t, $"it sold {sold:0.######} MW of {holding.Product.Id}, but {fault}.");
        }
    }
}
