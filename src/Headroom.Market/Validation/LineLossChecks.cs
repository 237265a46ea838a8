namespace Headroom.Market;

/// <summary>A line loses less than it is sent, never makes energy, and loses no less on its next MW than on its last.</summary>
internal static class LineLossChecks
{
    private const double MostFactor = 0.999;
    private const int MostSegments = 100;

    public static void Check(FieldChecks check, Branch branch)
    {
        Segments(check, "lossSegments", branch.LossSegments);
        Segments(check, "reverseLossSegments", branch.ReverseLossSegments);
        check.Mw("noLoadLossMw", branch.NoLoadLossMw);
    }

    public static void Check(FieldChecks check, DcLine line)
    {
        check.Between("lossFactor", line.LossFactor, 0, MostFactor);
        check.Mw("fixedLossMw", line.FixedLossMw);
        Segments(check, "lossSegments", line.LossSegments);
        Segments(check, "reverseLossSegments", line.ReverseLossSegments);
        check.Mw("noLoadLossMw", line.NoLoadLossMw);
        check.Require(line.LossSegments is null || line.LossFactor == 0, "lossFactor", "must be left out of a line with lossSegments.");
        check.Require(
            line.SignedLoss != true || line is { LossSegments: null, ReverseLossSegments: null, ReversePrice: null },
            "signedLoss",
            "applies to lossFactor, and must be left out of a line with loss segments or a reversePrice.");
    }

    /// <summary>Refuses losses under the rules that have no place for them.</summary>
    public static void CheckRules(FieldChecks check, MarketCase market)
    {
        check.Require(
            market is not { Balancing: not null, Losses: { FromResistance: true, Factors.Count: 0 } },
            "losses.fromResistance",
            "needs factors beside it in merit-order real time, which takes losses as a fixed amount.");
        var unable = market switch
        {
            { Balancing: not null } => "merit-order real time, which ranks offers by price alone",
            { Rules.Energy: not EnergyMarket.Nodal } => "an exchange, which does not see the network",
            { Rules.Pricing: PricingMethod.ConvexHull } => "convex-hull pricing",
            _ => null,
        };
        if (unable is not null && market.Branches.FirstOrDefault(LossCurve.IsGivenFor) is { } lossy)
        {
            check.Refuse($"branches[{lossy.Id}]", $"has loss segments or a no-load loss, which cannot be used with {unable}.");
        }
    }

    private static void Segments(FieldChecks check, string field, IReadOnlyList<LossSegment>? segments)
    {
        if (segments is null)
        {
            return;
        }

        check.Require(segments.Count is > 0 and <= MostSegments, field, $"has {segments.Count} segments, and needs 1 to {MostSegments}.");
        foreach (var (i, segment) in segments.Take(MostSegments).Index())
        {
            var at = check.At($"{field}[{i}]");
            var isLast = i == segments.Count - 1;
            at.Require(isLast || segment.UpToMw is not null, "upToMw", "is missing. Only the last segment is open-ended.");
            at.Require(!isLast || segment.UpToMw is null, "upToMw", "must be left out: the last segment is open-ended.");
            at.Mw("upToMw", segment.UpToMw);
            at.Between("lossFactor", segment.LossFactor, 0, MostFactor);
            if (i > 0)
            {
                at.NeverFalls("upToMw", segment.UpToMw, segments[i - 1].UpToMw, "segments are listed in order of MW");
                at.NeverFalls("lossFactor", segment.LossFactor, segments[i - 1].LossFactor, "losses grow faster as the flow rises");
            }
        }
    }
}
