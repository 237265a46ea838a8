using System.Text.Json.Serialization;

namespace Headroom.Operations;

/// <summary>One submission's readings for a day that had already been invoiced. They are billed only if staff accept them.</summary>
public sealed record LateMeters(
    string Id, string Coordinator, DateOnly Day, DateTimeOffset ReceivedAt, IReadOnlyList<MeterReading> Readings)
{
    public LateMetersState State { get; init; }
}

[JsonConverter(typeof(JsonStringEnumConverter<LateMetersState>))]
public enum LateMetersState
{
    [JsonStringEnumMemberName("waiting")]
    Waiting,

    [JsonStringEnumMemberName("accepted")]
    Accepted,

    [JsonStringEnumMemberName("rejected")]
    Rejected,
}
