using Headroom.Market;

namespace Headroom.Audit.Reserves;

/// <summary>A region holds its minimum or is short by the rest, holds no more than its maximum, and is priced accordingly.</summary>
internal static class Requirements
{
    public static void Check(AuditContext audit)
    {
        foreach (var requirement in audit.Case.Requirements)
        {
            ReserveHolding[] counted = [.. audit.Holdings.Where(Coverage.Of(audit.Case, requirement).Counts)];
            var risks = new LargestRisks(audit, requirement, counted);
            for (var t = 0; t < audit.Case.Periods; t++)
            {
                var row = CheckRow(audit, requirement, risks, t, counted.Sum(holding => holding.Awards[t].Mw));
                foreach (var holding in counted)
                {
                    holding.CountIn(t, row);
                }
            }
        }
    }

    /// <summary>The price of the shortage step that holds so many MW.</summary>
    public static double ShortagePrice(Requirement requirement, int t, double mw) =>
        (requirement.Shortage.FirstOrDefault(step => mw < step.UpToMw?[t]) ?? requirement.Shortage[^1]).Price[t];

    /// <summary>Checks the MW held against both limits, the published shortage and the listed violation.</summary>
    /// <returns>The shortage.</returns>
    public static double CheckHeld(AuditContext audit, Requirement requirement, int t, double held, double riskMw = 0)
    {
        var key = new RowKey(ConstraintKind.Requirement, requirement.Id, t);
        var shortage = Math.Max(0, Math.Max(riskMw, requirement.MinMw?[t] ?? 0) - held);
        audit.Findings.ExpectWithin(requirement.Id, t, "the reserve held", held, ClosedRange.Between(null, requirement.MaxMw?[t]));
        audit.Findings.ExpectMw(requirement.Id, t, "shortageMw", audit.Result.Periods[t].Requirements[requirement.Id].ShortageMw, shortage);
        audit.Rows.ExpectViolation(key, shortage, MeanShortagePrice(requirement, t, audit.Rows.ListedMw(key)));
        return shortage;
    }

    private static Row CheckRow(AuditContext audit, Requirement requirement, LargestRisks risks, int t, double held)
    {
        var key = new RowKey(ConstraintKind.Requirement, requirement.Id, t);
        var bounds = ClosedRange.Between(requirement.MinMw?[t], requirement.MaxMw?[t]);
        var shortage = CheckHeld(audit, requirement, t, held, risks.NeedMw(t));
        var row = new Row(audit.Rows.ClaimPrice(key), bounds.IsAtLower(held + shortage), bounds.IsAtUpper(held));
        var riskPrice = risks.CheckRows(t, held + shortage);

        // The minimum's price and the risks' together lie between what one more MW would save and what one less would cost.
        var saved = shortage > Tolerance.Mw ? ShortagePrice(requirement, t, shortage - Tolerance.Mw) : 0;
        var lost = ShortagePrice(requirement, t, shortage + Tolerance.Mw);
        if (requirement.LargestRisk is not null)
        {
            var risksKey = key with { Detail = "its risks together" };
            audit.Rows.ExpectPrice(
                risksKey, riskPrice, new ClosedRange(row.AtLower ? 0 : saved, lost), held, ClosedRange.AtLeast(risks.NeedMw(t)));
        }

        // A maximum can only lower the price.
        var least = row.AtUpper ? double.NegativeInfinity : row.AtLower ? Math.Max(0, saved - riskPrice) : 0;
        audit.Rows.ExpectPrice(key, row.Price, new ClosedRange(least, row.AtLower ? lost - riskPrice : 0), held, bounds);
        var published = audit.Result.Periods[t].Requirements[requirement.Id].Price;
        audit.Findings.ExpectPrice(requirement.Id, t, "its price", published, row.Price + riskPrice);
        return row;
    }

    private static double MeanShortagePrice(Requirement requirement, int t, double mw)
    {
        var from = 0.0;
        var cost = 0.0;
        foreach (var (i, step) in requirement.Shortage.Index())
        {
            var to = i + 1 < requirement.Shortage.Count ? Math.Max(from, Math.Min(mw, step.UpToMw?[t] ?? mw)) : mw;
            cost += (to - from) * step.Price[t];
            from = to;
        }

        return mw > 0 ? cost / mw : requirement.Shortage[0].Price[t];
    }
}
