using System.Text.Json.Serialization;

namespace Headroom.Market;

/// <summary>How a case is cleared and priced. A result repeats them, so that its audit applies the same ones.</summary>
public sealed record MarketRules
{
    private const double DefaultLaterStartMinutes = 60;

    public AuctionDesign Design { get; init; }

    /// <summary>The option auction's x: the weight of an offer's energy price in its score, from 0 to 1.</summary>
    public double CallProbability { get; init; }

    /// <summary>How energy is scheduled ahead of reserve auctions. A co-optimised market is always nodal.</summary>
    public EnergyMarket Energy { get; init; }

    /// <summary>The most that a reserve auction pays per MW per hour. Dearer offers are passed over. Null is no cap.</summary>
    public double? ReservePriceCap { get; init; }

    public PricingMethod Pricing { get; init; }

    /// <summary>Adds the outage of each single branch to the listed contingencies.</summary>
    public bool EveryOutage { get; init; }

    /// <summary>Adds the loss of each single generator or storage resource to the listed contingencies.</summary>
    public bool? EveryUnit { get; init; }

    /// <summary>Where holding more reserve costs nothing, awards all that can be held and not only what is needed.</summary>
    public bool DesignateAllReserve { get; init; }

    /// <summary>Clears each period by itself, in order, from where the one before left off and with no look ahead.</summary>
    public bool PeriodsSingly { get; init; }

    /// <summary>Tests offers against their references, and replaces those that raise a price. Null is no test.</summary>
    public MitigationRules? Mitigation { get; init; }

    /// <summary>After the market, adds the units that the operator's forecast needs. It changes no award or price.</summary>
    public bool? ReliabilityCommitment { get; init; }

    /// <summary>
    /// The reliability pass leaves a unit that starts within this long to a later market. Null is 60 in a case, and in a rulebook the
    /// longest start that its later markets allow.
    /// </summary>
    public double? LaterStartMinutes { get; init; }

    /// <summary>These rules under another design, without the settings that it cannot have.</summary>
    public MarketRules Under(AuctionDesign design) => design == AuctionDesign.CoOptimised
        ? this with { Design = design, Energy = EnergyMarket.Nodal, ReservePriceCap = null }
        : this with { Design = design };

    internal double LaterStartLimitMinutes() => LaterStartMinutes ?? DefaultLaterStartMinutes;
}

[JsonConverter(typeof(JsonStringEnumConverter<AuctionDesign>))]
public enum AuctionDesign
{
    [JsonStringEnumMemberName("co-optimised")]
    CoOptimised,

    /// <summary>After energy, one auction for each product, best first.</summary>
    [JsonStringEnumMemberName("sequential")]
    Sequential,

    /// <summary>After energy, all products together at the least offered cost.</summary>
    [JsonStringEnumMemberName("smart-buyer")]
    SmartBuyer,

    /// <summary>After energy, all products together at the least payment.</summary>
    [JsonStringEnumMemberName("rational-buyer")]
    RationalBuyer,

    /// <summary>Sequential auctions that rank offers by capacity price + x × energy price.</summary>
    [JsonStringEnumMemberName("option")]
    Option,
}

[JsonConverter(typeof(JsonStringEnumConverter<EnergyMarket>))]
public enum EnergyMarket
{
    /// <summary>Least offered cost on the network, with a price at each bus.</summary>
    [JsonStringEnumMemberName("nodal")]
    Nodal,

    /// <summary>A double auction with one price for each period, which does not see the network's limits.</summary>
    [JsonStringEnumMemberName("exchange")]
    Exchange,

    /// <summary>The exchange, and then congestion management in which each coordinator's schedule stays balanced.</summary>
    [JsonStringEnumMemberName("balanced")]
    Balanced,
}

[JsonConverter(typeof(JsonStringEnumConverter<PricingMethod>))]
public enum PricingMethod
{
    /// <summary>Shadow prices with the commitment fixed.</summary>
    [JsonStringEnumMemberName("marginal")]
    Marginal,

    /// <summary>Shadow prices with the commitment relaxed, so that start-up and no-load costs can set them.</summary>
    [JsonStringEnumMemberName("extended")]
    Extended,

    /// <summary>Extended prices that only units that are online can set.</summary>
    [JsonStringEnumMemberName("extended-online")]
    ExtendedOnline,

    /// <summary>The prices at which resources lose least, in all, by following their awards rather than their own best plans.</summary>
    [JsonStringEnumMemberName("convex-hull")]
    ConvexHull,
}
