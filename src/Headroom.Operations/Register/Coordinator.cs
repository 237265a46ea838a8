namespace Headroom.Operations;

/// <summary>A coordinator as staff register it.</summary>
public sealed record Coordinator
{
    public required string Id { get; init; }

    public IReadOnlyList<LoadPoint> Loads { get; init; } = [];
}

public sealed record LoadPoint(string Id, string Bus)
{
    /// <summary>The most that it can draw. Null takes the rulebook's bound, which is far looser.</summary>
    public double? MaxMw { get; init; }

    /// <summary>The most that it can inject, for a load with generation behind its meter. Null is none.</summary>
    public double? MaxInjectionMw { get; init; }

    /// <summary>As <see cref="Registration.ConnectedAtNode"/>: without it a load that can inject may not stand at a pricing node.</summary>
    public bool ConnectedAtNode { get; init; }

    /// <summary>As <see cref="Registration.NonFirm"/>, for a load beyond an intertie.</summary>
    public bool? NonFirm { get; init; }

    /// <summary>As <see cref="Registration.Wheeling"/>.</summary>
    public bool? Wheeling { get; init; }

    public double MostMw(OfferLimits limits) => MaxMw ?? limits.MaxLoadMw;

    /// <summary>The least that may be scheduled. Below what it can inject, a schedule is a virtual offer.</summary>
    public double LeastScheduledMw(OfferLimits limits) => -(MaxInjectionMw ?? (limits.VirtualBids ? MostMw(limits) : 0));
}

/// <summary>The loads and resources that a coordinator has, has had or is to have.</summary>
public sealed record Portfolio(Coordinator Coordinator, IReadOnlyList<string> Resources)
{
    /// <summary>Resource → the greater of its capacity and its draw. Empty in a portfolio that 0.1.0 stored.</summary>
    public IReadOnlyDictionary<string, double> SizesMw { get; init; } = new Dictionary<string, double>();
}

/// <summary>The coordinator in whose name something is done.</summary>
public sealed record Participant(string Market, string Coordinator);
