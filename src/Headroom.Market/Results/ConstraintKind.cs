using System.Text.Json.Serialization;

namespace Headroom.Market;

/// <summary>The families of market rules. With a subject, a detail and a period, one names a shadow price or a violation.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<ConstraintKind>))]
public enum ConstraintKind
{
    /// <summary>An island's supply meets its demand and losses. Subject: its reference bus.</summary>
    [JsonStringEnumMemberName("balance")]
    Balance,

    /// <summary>A branch's limit. Detail: the contingency, or none before any outage.</summary>
    [JsonStringEnumMemberName("flow")]
    Flow,

    /// <summary>A branch's angle limits, as limits on its flow.</summary>
    [JsonStringEnumMemberName("angle")]
    Angle,

    [JsonStringEnumMemberName("interface")]
    Interface,

    /// <summary>Net import plus upward reserves held beyond the tie.</summary>
    [JsonStringEnumMemberName("intertieImport")]
    IntertieImport,

    /// <summary>Upward reserves held beyond the tie, whatever the flow.</summary>
    [JsonStringEnumMemberName("intertieReserve")]
    IntertieReserve,

    [JsonStringEnumMemberName("requirement")]
    Requirement,

    /// <summary>Detail: the region.</summary>
    [JsonStringEnumMemberName("zoneEvent")]
    ZoneEvent,

    /// <summary>A resource's MW plus the reserves that would raise them.</summary>
    [JsonStringEnumMemberName("maximum")]
    Maximum,

    /// <summary>A resource's MW less the reserves that would lower them.</summary>
    [JsonStringEnumMemberName("minimum")]
    Minimum,

    /// <summary>Upward reserves within the ramp. Detail: the response time in minutes.</summary>
    [JsonStringEnumMemberName("responseUp")]
    ResponseUp,

    /// <summary>Downward reserves within the ramp. Detail: the response time in minutes.</summary>
    [JsonStringEnumMemberName("responseDown")]
    ResponseDown,

    /// <summary>What an offline unit can reach. Detail: the response time in minutes.</summary>
    [JsonStringEnumMemberName("offlineReserve")]
    OfflineReserve,

    /// <summary>The rise into this period.</summary>
    [JsonStringEnumMemberName("rampUp")]
    RampUp,

    /// <summary>The fall into this period.</summary>
    [JsonStringEnumMemberName("rampDown")]
    RampDown,

    /// <summary>A store's level follows from the one before. Its price is per MWh.</summary>
    [JsonStringEnumMemberName("storedEnergy")]
    StoredEnergy,

    /// <summary>A store's level backs its upward reserves. Its price is per MWh.</summary>
    [JsonStringEnumMemberName("storedReserveUp")]
    StoredReserveUp,

    /// <summary>A store's spare room backs its downward reserves. Its price is per MWh.</summary>
    [JsonStringEnumMemberName("storedReserveDown")]
    StoredReserveDown,

    /// <summary>As a violation only. Subject: the bus.</summary>
    [JsonStringEnumMemberName("unservedEnergy")]
    UnservedEnergy,

    /// <summary>As a violation only. Subject: the bus.</summary>
    [JsonStringEnumMemberName("surplusEnergy")]
    SurplusEnergy,

    /// <summary>As a violation only: accepted self-provision that the resource cannot hold. Detail: the product.</summary>
    [JsonStringEnumMemberName("selfProvision")]
    SelfProvision,

    /// <summary>As a violation only: held offline before its minimum time online had passed.</summary>
    [JsonStringEnumMemberName("minimumUpTime")]
    MinimumUpTime,

    /// <summary>As a violation only: held online before its minimum time offline had passed.</summary>
    [JsonStringEnumMemberName("minimumDownTime")]
    MinimumDownTime,

    /// <summary>A resource's energy over all periods. It is listed in the last, and its price is per MWh.</summary>
    [JsonStringEnumMemberName("maximumEnergy")]
    MaximumEnergy,

    /// <summary>As a violation only: starts beyond a unit's limit. It is listed in the last period.</summary>
    [JsonStringEnumMemberName("maximumStarts")]
    MaximumStarts,

    /// <summary>One of the operator's own constraints.</summary>
    [JsonStringEnumMemberName("constraint")]
    Constraint,

    /// <summary>A reserve step within its share of output. Detail: the product and the step's index, as in <c>spin[0]</c>.</summary>
    [JsonStringEnumMemberName("outputShare")]
    OutputShare,

    /// <summary>A branch's losses follow from its flow. Its price is minus what one more MW of flow costs in losses.</summary>
    [JsonStringEnumMemberName("loss")]
    Loss,

    /// <summary>Reserves make up the supply that a contingency loses. Detail, of a shadow price: the island's reference bus.</summary>
    [JsonStringEnumMemberName("contingency")]
    Contingency,
}
