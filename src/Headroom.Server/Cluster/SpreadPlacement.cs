using Orleans.Runtime.Placement;

namespace Headroom.Server;

/// <summary>
/// Places each grain at random among the silos that reach the stores. Orleans' own default puts a grain beside its first caller while the
/// silos are about equally busy, which gathers a whole market on the silo that registered it.
/// </summary>
[GenerateSerializer]
[Alias("spread-placement")]
[Immutable]
internal sealed class SpreadPlacement : PlacementStrategy;

internal sealed class SpreadPlacementDirector(StoreReach reach) : IPlacementDirector
{
    public Task<SiloAddress> OnAddActivation(PlacementStrategy strategy, PlacementTarget target, IPlacementContext context)
    {
        var able = context.GetCompatibleSilos(target);
        var sound = Array.FindAll(able, reach.Reaches);
        var choices = sound.Length > 0 ? sound : able;
        return Task.FromResult(choices[Random.Shared.Next(choices.Length)]);
    }
}
