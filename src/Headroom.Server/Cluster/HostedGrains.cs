using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using Headroom.Grains;
using Headroom.Storage;
using Orleans.Metadata;

namespace Headroom.Server;

/// <summary>The markets' grains that are active on this silo, so that it can give them up.</summary>
internal sealed class HostedGrains(StoreReach reach, GrainClassMap classes) : IConfigureGrainContextProvider, IConfigureGrainContext
{
    private const string Reason = "This silo is cut off from a store.";

    private readonly ConcurrentDictionary<IGrainContext, bool> active = new(ReferenceEqualityComparer.Instance);

    /// <summary>Ends every activation. The calls that wait for one go on to the grain's next silo.</summary>
    /// <returns>How many there were.</returns>
    public int GiveUp()
    {
        var leaving = active.Keys.Where(grain => active.TryRemove(grain, out _)).ToList();
        leaving.ForEach(grain => grain.Deactivate(new DeactivationReason(DeactivationReasonCode.ApplicationRequested, Reason)));
        return leaving.Count;
    }

    public bool TryGetConfigurator(
        GrainType grainType, GrainProperties properties, [NotNullWhen(true)] out IConfigureGrainContext? configurator)
    {
        var isOurs = classes.TryGetGrainClass(grainType, out var type) && type.Assembly == typeof(MarketGrains).Assembly;
        configurator = isOurs ? this : null;
        return isOurs;
    }

    public void Configure(IGrainContext context) => context.ObservableLifecycle.Subscribe<HostedGrains>(
        GrainLifecycleStage.First,
        onStart: _ =>
        {
            // A caller that remembers a grain here would activate it here again. A failed activation makes it forget.
            if (reach.MustGiveUpGrains)
            {
                throw new StoreException(Reason);
            }

            active[context] = true;
            return Task.CompletedTask;
        },
        onStop: _ => Task.FromResult(active.TryRemove(context, out bool _)));
}
