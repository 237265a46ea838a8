using System.Text.Json.Serialization;

namespace Headroom.Market;

/// <summary>In this period, references took the place of the figures of a resource's offer that failed the conduct test.</summary>
/// <param name="Period">Counted from 1.</param>
public sealed record MitigatedOffer(string Resource, int Period)
{
    public MitigationCause Cause { get; init; }

    /// <summary>The reserve whose price rose. Null for energy, and for every other cause.</summary>
    public string? Product { get; init; }

    /// <summary>The price, or the make-whole payment over the run, on the offers as they were sent.</summary>
    public double? AsOffered { get; init; }

    /// <summary>The same, with references in place of whatever failed.</summary>
    public double? AtReferences { get; init; }
}

[JsonConverter(typeof(JsonStringEnumConverter<MitigationCause>))]
public enum MitigationCause
{
    /// <summary>A price at its bus rose by more than the threshold.</summary>
    [JsonStringEnumMemberName("price")]
    Price,

    /// <summary>Its own make-whole payment did.</summary>
    [JsonStringEnumMemberName("makeWhole")]
    MakeWhole,

    /// <summary>Its offer kept it offline for a stretch of periods, and a price rose in another period of that stretch.</summary>
    [JsonStringEnumMemberName("commitment")]
    Commitment,

    /// <summary>The reliability pass added it, so whatever it asks is paid by make-whole.</summary>
    [JsonStringEnumMemberName("reliability")]
    Reliability,
}

/// <summary>The clearings of the impact test. The one that is published, if either is, is not repeated here.</summary>
public sealed record MitigationRuns
{
    public MarketResult? AsOffered { get; init; }

    public MarketResult? AtReferences { get; init; }
}

/// <summary>A figure of an offer that fails the conduct test.</summary>
/// <param name="Field">As a case file names it: <c>energy</c>, <c>reserves.spin.price</c>, <c>commitment.startupCost</c>.</param>
/// <param name="Limit">The furthest from the reference that would have passed.</param>
public sealed record FailedFigure(string Field, double Offered, double Reference, double Limit)
{
    /// <summary>For energy, where the stretch of the curve that fails begins.</summary>
    public double? FromMw { get; init; }

    public double? ToMw { get; init; }

    /// <summary>For a reserve.</summary>
    public string? Product { get; init; }
}
