using System.Text.Json.Serialization;

namespace Headroom.Market;

/// <summary>What a running market records in a case for its bill: see docs/make-whole.md. Clearing reads none of it.</summary>
public sealed record CaseSettlement
{
    /// <summary>The rulebook's.</summary>
    public SettlementRules Rules { get; init; } = new();

    /// <summary>Resource → how it came to be committed. One that is not listed is the market's to commit, on its offer.</summary>
    public IReadOnlyDictionary<string, CommitmentRecord> Commitments { get; init; } = new Dictionary<string, CommitmentRecord>();

    /// <summary>The wheeling and the non-firm exports. Null: there are none.</summary>
    public IReadOnlyList<ExemptExport>? ExemptExports { get; init; }
}

/// <summary>An export that needs no contingency reserve, and so bears no obligation for it.</summary>
public sealed record ExemptExport
{
    /// <summary>That of a demand or, if <see cref="IsLoad"/>, of a load.</summary>
    public required string Id { get; init; }

    public bool IsLoad { get; init; }

    /// <summary>The most of what it draws that is exempt.</summary>
    public required Series Mw { get; init; }

    public required IReadOnlyList<string> Products { get; init; }
}

/// <summary>Who keeps a unit online or offline in a run, and on what terms.</summary>
public sealed record CommitmentRecord
{
    /// <summary>One for each period. Null: the market is free to choose throughout.</summary>
    public IReadOnlyList<CommitmentReason>? Reasons { get; init; }

    /// <summary>The offer on which it was committed before this run. Null: the offer in the case.</summary>
    public Resource? Terms { get; init; }

    /// <summary>For each period, whether its owner has departed from those terms or from its instructions. Null: in none.</summary>
    public IReadOnlyList<bool>? AtRisk { get; init; }
}

[JsonConverter(typeof(JsonStringEnumConverter<CommitmentReason>))]
public enum CommitmentReason
{
    /// <summary>The run is free to choose.</summary>
    [JsonStringEnumMemberName("market")]
    Market,

    /// <summary>Staff, or an earlier market's choice, keep it online.</summary>
    [JsonStringEnumMemberName("operator")]
    Operator,

    /// <summary>Its owner keeps it online.</summary>
    [JsonStringEnumMemberName("owner")]
    Owner,

    /// <summary>Its owner, or an outage, keeps it offline.</summary>
    [JsonStringEnumMemberName("heldOff")]
    HeldOff,
}
