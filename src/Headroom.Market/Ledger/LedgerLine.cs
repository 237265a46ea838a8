using System.Text.Json.Serialization;

namespace Headroom.Market;

/// <summary>One entry in the books. It never changes: a correction reverses it and adds another.</summary>
public sealed record LedgerLine
{
    public required Party Party { get; init; }

    /// <summary>One of <see cref="Charges"/>; on an operator's line, the name of its account.</summary>
    public required string Charge { get; init; }

    public required SettlementStage Stage { get; init; }

    public required DateTimeOffset Start { get; init; }

    public required DateTimeOffset End { get; init; }

    /// <summary>The resource, load, trade, contract or region. Empty on a line for the party as a whole.</summary>
    public string Subject { get; init; } = "";

    /// <summary>The reserve product, or empty.</summary>
    public string Product { get; init; } = "";

    /// <summary>
    /// One of <see cref="LineDetails"/> where a charge has more than one kind of line, or empty. An intraday run's name comes before it.
    /// </summary>
    public string Detail { get; init; } = "";

    /// <summary>MWh, or MW × hours of reserve, to 9 decimals: positive when the party sells. ±1 on a lump sum.</summary>
    public required decimal Quantity { get; init; }

    /// <summary>Dollars for each unit of the quantity, to 9 decimals.</summary>
    public required decimal Price { get; init; }

    /// <summary>Quantity × price to the nearest cent, halves away from 0: positive when paid to the party.</summary>
    public required decimal Amount { get; init; }

    /// <summary>Rests on an estimate, because a meter reading is missing.</summary>
    public bool Estimated { get; init; }

    /// <summary>The line that cancels this one.</summary>
    public LedgerLine Reversed() => this with { Quantity = -Quantity, Amount = -Amount };
}

/// <summary>
/// A coordinator, or one of the operator's <see cref="Accounts"/>. The two have separate names, so that none can pose as the other.
/// </summary>
public sealed record Party(string Id, bool IsAccount = false)
{
    public static Party Account(string name) => new(name, IsAccount: true);
}

/// <summary>What a line settles.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<SettlementStage>))]
public enum SettlementStage
{
    [JsonStringEnumMemberName("dayAhead")]
    DayAhead,

    [JsonStringEnumMemberName("hourAhead")]
    HourAhead,

    [JsonStringEnumMemberName("realTime")]
    RealTime,

    /// <summary>What is known only once meters are in.</summary>
    [JsonStringEnumMemberName("meter")]
    Meter,

    /// <summary>A sum over the whole statement: make-whole, uplift or rounding.</summary>
    [JsonStringEnumMemberName("day")]
    Day,

    /// <summary>A month of a contract.</summary>
    [JsonStringEnumMemberName("month")]
    Month,

    /// <summary>An entry in a coordinator's account, such as an adjustment. No later bill of its day changes it.</summary>
    [JsonStringEnumMemberName("entry")]
    Entry,
}
