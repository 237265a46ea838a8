using System.Text.Json.Serialization;

namespace Headroom.Audit;

/// <summary>One thing wrong with a result or a bill.</summary>
/// <param name="Subject">The bus, resource, branch, requirement, coordinator or field that it is about.</param>
/// <param name="Period">Counted from 1; null when it is about the whole horizon.</param>
public sealed record Finding(FindingKind Kind, string Subject, int? Period, string Message)
{
    public override string ToString() =>
        $"{Kind.ToString().ToLowerInvariant()}: {Subject}{(Period is null ? "" : $", period {Period}")}: {Message}";
}

[JsonConverter(typeof(JsonStringEnumConverter<FindingKind>))]
public enum FindingKind
{
    /// <summary>The result does not list what the case has, so nothing else could be checked.</summary>
    [JsonStringEnumMemberName("shape")]
    Shape,

    /// <summary>An award or a flow is beyond a limit.</summary>
    [JsonStringEnumMemberName("limit")]
    Limit,

    /// <summary>A flow, a shortage or another figure in MW does not follow from the awards.</summary>
    [JsonStringEnumMemberName("quantity")]
    Quantity,

    /// <summary>A price does not follow from the shadow prices.</summary>
    [JsonStringEnumMemberName("price")]
    Price,

    /// <summary>The prices do not prove the awards: something would rather have another.</summary>
    [JsonStringEnumMemberName("optimality")]
    Optimality,

    /// <summary>The list of violations is not what the awards break.</summary>
    [JsonStringEnumMemberName("violation")]
    Violation,

    [JsonStringEnumMemberName("cost")]
    Cost,

    /// <summary>A user rate, a statement, an account or a line of a bill does not follow from the awards and prices.</summary>
    [JsonStringEnumMemberName("settlement")]
    Settlement,
}
