namespace Headroom.Market;

/// <summary>The figures of lines that may change from period to period, and the defaults among their limits.</summary>
internal static class LineFigures
{
    /// <summary>The most that it may carry one way before any outage: from From to To for a positive sign.</summary>
    public static Series? Limit(this Branch branch, int sign) => (sign < 0 ? branch.ReverseLimitMw : null) ?? branch.LimitMw;

    public static Series? EmergencyLimit(this Branch branch, int sign) =>
        (sign < 0 ? branch.ReverseEmergencyLimitMw ?? branch.ReverseLimitMw : null) ?? branch.EmergencyLimitMw ?? branch.LimitMw;

    public static Branch WithEachSeries(this Branch branch, Func<Series, Series> change) => branch with
    {
        LimitMw = Changed(branch.LimitMw, change),
        EmergencyLimitMw = Changed(branch.EmergencyLimitMw, change),
        ReverseLimitMw = Changed(branch.ReverseLimitMw, change),
        ReverseEmergencyLimitMw = Changed(branch.ReverseEmergencyLimitMw, change),
        OverloadPrice = Changed(branch.OverloadPrice, change),
        LossSegments = Changed(branch.LossSegments, change),
        ReverseLossSegments = Changed(branch.ReverseLossSegments, change),
        NoLoadLossMw = Changed(branch.NoLoadLossMw, change),
    };

    public static DcLine WithEachSeries(this DcLine line, Func<Series, Series> change) => line with
    {
        MinMw = Changed(line.MinMw, change),
        MaxMw = change(line.MaxMw),
        Price = change(line.Price),
        ReversePrice = Changed(line.ReversePrice, change),
        LossSegments = Changed(line.LossSegments, change),
        ReverseLossSegments = Changed(line.ReverseLossSegments, change),
        NoLoadLossMw = Changed(line.NoLoadLossMw, change),
    };

    public static BranchInterface WithEachSeries(this BranchInterface limit, Func<Series, Series> change) => limit with
    {
        MinMw = Changed(limit.MinMw, change),
        MaxMw = Changed(limit.MaxMw, change),
        EmergencyMinMw = Changed(limit.EmergencyMinMw, change),
        EmergencyMaxMw = Changed(limit.EmergencyMaxMw, change),
    };

    private static Series? Changed(Series? series, Func<Series, Series> change) => series is { } given ? change(given) : default(Series?);

    private static LossSegment[]? Changed(IReadOnlyList<LossSegment>? segments, Func<Series, Series> change) => segments?
        .Select(segment => new LossSegment { UpToMw = Changed(segment.UpToMw, change), LossFactor = change(segment.LossFactor) }).ToArray();
}
