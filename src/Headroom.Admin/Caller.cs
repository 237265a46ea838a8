using System.Text.Json.Serialization;
using Headroom.Operations;

namespace Headroom.Server;

[JsonConverter(typeof(JsonStringEnumConverter<Role>))]
public enum Role
{
    /// <summary>Acts for one coordinator in one market.</summary>
    [JsonStringEnumMemberName("participant")]
    Participant,

    /// <summary>Reads and changes a market.</summary>
    [JsonStringEnumMemberName("operator")]
    Operator,

    /// <summary>Reads what an operator can, and changes nothing.</summary>
    [JsonStringEnumMemberName("auditor")]
    Auditor,
}

/// <summary>Who holds a key or a token.</summary>
/// <param name="Market">Null for staff of every market.</param>
/// <param name="Coordinator">Set for a participant, and only then.</param>
public sealed record Caller(string Name, Role Role, string? Market = null, string? Coordinator = null)
{
    public bool Covers(string market) => Market is null || Market == market;
}
