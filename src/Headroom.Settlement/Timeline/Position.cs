using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>A resource or a load. The two may share an id.</summary>
internal readonly record struct Asset(string Id, bool IsLoad);

/// <summary>What one market scheduled for a resource or a load in one period.</summary>
/// <param name="InjectionMw">Negative when it draws.</param>
/// <param name="Resource">Null for a load.</param>
internal sealed record Position(Asset Asset, string Coordinator, string Bus, double InjectionMw, Resource? Resource)
{
    /// <summary>Its share of the unserved energy at its bus, or at each bus of its node.</summary>
    public IReadOnlyList<(string Bus, double Mw)> Unserved { get; init; } = [];

    public double UnservedMw => Unserved.Count == 0 ? 0 : Unserved.Sum(at => at.Mw);

    public double ServedMw => InjectionMw + UnservedMw;

    /// <summary>What turns an award or a meter reading into an injection, and back.</summary>
    public int Sign => Resource is null or { Kind: ResourceKind.Demand } ? -1 : 1;

    public bool IsVirtual => Resource is { Virtual: true };

    /// <summary>What it draws bears obligations, uplift and neutrality.</summary>
    public bool IsDemand => Sign < 0 && !IsVirtual;

    /// <summary>It has the same owner and bus.</summary>
    public bool IsHeldLike(Position other) => Coordinator == other.Coordinator && Bus == other.Bus;
}

/// <summary>The reserve that a resource holds in one product after one market.</summary>
internal sealed record Holding(Resource Resource, string Product, double SoldMw, double SelfProvidedMw)
{
    public double Mw => SoldMw + SelfProvidedMw;
}
