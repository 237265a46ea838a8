using System.Text.Json.Serialization;

namespace Headroom.Market;

/// <summary>An operator's own limit, in each period: min ≤ Σ factor × term ≤ max. See docs/constraints.md.</summary>
public sealed record OperatorConstraint
{
    public required string Id { get; init; }

    public required IReadOnlyList<ConstraintTerm> Terms { get; init; }

    public Series? Min { get; init; }

    public Series? Max { get; init; }

    /// <summary>$ per hour for each unit by which it is broken, beyond any steps. Null takes <see cref="Penalties.Overload"/>.</summary>
    public Series? Penalty { get; init; }

    /// <summary>Lower prices for the first units by which it is broken, cheapest first.</summary>
    public IReadOnlyList<PenaltyStep> PenaltySteps { get; init; } = [];
}

public sealed record PenaltyStep
{
    /// <summary>The total breach at which this step ends.</summary>
    public required Series UpToMw { get; init; }

    public required Series Price { get; init; }
}

public sealed record ConstraintTerm
{
    public required TermKind Kind { get; init; }

    /// <summary>The id of the resource, region, line, load or variable.</summary>
    public required string Of { get; init; }

    /// <summary>Given exactly for the two kinds of reserve.</summary>
    public string? Product { get; init; }

    public Series Factor { get; init; } = 1;
}

[JsonConverter(typeof(JsonStringEnumConverter<TermKind>))]
public enum TermKind
{
    /// <summary>A resource's energy award.</summary>
    [JsonStringEnumMemberName("energy")]
    Energy,

    /// <summary>A resource's MW just before the period. It must be known, so periods must be cleared singly.</summary>
    [JsonStringEnumMemberName("initialEnergy")]
    InitialEnergy,

    /// <summary>What a resource holds of one product.</summary>
    [JsonStringEnumMemberName("reserve")]
    Reserve,

    /// <summary>What a region holds of one product. The constraint's shadow price is part of that product's price there.</summary>
    [JsonStringEnumMemberName("regionReserve")]
    RegionReserve,

    /// <summary>A branch's flow, from → to, before any outage.</summary>
    [JsonStringEnumMemberName("flow")]
    Flow,

    [JsonStringEnumMemberName("dcFlow")]
    DcFlow,

    /// <summary>The part of a DC line's loss that varies with its flow.</summary>
    [JsonStringEnumMemberName("dcLoss")]
    DcLoss,

    /// <summary>A fixed load's MW, after any scaling.</summary>
    [JsonStringEnumMemberName("load")]
    Load,

    [JsonStringEnumMemberName("variable")]
    Variable,
}

/// <summary>A figure that the clearing is free to choose in each period, at no cost. Only constraints give it a meaning.</summary>
public sealed record ConstraintVariable
{
    public required string Id { get; init; }

    public Series Min { get; init; }

    /// <summary>Null is 1 for a binary, and otherwise as large as any MW figure may be.</summary>
    public Series? Max { get; init; }

    /// <summary>It is 0 or 1, and is held at its best value while prices are found.</summary>
    public bool Binary { get; init; }
}
