using Headroom.Market;

namespace Headroom.Audit.Network;

/// <summary>What a branch or a DC line loses in one period: by its segments at the receiving end, and some at no load.</summary>
/// <param name="Signed">MATPOWER's rule, by which the forward factor and the To end serve for both directions.</param>
internal sealed record LineLoss(
    int Period, IReadOnlyList<LossSegment> Forward, IReadOnlyList<LossSegment> Reverse, double NoLoadMw, bool Signed = false)
{
    public static bool IsGivenFor(Branch branch) =>
        branch.LossSegments is not null || branch.ReverseLossSegments is not null || branch.NoLoadLossMw is not null;

    public static LineLoss Of(Branch branch, int t) => branch.IsInService(t)
        ? new LineLoss(t, branch.LossSegments ?? [], branch.ReverseLossSegments ?? branch.LossSegments ?? [], branch.NoLoadLossMw?[t] ?? 0)
        : new LineLoss(t, [], [], 0);

    /// <summary>Without its fixedLossMw.</summary>
    public static LineLoss Of(DcLine line, int t)
    {
        var forward = line.LossSegments ?? [new LossSegment { LossFactor = line.LossFactor }];
        return new LineLoss(t, forward, line.ReverseLossSegments ?? forward, line.NoLoadLossMw?[t] ?? 0, line.SignedLoss == true);
    }

    public double AtFromMw(double flowMw) => (NoLoadMw / 2) + (Signed ? 0 : LostMw(Reverse, -flowMw));

    public double AtToMw(double flowMw) => (NoLoadMw / 2) + (Signed ? FactorAt(Forward, 0) * flowMw : LostMw(Forward, flowMw));

    public double TotalMw(double flowMw) => AtFromMw(flowMw) + AtToMw(flowMw);

    /// <summary>What the losses cost for one more MW from From to To, at a flow that is on no kink.</summary>
    public double MarginalCost(double flowMw, double priceAtFrom, double priceAtTo) => flowMw >= 0 || Signed
        ? FactorAt(Forward, flowMw) * priceAtTo
        : -FactorAt(Reverse, -flowMw) * priceAtFrom;

    /// <summary>Flows inside each segment that a flow touches, to the tolerance, so that a kink has one on either side.</summary>
    public static double[] Around(double flowMw, ClosedRange limits)
    {
        var reach = new ClosedRange(Math.Max(limits.Lower, flowMw - Tolerance.Mw), Math.Min(limits.Upper, flowMw + Tolerance.Mw));
        return reach.Lower < reach.Upper ? [Math.BitIncrement(reach.Lower), Math.BitDecrement(reach.Upper)] : [flowMw];
    }

    /// <summary>Whether a flow stands where two segments meet, or where it turns round.</summary>
    public bool IsAtKink(double flowMw) => Math.Abs(flowMw) <= Tolerance.Mw
        || (flowMw > 0 ? Forward : Reverse).Any(
            segment => segment.UpToMw is { } end && Math.Abs(Math.Abs(flowMw) - end[Period]) <= Tolerance.Mw);

    private double FactorAt(IReadOnlyList<LossSegment> segments, double sentMw) =>
        segments.FirstOrDefault(segment => !(sentMw >= segment.UpToMw?[Period]))?.LossFactor[Period] ?? 0;

    private double LostMw(IReadOnlyList<LossSegment> segments, double sentMw)
    {
        var lost = 0.0;
        var counted = 0.0;
        foreach (var segment in segments)
        {
            var width = Math.Max(0, Math.Min(sentMw, segment.UpToMw?[Period] ?? sentMw) - counted);
            lost += segment.LossFactor[Period] * width;
            counted += width;
        }

        return lost;
    }
}
