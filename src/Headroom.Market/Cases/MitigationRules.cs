namespace Headroom.Market;

/// <summary>The conduct and impact tests of market power mitigation: docs/mitigation.md.</summary>
public sealed record MitigationRules
{
    public MitigationThresholds Thresholds { get; init; } = new();

    /// <summary>Region → thresholds in place of the others. A resource in several takes those of the one with fewest buses.</summary>
    public IReadOnlyDictionary<string, MitigationThresholds> Regions { get; init; } = new Dictionary<string, MitigationThresholds>();

    /// <summary>By value, since a result's rules are compared with its case's.</summary>
    public bool Equals(MitigationRules? other) => other is not null && Thresholds == other.Thresholds
        && Regions.Count == other.Regions.Count && Regions.All(region => other.Regions.GetValueOrDefault(region.Key) == region.Value);

    public override int GetHashCode() => HashCode.Combine(Thresholds, Regions.Count);
}

/// <summary>How far an offer may exceed its reference, and how far it may raise a price or its own make-whole payment.</summary>
public sealed record MitigationThresholds
{
    /// <summary>The threshold over a price, as a share of its size.</summary>
    public double PriceShare { get; init; } = 0.5;

    /// <summary>The least threshold over a price, in dollars.</summary>
    public double MinPrice { get; init; } = 5;

    /// <summary>The greatest threshold over a price, in dollars.</summary>
    public double MaxPrice { get; init; } = 25;

    /// <summary>The share by which a start-up or no-load cost may exceed its reference.</summary>
    public double CostShare { get; init; } = 0.25;

    /// <summary>The share by which an offer may raise its own make-whole payment.</summary>
    public double MakeWholeShare { get; init; } = 0.25;

    /// <summary>A minimum output may be this many times its reference, and a ramp this many times slower.</summary>
    public double LimitFactor { get; init; } = 2;

    /// <summary>By how much a minimum time up or down may exceed its reference.</summary>
    public double Hours { get; init; } = 2;

    /// <summary>A price with the threshold over it.</summary>
    internal double PriceLimit(double price) => price + Math.Clamp(PriceShare * Math.Abs(price), MinPrice, MaxPrice);

    internal double CostLimit(double cost) => cost + (CostShare * Math.Abs(cost));
}
