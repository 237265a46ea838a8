using System.Text.Json.Serialization;

namespace Headroom.Market;

/// <summary>A service that is local and needs investment, and so is bought for months or years.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<ContractKind>))]
public enum ContractKind
{
    [JsonStringEnumMemberName("blackStart")]
    BlackStart,

    [JsonStringEnumMemberName("voltageSupport")]
    VoltageSupport,

    /// <summary>Agreed with one owner, not tendered.</summary>
    [JsonStringEnumMemberName("mustRun")]
    MustRun,

    /// <summary>MW of one product, which the supplier must then offer to every run.</summary>
    [JsonStringEnumMemberName("forwardReserve")]
    ForwardReserve,
}

/// <summary>A call for bids. The cheapest set of them that meets every need wins.</summary>
public sealed record Tender
{
    public required ContractKind Kind { get; init; }

    /// <summary>Of a tender for forward reserve.</summary>
    public string? Product { get; init; }

    /// <summary>Bids are taken until this instant.</summary>
    public required DateTimeOffset Closes { get; init; }

    /// <summary>Of the contracts that it leads to.</summary>
    public required DateOnly FirstDay { get; init; }

    public required DateOnly LastDay { get; init; }

    public required IReadOnlyList<TenderNeed> Needs { get; init; }
}

/// <summary>The least that the winners in a region must come to. A unit counts in every region that holds its bus.</summary>
public sealed record TenderNeed
{
    public string Region { get; init; } = Market.Region.System;

    public int Units { get; init; }

    public double Mw { get; init; }

    public double Mvar { get; init; }
}

/// <summary>A whole unit, taken or left.</summary>
/// <param name="MonthlyPrice">Dollars, which a winner is paid as bid.</param>
public sealed record TenderBid(string Resource, string Coordinator, double Mw, double Mvar, decimal MonthlyPrice);
