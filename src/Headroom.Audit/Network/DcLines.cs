using Headroom.Market;

namespace Headroom.Audit.Network;

/// <summary>A DC line is within its limits, and carries more exactly while the prices at its ends pay for it.</summary>
internal static class DcLines
{
    public static ClosedRange Limits(DcLine line, int t) => new(line.MinMw?[t] ?? -line.MaxMw[t], line.MaxMw[t]);

    public static double Delivered(DcLine line, double flowMw) => flowMw * (1 - line.LossFactor) - line.FixedLossMw;

    public static void Check(AuditContext audit)
    {
        foreach (var line in audit.Case.DcLines)
        {
            foreach (var (t, period) in audit.Result.Periods.Index())
            {
                var published = period.DcLines[line.Id];
                var worth = (1 - line.LossFactor) * audit.Lmp(line.To, t) - audit.Lmp(line.From, t);
                worth += audit.TermPrice(TermKind.DcFlow, line.Id, t) + (line.LossFactor * audit.TermPrice(TermKind.DcLoss, line.Id, t));
                audit.Findings.ExpectBest(
                    line.Id, t, "flowMw", published.FlowMw, Limits(line, t), ClosedRange.Exactly(line.Price[t]), worth);
                audit.Findings.ExpectPrice(line.Id, t, "shadowPrice", published.ShadowPrice, Math.Abs(worth - line.Price[t]));
            }
        }
    }
}
