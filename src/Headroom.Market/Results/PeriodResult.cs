namespace Headroom.Market;

public sealed record PeriodResult
{
    public required IReadOnlyDictionary<string, BusPrice> Buses { get; init; }

    /// <summary>The weighted mean of each pricing node's buses. Null where the case has no nodes.</summary>
    public IReadOnlyDictionary<string, BusPrice>? Nodes { get; init; }

    public required IReadOnlyDictionary<string, Award> Resources { get; init; }

    public IReadOnlyDictionary<string, LineFlow> Branches { get; init; } = new Dictionary<string, LineFlow>();

    public IReadOnlyDictionary<string, LineFlow> DcLines { get; init; } = new Dictionary<string, LineFlow>();

    public IReadOnlyDictionary<string, LineFlow> Interfaces { get; init; } = new Dictionary<string, LineFlow>();

    /// <summary>Requirements and zone events.</summary>
    public IReadOnlyDictionary<string, RequirementResult> Requirements { get; init; } = new Dictionary<string, RequirementResult>();

    /// <summary>Product → $/MW per hour charged on obligations. Settlement fills it in.</summary>
    public IReadOnlyDictionary<string, double> UserRates { get; init; } = new Dictionary<string, double>();

    public double UnservedMw { get; init; }

    /// <summary>Lost on AC branches.</summary>
    public double LossesMw { get; init; }

    /// <summary>Every shadow price that is not 0.</summary>
    public IReadOnlyList<ShadowPrice> ShadowPrices { get; init; } = [];

    /// <summary>The reserve auctions that followed energy, in the order in which they were held.</summary>
    public IReadOnlyList<HeldAuction>? Auctions { get; init; }

    /// <summary>The price at a bus or at a pricing node.</summary>
    /// <exception cref="KeyNotFoundException">The case has neither.</exception>
    public BusPrice PriceAt(string location) => Nodes?.GetValueOrDefault(location) ?? Buses[location];
}

/// <param name="ShadowPrices">Every one that is not 0.</param>
public sealed record HeldAuction(IReadOnlyList<string> Products, IReadOnlyList<ShadowPrice> ShadowPrices);

/// <summary>An LMP and its parts. <paramref name="Energy"/> is the LMP at the island's reference bus.</summary>
public sealed record BusPrice(double Lmp, double Energy, double Congestion, double Loss);

public sealed record Award
{
    public required bool Online { get; init; }

    /// <summary>A generator's output, a demand's consumption, or a store's discharge less its charge.</summary>
    public required double EnergyMw { get; init; }

    /// <summary>Every product that the resource offered.</summary>
    public IReadOnlyDictionary<string, ReserveAward> Reserves { get; init; } = new Dictionary<string, ReserveAward>();

    /// <summary>A store's level at the end of the period.</summary>
    public double? StoredMwh { get; init; }

    /// <summary>Set where a store was held to one mode, as a unit is to its commitment, before prices were found.</summary>
    public StorageMode? Mode { get; init; }
}

/// <param name="Mw">All that is held, self-provision included.</param>
/// <param name="CongestionPrice">What an import is charged for the intertie capacity that it takes.</param>
public sealed record ReserveAward(double Mw, double Price, double CongestionPrice = 0, double SelfProvidedMw = 0);

/// <param name="FlowMw">From → to, measured at the sending end.</param>
/// <param name="ShadowPrice">What one more MW of its limit before any outage is worth; never negative.</param>
public sealed record LineFlow(double FlowMw, double ShadowPrice)
{
    /// <summary>Set on a line with loss segments or a no-load loss, and on a branch whose losses come from its resistance.</summary>
    public double? LossMw { get; init; }

    /// <summary>True where the line was held within one loss segment, as a unit is to its commitment, and stands at an end of it.</summary>
    public bool? SegmentHeld { get; init; }
}

/// <param name="Price">Negative for a binding maximum. For a zone event, the sum over its regions.</param>
public sealed record RequirementResult(double ShortageMw, double Price);
