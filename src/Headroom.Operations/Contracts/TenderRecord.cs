using System.Text.Json.Serialization;
using Headroom.Clearing;

namespace Headroom.Operations;

[JsonConverter(typeof(JsonStringEnumConverter<TenderState>))]
public enum TenderState
{
    [JsonStringEnumMemberName("open")]
    Open,

    [JsonStringEnumMemberName("awarded")]
    Awarded,

    /// <summary>Even all its bids together fell short of the need.</summary>
    [JsonStringEnumMemberName("failed")]
    Failed,

    [JsonStringEnumMemberName("cancelled")]
    Cancelled,
}

/// <summary>A tender with its bids, at most one for each resource.</summary>
public sealed record TenderRecord(string Id, Tender Tender, TenderState State = TenderState.Open)
{
    /// <summary>Joins a tender's id and a resource's into that of their contract, so no tender or other contract may hold it.</summary>
    public const char Separator = ':';

    public IReadOnlyList<TenderBid> Bids { get; init; } = [];

    /// <summary>The resources that won.</summary>
    public IReadOnlyList<string> Winners { get; init; } = [];

    /// <summary>As a supplier may see it: with its own bids alone.</summary>
    public TenderRecord SeenBy(string coordinator)
    {
        var own = Bids.Where(bid => bid.Coordinator == coordinator).ToList();
        return this with { Bids = own, Winners = [.. Winners.Intersect(own.Select(bid => bid.Resource))] };
    }

    public Contract ContractFor(TenderBid bid) => new()
    {
        Id = $"{Id}{Separator}{bid.Resource}",
        Kind = Tender.Kind,
        Product = Tender.Product,
        Resource = bid.Resource,
        Coordinator = bid.Coordinator,
        FirstDay = Tender.FirstDay,
        LastDay = Tender.LastDay,
        MonthlyPrice = bid.MonthlyPrice,
        Mw = bid.Mw,
        Mvar = bid.Mvar,
    };

    /// <summary>Chooses the winners. A unit that has meanwhile come under another contract for the service no longer qualifies.</summary>
    public TenderRecord Award(MarketRegister register, IReadOnlyList<Contract> contracts)
    {
        var qualified = Bids.Where(bid => ContractChecks.Clash(ContractFor(bid), contracts) is null);
        return TenderAuction.Winners(
            Tender, qualified, (bid, region) => ContractChecks.IsIn(register.On(Tender.FirstDay), bid.Resource, region)) is { } winners
            ? this with { State = TenderState.Awarded, Winners = [.. winners.Select(bid => bid.Resource)] }
            : this with { State = TenderState.Failed };
    }
}
