namespace Headroom.Operations;

/// <summary>One small load.</summary>
/// <param name="Id">Its meter, which may be tested in only one of the market's aggregations.</param>
/// <param name="Mw">The most that it can shed.</param>
public sealed record AggregationMember(string Id, double Mw);

/// <summary>Staff asked the whole aggregation for a product, and measured what came within its response time.</summary>
public sealed record AggregationTest(string Product, DateTimeOffset At, double AskedMw, double DeliveredMw);

/// <summary>Many small loads that bid as one demand resource.</summary>
public sealed record Aggregation(string Resource, IReadOnlyList<AggregationMember> Members)
{
    /// <summary>Oldest first.</summary>
    public IReadOnlyList<AggregationTest> Tests { get; init; } = [];

    /// <summary>The members that have joined since its last test. Null is none.</summary>
    public IReadOnlyList<string>? Untested { get; init; }

    public IEnumerable<string> TestedMembers() => Tests.Count == 0 ? [] : Members.Select(member => member.Id).Except(Untested ?? []);

    public Aggregation With(IReadOnlyList<AggregationMember> members) =>
        this with { Members = members, Untested = Tests.Count == 0 ? null : [.. members.Select(one => one.Id).Except(TestedMembers())] };

    /// <summary>The MW of the members that stay, by which a certification is capped: one that joins has not been tested.</summary>
    public double KeptMw(IEnumerable<AggregationMember> next) =>
        Total(Members.Join(next, member => member.Id, member => member.Id, (before, after) => Math.Min(before.Mw, after.Mw)));

    /// <summary>What a test proves. Null if nothing came.</summary>
    public Certification? Certify(AggregationTest test, OfferLimits limits) =>
        Math.Min(Math.Min(test.AskedMw, test.DeliveredMw), Total(Members.Select(member => member.Mw))) is > 0 and var mw
            ? new Certification(mw, test.At.AddMonths(limits.CertificationMonths))
            : null;

    /// <summary>To the watt, so that a thousand loads of 0.01 MW may offer 10.</summary>
    private static double Total(IEnumerable<double> mw) => Math.Round(mw.Sum(), 6);
}
