namespace Headroom.Operations;

/// <summary>A resource can give at most <paramref name="MaxMw"/> in any period that touches this time. At 0 it is offline.</summary>
public sealed record ResourceOutage(string Id, DateTimeOffset Start, DateTimeOffset End, double MaxMw)
{
    public bool Overlaps(DateTimeOffset start, DateTimeOffset end) => Start < end && start < End;

    /// <exception cref="InputException">Fields are named from <c>outage</c>.</exception>
    public void Validate()
    {
        var check = new FieldChecks([], Periods: 1).At("outage");
        check.NewId("outageId", Id);
        check.Span(Start, End, "startTime", "endTime");
        check.Mw("maxMw", MaxMw);
        check.ThrowIfAny();
    }

    /// <summary>The most that some outages leave a resource in one period of a run.</summary>
    internal static double LimitMw(IEnumerable<ResourceOutage> outages, Run run, int period) => outages
        .Where(outage => outage.Overlaps(run.StartOf(period), run.StartOf(period + 1)))
        .Select(outage => outage.MaxMw).Append(CaseLimits.Mw).Min();
}
