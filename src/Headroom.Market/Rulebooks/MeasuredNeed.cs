using System.Text.Json.Serialization;

namespace Headroom.Market;

/// <summary>Sizes a need by what was measured in the same hour of recent days. See docs/regulation.md.</summary>
public sealed record MeasuredNeed
{
    /// <summary>The longest history that a market keeps.</summary>
    internal const int MostDays = 92;

    public required MeasuredBasis Of { get; init; }

    public double Multiple { get; init; } = 1;

    /// <summary>Which day's figure is taken, from the lowest at 0 to the highest at 100.</summary>
    public double Percentile { get; init; } = 50;

    /// <summary>How far it looks back.</summary>
    public int Days { get; init; } = 28;

    /// <summary>Until an hour has been measured on so many of those days, the need's formula holds.</summary>
    public int LeastDays { get; init; } = 7;

    /// <summary>Between two days it takes the lower, so that below the 100th percentile the one worst day never sets the need.</summary>
    /// <param name="measuredMw">One figure for each day.</param>
    internal double? Mw(IReadOnlyList<double> measuredMw) => measuredMw.Count < LeastDays
        ? null
        : Multiple * measuredMw.Order().ElementAt((int)(Percentile * (measuredMw.Count - 1) / 100));

    internal void Check(FieldChecks check)
    {
        check.Member("of", Of);
        check.Between("multiple", Multiple, 0, 10);
        check.Between("percentile", Percentile, 0, 100);
        check.Between("days", Days, 1, MostDays);
        check.Between("leastDays", LeastDays, 1, Math.Max(1, Days));
    }
}

[JsonConverter(typeof(JsonStringEnumConverter<MeasuredBasis>))]
public enum MeasuredBasis
{
    /// <summary>The standard deviation of the system's 2-minute load about its 30-minute rolling mean.</summary>
    [JsonStringEnumMemberName("loadSwings")]
    LoadSwings,

    /// <summary>Load beyond its day-ahead schedule, plus generation that was sold day-ahead and failed.</summary>
    [JsonStringEnumMemberName("shortfall")]
    Shortfall,
}
