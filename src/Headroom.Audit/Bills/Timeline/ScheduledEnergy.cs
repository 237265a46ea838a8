using Headroom.Market;

namespace Headroom.Audit.Bills;

/// <summary>A resource or a load. The two may share an id.</summary>
internal readonly record struct AssetId(string Id, bool IsLoad = false);

/// <summary>What one market scheduled for a resource or a load.</summary>
/// <param name="Resource">Null for a load.</param>
/// <param name="Mw">Its injection: negative when it draws.</param>
internal sealed record ScheduledEnergy(AssetId Asset, string Coordinator, string Bus, Resource? Resource, double Mw)
{
    /// <summary>Its share of the unserved energy at its bus, or at each bus of its node.</summary>
    public (string Bus, double Mw)[] Unserved { get; init; } = [];

    public double ServedMw => Mw + Unserved.Sum(at => at.Mw);

    public bool IsVirtual => Resource is { Virtual: true };

    /// <summary>Its awards and meter readings count what it draws.</summary>
    public bool Consumes => Resource is null or { Kind: ResourceKind.Demand };

    public bool IsHeldLike(ScheduledEnergy other) => Coordinator == other.Coordinator && Bus == other.Bus;

    /// <summary>The change from an earlier schedule.</summary>
    public ScheduledEnergy Less(ScheduledEnergy? before) => before is null
        ? this
        : this with { Mw = Mw - before.Mw, Unserved = [.. Unserved, .. before.Unserved.Select(at => (at.Bus, -at.Mw))] };

    public static ScheduledEnergy Of(Resource resource, double awardMw) => new(
        new AssetId(resource.Id), resource.Coordinator, resource.Bus, resource, resource.Kind == ResourceKind.Demand ? -awardMw : awardMw);

    public static ScheduledEnergy Of(Load load, double mw) =>
        new(new AssetId(load.Id, IsLoad: true), load.Coordinator, load.Bus, null, -mw);
}

/// <summary>What a resource holds in one product.</summary>
/// <param name="Market">The last that traded the product.</param>
internal sealed record HeldReserve(Resource Resource, string Product, double SoldMw, double SelfProvidedMw, MarketPeriod Market)
{
    public double Mw => SoldMw + SelfProvidedMw;
}
