using Orleans.Runtime.Services;
using Orleans.Services;

namespace Headroom.Server;

/// <summary>Runs on every silo. Silos ask each other directly, since the store that would carry the word may be the one at fault.</summary>
[Alias("store-reach")]
internal interface IReachService : IGrainService
{
    [Alias("reaches-stores")]
    [ResponseTimeout("00:00:02")]
    Task<bool> ReachesStoresAsync();
}

internal sealed class ReachService(GrainId id, Silo silo, ILoggerFactory logs, StoreReach reach)
    : GrainService(id, silo, logs), IReachService
{
    public Task<bool> ReachesStoresAsync() => Task.FromResult(!reach.IsCutOff);
}

internal sealed class ReachClient(IServiceProvider services) : GrainServiceClient<IReachService>(services)
{
    public Task<bool> ReachesStoresAsync(SiloAddress silo) => GetGrainService(silo).ReachesStoresAsync();
}
