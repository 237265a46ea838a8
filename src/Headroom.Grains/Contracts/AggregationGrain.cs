namespace Headroom.Grains;

/// <summary>A market's aggregations. One writer, so that no load is counted in two of them.</summary>
[Alias("aggregation-grain")]
public interface IAggregationGrain : IGrainWithStringKey
{
    /// <summary>Replaces an aggregation's members, and cuts its certifications to those that stay.</summary>
    /// <param name="coordinator">The resource must be this coordinator's. Null is staff.</param>
    [Alias("put-members")]
    Task PutMembersAsync(string? coordinator, string resource, AggregationMember[] members);

    /// <summary>Records a test, which takes the place of the product's certification.</summary>
    [Alias("add-test")]
    Task AddTestAsync(string resource, AggregationTest test);
}

[GrainType("aggregations")]
internal sealed class AggregationGrain(ContractBook book, MarketClock clock) : MarketScopedGrain, IAggregationGrain
{
    private IMarketGrain Market => GrainFactory.Market(MarketId);

    public async Task PutMembersAsync(string? coordinator, string resource, AggregationMember[] members)
    {
        var register = (await Market.GetRegisterAsync()).At(clock.Now);
        var registration = AggregationRules.Demand(register, coordinator, resource);
        var own = register.Resources.Where(one => one.Coordinator == registration.Coordinator).Select(one => one.Id).ToHashSet();
        var all = await book.Aggregations.ListAsync(MarketId);
        AggregationRules.Check(members, all.Where(other => other.Resource != resource && own.Contains(other.Resource)));

        // The cut comes first, so that a crash between the two never leaves more certified than was tested.
        var before = all.FirstOrDefault(one => one.Resource == resource) ?? new(resource, []);
        var keptMw = before.KeptMw(members);
        foreach (var (product, certified) in registration.Certifications.Where(one => one.Value.Mw > keptMw))
        {
            await Market.CertifyAsync(resource, product, keptMw > 0 ? certified with { Mw = keptMw } : null);
        }

        await book.Aggregations.PutAsync(MarketId, resource, before.With(members));
    }

    public async Task AddTestAsync(string resource, AggregationTest test)
    {
        var register = await Market.GetRegisterAsync();
        var aggregation = await book.Aggregations.FindAsync(MarketId, resource)
            ?? throw new RefusalException(Refusal.NotFound, $"There is no aggregation '{resource}'. Put its members first.");
        if (aggregation.Tests.Contains(test))
        {
            return;
        }

        var others = (await book.Aggregations.ListAsync(MarketId)).Where(other => other.Resource != resource);
        AggregationRules.Check(register, aggregation, test, others, clock.Now);

        await Market.CertifyAsync(resource, test.Product, aggregation.Certify(test, register.RulebookOn(register.DayOf(test.At)).Offers));
        await book.Aggregations.PutAsync(MarketId, resource, aggregation with { Tests = [.. aggregation.Tests, test], Untested = null });
    }
}
