using System.Text.Json.Serialization;

namespace Headroom.Market;

public sealed record Product
{
    public required string Id { get; init; }

    public required double ResponseMinutes { get; init; }

    public ReserveDirection Direction { get; init; }

    /// <summary>True when only a running unit can hold it.</summary>
    public bool Online { get; init; } = true;

    /// <summary>False when the same spare MW may be sold both as this product and as any other.</summary>
    public bool SharesHeadroom { get; init; } = true;

    /// <summary>False when it comes from a governor or a relay, so that a resource's ramp does not limit it.</summary>
    public bool LimitedByRamp { get; init; } = true;

    /// <summary>Its own x in the option auction. Null takes <see cref="MarketRules.CallProbability"/>.</summary>
    public double? CallProbability { get; init; }
}

[JsonConverter(typeof(JsonStringEnumConverter<ReserveDirection>))]
public enum ReserveDirection
{
    [JsonStringEnumMemberName("up")]
    Up,

    [JsonStringEnumMemberName("down")]
    Down,
}

/// <summary>A set of buses. Regions may overlap.</summary>
public sealed record Region
{
    /// <summary>The region of every bus, which exists without being listed.</summary>
    public const string System = "system";

    public required string Id { get; init; }

    public required IReadOnlyList<string> Buses { get; init; }

    /// <summary>Used only in zone events; by itself it limits nothing.</summary>
    public Series? ImportLimitMw { get; init; }
}

/// <summary>The least or the most reserve that a region holds.</summary>
public sealed record Requirement
{
    public const double DefaultShortagePrice = 1_000;

    public required string Id { get; init; }

    public string Region { get; init; } = Market.Region.System;

    public required string Product { get; init; }

    public Series? MinMw { get; init; }

    public Series? MaxMw { get; init; }

    /// <summary>What falling short of the minimum costs. The last step is open-ended.</summary>
    public IReadOnlyList<ShortageStep> Shortage { get; init; } = [new() { Price = DefaultShortagePrice }];

    /// <summary>The products that count. Null is the product and every better one of its direction.</summary>
    public IReadOnlyList<string>? Counts { get; init; }

    /// <summary>Makes the need follow the largest unit or group that clears, wherever that is more than <see cref="MinMw"/>.</summary>
    public LargestRisk? LargestRisk { get; init; }
}

/// <summary>For each unit and each group: reserve held by others in the region + shortage ≥ factor × its output − offset.</summary>
public sealed record LargestRisk
{
    /// <summary>Those that can be lost alone. Null is every generator and storage resource in the region that is not virtual.</summary>
    public IReadOnlyList<string>? Resources { get; init; }

    /// <summary>Name → resources that are lost together.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<string>> Groups { get; init; } = new Dictionary<string, IReadOnlyList<string>>();

    public Series Factor { get; init; } = 1;

    /// <summary>The part of a loss that needs no reserve.</summary>
    public Series OffsetMw { get; init; }
}

public sealed record ShortageStep
{
    /// <summary>The total shortage at which this step ends; null on the last.</summary>
    public Series? UpToMw { get; init; }

    public required Series Price { get; init; }
}

/// <summary>A zone's second contingency, met by reserves and spare import capacity, with one shortage for all its regions.</summary>
public sealed record ZoneEvent
{
    public required string Id { get; init; }

    public required string Zone { get; init; }

    /// <summary>An upward product. It and every better one count.</summary>
    public required string Product { get; init; }

    /// <summary>Region → need, for the zone, its parents and <see cref="Region.System"/>.</summary>
    public required IReadOnlyDictionary<string, Series> NeedsMw { get; init; }

    public Series ShortagePrice { get; init; } = Requirement.DefaultShortagePrice;

    /// <summary>What the operator can do after the event besides calling reserve. Each lowers some of the needs.</summary>
    public IReadOnlyList<CorrectiveAction>? CorrectiveActions { get; init; }
}
