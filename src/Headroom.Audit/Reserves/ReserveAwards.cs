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

                foreach (var step in holding.Steps(t))
                {
                    var field = step.Index < 0 ? soldField : $"{step.Detail(product)} sold";
                    var bounds = new ClosedRange(0, holding.CanBeHeld(t) ? step.Mw : 0);
                    var tie = holding.ShareRows.GetValueOrDefault((t, step.Index));
                    audit.Findings.ExpectBest(
                        id, t, field, step.SoldMw, bounds, ClosedRange.Exactly(step.Price), standing.Worth + tie.Price);
                    CheckFreeReserve(audit, holding, t, step, isFull: bounds.IsAtUpper(step.SoldMw) || tie.AtUpper);
                }
            }
        }
    }

    /// <summary>Prices say nothing about reserve that is free, so the rule for ties decides how much of it is awarded.</summary>
    private static void CheckFreeReserve(AuditContext audit, ReserveHolding holding, int t, SoldStep step, bool isFull)
    {
        var sold = step.SoldMw;
        var standing = holding.Standing[t];
        var all = audit.Case.Rules.DesignateAllReserve;
        if (step.Price == 0 && (all ? !isFull && !standing.IsCapped : sold > Tolerance.Mw && !standing.IsNeeded))
        {
            var fault = all ? "it could hold more, and the rules designate all free reserve" : "nothing needs so much";
            audit.Findings.Add(
                FindingKind.Optimality, holding.Schedule.Id, t, $"it sold {sold:0.######} MW of {holding.Product.Id}, but {fault}.");
        }
    }
}
