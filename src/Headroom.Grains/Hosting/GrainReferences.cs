using Microsoft.Extensions.Caching.Memory;

namespace Headroom.Grains;

/// <summary>Orleans makes each reference by reflection, which costs as much as checking an offer.</summary>
public sealed class GrainReferences(IGrainFactory grains) : IDisposable
{
    private static readonly MemoryCacheEntryOptions One = new() { Size = 1 };

    private readonly MemoryCache resources = new(new MemoryCacheOptions { SizeLimit = 100_000 });
    private readonly MemoryCache coordinators = new(new MemoryCacheOptions { SizeLimit = 10_000 });

    public IResourceGrain Resource(string marketId, string id) =>
        resources.Get<IResourceGrain>((marketId, id)) ?? resources.Set((marketId, id), grains.Resource(marketId, id), One);

    public ICoordinatorGrain Coordinator(string marketId, string id) =>
        coordinators.Get<ICoordinatorGrain>((marketId, id)) ?? coordinators.Set((marketId, id), grains.Coordinator(marketId, id), One);

    public void Dispose()
    {
        resources.Dispose();
        coordinators.Dispose();
    }
}
