namespace Headroom.Operations;

/// <summary>What an aggregation's members and tests must respect. Each check throws with every problem that it finds.</summary>
public static class AggregationRules
{
    private const int MostMembers = 100_000;
    private const double LeastTestMw = 0.001;

    /// <summary>The registration of a resource that may be an aggregation.</summary>
    /// <param name="coordinator">The resource must be this coordinator's. Null is staff.</param>
    public static Registration Demand(MarketRegister register, string? coordinator, string resource) =>
        register.Resources.FirstOrDefault(one => one.Id == resource && one.Coordinator == (coordinator ?? one.Coordinator)) switch
        {
            null => throw new RefusalException(
                Refusal.NotFound, $"No resource '{resource}' is registered{(coordinator is null ? "" : " to you")}."),
            { Kind: ResourceKind.Demand, Virtual: false } demand => demand,
            _ => throw new RefusalException(
                Refusal.WrongState, $"'{resource}' is not a physical demand, so it cannot be an aggregation of loads."),
        };

    /// <param name="others">
    /// Its coordinator's other aggregations. Those of other coordinators are not asked, or anyone could learn and block their meters.
    /// </param>
    public static void Check(IReadOnlyList<AggregationMember> members, IEnumerable<Aggregation> others)
    {
        var check = new FieldChecks([], Periods: 1);
        var taken = others.SelectMany(other => other.Members).Select(member => member.Id).ToHashSet();
        check.Require(members.Count <= MostMembers, "members", $"lists {members.Count} loads; the limit is {MostMembers}.");
        check.Ids("members", members.Select(member => member.Id));
        check.NewIds("members", members.Select(member => member.Id), known: []);
        foreach (var (index, member) in members.Index())
        {
            check.Mw($"members[{index}].mw", member.Mw);
            check.Require(!taken.Contains(member.Id), $"members[{index}]", $"'{member.Id}' is already in another aggregation.");
        }

        check.ThrowIfAny();
    }

    /// <summary>Only a test certifies, so this is where a meter is kept from counting in two aggregations.</summary>
    public static void Check(
        MarketRegister register, Aggregation aggregation, AggregationTest test, IEnumerable<Aggregation> others, DateTimeOffset now)
    {
        var check = new FieldChecks([], Periods: 1);
        var latest = aggregation.Tests.LastOrDefault(one => one.Product == test.Product);
        check.Known("product", test.Product, register.ProductIds(), "product");
        check.Instant("at", test.At);
        check.Require(test.At <= now, "at", $"{test.At:u} is still to come.");
        check.Require(!(test.At < latest?.At), "at", $"{test.At:u} is before the latest test of this product, at {latest?.At:u}.");
        check.Between("askedMw", test.AskedMw, LeastTestMw, CaseLimits.Mw);
        check.Mw("deliveredMw", test.DeliveredMw);
        foreach (var other in others)
        {
            foreach (var meter in other.TestedMembers().Intersect(aggregation.Members.Select(member => member.Id)))
            {
                check.Refuse("members", $"'{meter}' was tested in '{other.Resource}'. Take it out of one of the two first.");
            }
        }

        check.ThrowIfAny();
    }
}
