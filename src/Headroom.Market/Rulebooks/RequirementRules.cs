using System.Text.Json.Serialization;

namespace Headroom.Market;

/// <summary>How much of each product a region needs.</summary>
public sealed record RequirementRules
{
    /// <summary>Each product's own need. Several for one product add up.</summary>
    public IReadOnlyList<NeedRule> Needs { get; init; } = [];

    /// <summary>Product → what falling short of it costs. A product that is not listed has the default shortage price.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<ShortageStep>> Shortage { get; init; } =
        new Dictionary<string, IReadOnlyList<ShortageStep>>();

    /// <summary>Product → the products that count towards it. For one that is not listed: itself and every better one.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<string>> Counts { get; init; } = new Dictionary<string, IReadOnlyList<string>>();

    /// <summary>Product → the most of the system's requirement that may be held beyond interties.</summary>
    public IReadOnlyDictionary<string, double> MaxImportShares { get; init; } = new Dictionary<string, double>();

    /// <summary>The share of equivalent load in <see cref="NeedBasis.ContingencyReserve"/>.</summary>
    public double ContingencyLoadShare { get; init; } = 0.07;

    /// <summary>The share of hydro generation that is taken off it.</summary>
    public double ContingencyHydroShare { get; init; } = 0.02;

    /// <summary>Whether the loss of an intertie is a contingency, as that of a unit is. Null is true.</summary>
    public bool? IntertieContingencies { get; init; }

    /// <summary>The kinds of corrective action that may lower a zone event's needs. Null is all of them.</summary>
    public IReadOnlyList<CorrectiveActionKind>? CorrectiveActions { get; init; }

    /// <summary>A coordinator may self-provide only up to its own requirement in the region where the resource is.</summary>
    public bool SelfProvisionStaysInRegion { get; init; }
}

/// <summary>MW of a product: a share of some measure of the system, plus a fixed amount.</summary>
public sealed record NeedRule
{
    public required string Product { get; init; }

    public required NeedBasis Of { get; init; }

    public double Share { get; init; } = 1;

    public double PlusMw { get; init; }

    /// <summary>Takes the place of the share, in each hour for which there is enough history.</summary>
    public MeasuredNeed? Measured { get; init; }
}

[JsonConverter(typeof(JsonStringEnumConverter<NeedBasis>))]
public enum NeedBasis
{
    [JsonStringEnumMemberName("scheduledLoad")]
    ScheduledLoad,

    /// <summary>What the forecast exceeds scheduled load by.</summary>
    [JsonStringEnumMemberName("unscheduledLoad")]
    UnscheduledLoad,

    /// <summary>max(largest contingency, a share of equivalent load − a share of hydro generation) + non-firm imports.</summary>
    [JsonStringEnumMemberName("contingencyReserve")]
    ContingencyReserve,

    [JsonStringEnumMemberName("largestContingency")]
    LargestContingency,

    [JsonStringEnumMemberName("secondContingency")]
    SecondContingency,

    /// <summary>The forecast's rise from one period to the next, per hour.</summary>
    [JsonStringEnumMemberName("loadRise")]
    LoadRise,

    /// <summary>The forecast's fall from one period to the next, per hour.</summary>
    [JsonStringEnumMemberName("loadFall")]
    LoadFall,
}
