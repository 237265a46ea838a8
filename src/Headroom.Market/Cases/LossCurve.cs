namespace Headroom.Market;

/// <summary>
/// A stretch of a line's flow, counted from From to To, over which its losses and its toll are linear. The rates are per MW of that
/// signed flow, so a loss in reverse has a negative one.
/// </summary>
internal readonly record struct FlowStretch(double LeastMw, double MostMw, double LossAtFrom, double LossAtTo, double Price)
{
    /// <summary>How much of the way from 0 to a flow lies in the stretch, with the flow's sign.</summary>
    public double PartOf(double flowMw) => Math.Clamp(flowMw, LeastMw, MostMw) - Math.Clamp(0, LeastMw, MostMw);
}

/// <summary>What a line loses at each end, and what it charges, as a function of its flow in one period.</summary>
/// <param name="Stretches">In order of flow. They cover every flow.</param>
internal sealed record LossCurve(FlowStretch[] Stretches, double FixedAtFromMw, double FixedAtToMw)
{
    private const double Open = double.PositiveInfinity;

    /// <summary>Whether a branch has losses of its own, as against those of <see cref="Losses"/>.</summary>
    public static bool IsGivenFor(Branch branch) => branch is not { LossSegments: null, ReverseLossSegments: null, NoLoadLossMw: null };

    public static bool IsGivenFor(DcLine line) => line is not { LossSegments: null, ReverseLossSegments: null, NoLoadLossMw: null };

    public static LossCurve Of(Branch branch, int t)
    {
        if (!branch.IsInService(t))
        {
            return new LossCurve([new FlowStretch(-Open, Open, 0, 0, 0)], 0, 0);
        }

        var forward = branch.LossSegments ?? [new LossSegment { LossFactor = 0 }];
        var half = branch.NoLoadLossMw?[t] / 2 ?? 0;
        return new LossCurve(Joined(forward, branch.ReverseLossSegments ?? forward, t, price: 0, reversePrice: 0), half, half);
    }

    public static LossCurve Of(DcLine line, int t)
    {
        var forward = line.LossSegments ?? [new LossSegment { LossFactor = line.LossFactor }];
        var stretches = line.SignedLoss == true
            ? [new FlowStretch(-Open, Open, 0, line.LossFactor, line.Price[t])]
            : Joined(forward, line.ReverseLossSegments ?? forward, t, line.Price[t], line.ReversePrice?[t] ?? -line.Price[t]);
        var half = line.NoLoadLossMw?[t] / 2 ?? 0;
        return new LossCurve(stretches, half, half + line.FixedLossMw);
    }

    public double LossAtFromMw(double flowMw) => FixedAtFromMw + Stretches.Sum(stretch => stretch.LossAtFrom * stretch.PartOf(flowMw));

    public double LossAtToMw(double flowMw) => FixedAtToMw + Stretches.Sum(stretch => stretch.LossAtTo * stretch.PartOf(flowMw));

    public double LossMw(double flowMw) => LossAtFromMw(flowMw) + LossAtToMw(flowMw);

    /// <summary>What a DC line injects at From.</summary>
    public double IntoFromMw(double flowMw) => -flowMw - LossAtFromMw(flowMw);

    /// <summary>What a DC line injects at To.</summary>
    public double IntoToMw(double flowMw) => flowMw - LossAtToMw(flowMw);

    public double CostPerHour(double flowMw) => Stretches.Sum(stretch => stretch.Price * stretch.PartOf(flowMw));

    private static FlowStretch[] Joined(
        IReadOnlyList<LossSegment> forward, IReadOnlyList<LossSegment> reverse, int t, double price, double reversePrice)
    {
        var back = Spans(reverse, t).Reverse().Select(span => new FlowStretch(-span.To, -span.From, -span.Factor, 0, -reversePrice));
        var there = Spans(forward, t).Select(span => new FlowStretch(span.From, span.To, 0, span.Factor, price));
        FlowStretch[] stretches = [.. back, .. there];
        var isStraight = price == -reversePrice && Array.TrueForAll(stretches, stretch => stretch is { LossAtFrom: 0, LossAtTo: 0 });
        return isStraight ? [new FlowStretch(-Open, Open, 0, 0, price)] : stretches;
    }

    private static IEnumerable<(double From, double To, double Factor)> Spans(IReadOnlyList<LossSegment> segments, int t)
    {
        var from = 0.0;
        foreach (var segment in segments)
        {
            var to = segment.UpToMw?[t] ?? Open;
            if (to > from)
            {
                yield return (from, to, segment.LossFactor[t]);
                from = to;
            }
        }
    }
}
