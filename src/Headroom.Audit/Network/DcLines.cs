using Headroom.Market;

namespace Headroom.Audit.Network;

/// <summary>A DC line is within its limits, and carries more exactly while the prices at its ends pay its losses and toll.</summary>
internal static class DcLines
{
    public static ClosedRange Limits(DcLine line, int t) => new(line.MinMw?[t] ?? -line.MaxMw[t], line.MaxMw[t]);

    public static double IntoFromMw(DcLine line, int t, double flowMw) => -flowMw - LineLoss.Of(line, t).AtFromMw(flowMw);

    public static double IntoToMw(DcLine line, int t, double flowMw) => flowMw - LineLoss.Of(line, t).AtToMw(flowMw) - line.FixedLossMw;

    /// <summary>$ per MWh of flow from From to To, so that a toll in reverse is a negative figure.</summary>
    public static double Toll(DcLine line, int t, double flowMw) => flowMw < 0 && line.ReversePrice is { } back ? -back[t] : line.Price[t];

    public static double CostPerHour(DcLine line, int t, double flowMw) => Toll(line, t, flowMw) * flowMw;

    public static void Check(AuditContext audit)
    {
        foreach (var line in audit.Case.DcLines)
        {
            foreach (var (t, period) in audit.Result.Periods.Index())
            {
                Check(audit, line, t, period.DcLines[line.Id]);
            }
        }
    }

    private static void Check(AuditContext audit, DcLine line, int t, LineFlow published)
    {
        var loss = LineLoss.Of(line, t);
        var flow = published.FlowMw;
        var limits = Limits(line, t);
        var from = audit.Lmp(line.From, t);
        var to = audit.Lmp(line.To, t);
        var worth = to - from + audit.TermPrice(TermKind.DcFlow, line.Id, t);
        var paidForLoss = audit.TermPrice(TermKind.DcLoss, line.Id, t);
        double Cost(double mw) => loss.MarginalCost(mw, from - paidForLoss, to - paidForLoss) + Toll(line, t, mw);
        double[] costs = [.. LineLoss.Around(flow, limits).Select(Cost)];
        var cost = new ClosedRange(costs.Min(), costs.Max());

        audit.Findings.ExpectWithin(line.Id, t, "flowMw", flow, limits);
        if (!BranchLosses.IsHeld(audit, line.Id, t, published, loss))
        {
            audit.Findings.ExpectBest(line.Id, t, "flowMw", limits.Clamp(flow), limits, cost, worth);
        }

        audit.Findings.ExpectPrice(line.Id, t, "shadowPrice", published.ShadowPrice, cost.Excess(worth));
        if (published.LossMw is not null || line is not { LossSegments: null, ReverseLossSegments: null, NoLoadLossMw: null })
        {
            audit.Findings.ExpectMw(line.Id, t, "lossMw", published.LossMw ?? double.NaN, loss.TotalMw(flow) + line.FixedLossMw);
        }
    }
}
