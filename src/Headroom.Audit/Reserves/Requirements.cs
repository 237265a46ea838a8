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
            for (var t = 0; t < audit.Case.Periods; t++)
            {
                var row = CheckRow(audit, requirement, t, counted.Sum(holding => holding.Awards[t].Mw));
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
    public static double CheckHeld(AuditContext audit, Requirement requirement, int t, double held)
    {
        var key = new RowKey(ConstraintKind.Requirement, requirement.Id, t);
        var shortage = Math.Max(0, requirement.MinMw?[t] - held ?? 0);
        audit.Findings.ExpectWithin(requirement.Id, t, "the reserve held", held, ClosedRange.Between(null, requirement.MaxMw?[t]));
        audit.Findings.ExpectMw(requirement.Id, t, "shortageMw", audit.Result.Periods[t].Requirements[requirement.Id].ShortageMw, shortage);
        audit.Rows.ExpectViolation(key, shortage, MeanShortagePrice(requirement, t, audit.Rows.ListedMw(key)));
        return shortage;
    }

    private static Row CheckRow(AuditContext audit, Requirement requirement, int t, double held)
    {
        var key = new RowKey(ConstraintKind.Requirement, requirement.Id, t);
        var bounds = ClosedRange.Between(requirement.MinMw?[t], requirement.MaxMw?[t]);
        var shortage = CheckHeld(audit, requirement, t, held);
        var row = new Row(audit.Rows.ClaimPrice(key), bounds.IsAtLower(held), bounds.IsAtUpper(held));

        // The price lies between what one more MW would save and what one less would cost. A maximum can only lower it.
        var saved = shortage > Tolerance.Mw ? ShortagePrice(requirement, t, shortage - Tolerance.Mw) : 0;
        var lost = row.AtLower ? ShortagePrice(requirement, t, shortage + Tolerance.Mw) : 0;
        audit.Rows.ExpectPrice(key, row.Price, new ClosedRange(row.AtUpper ? double.NegativeInfinity : saved, lost), held, bounds);
        audit.Findings.ExpectPrice(requirement.Id, t, "its price", audit.Result.Periods[t].Requirements[requirement.Id].Price, row.Price);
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
