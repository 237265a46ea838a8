using Headroom.Market;
using Headroom.Storage;

namespace Headroom.Server;

/// <summary>Retires a grain whose market has left this region since it was activated, even if the market has come back.</summary>
internal sealed class GrainFence(Homes homes) : IIncomingGrainCallFilter
{
    public async Task Invoke(IIncomingGrainCallContext context)
    {
        var grain = context.TargetContext;
        if (context.Grain is Grain
            && context.Grain.GetType().Namespace?.StartsWith("Headroom.", StringComparison.Ordinal) == true
            && await homes.FindAsync(MarketDirectory.MarketOf(grain.GrainId)) is { } home)
        {
            if (grain.GetComponent<MarketHome>() is not { } born)
            {
                grain.SetComponent(born = home);
            }

            if (!homes.IsHere(home) || born.Epoch != home.Epoch)
            {
                grain.Deactivate(new DeactivationReason(DeactivationReasonCode.ApplicationRequested, "Its market has moved."));
                throw new RefusalException(Refusal.Elsewhere, $"Market {home.Market} has moved to region {home.Region}.");
            }
        }

        await context.Invoke();
    }
}
