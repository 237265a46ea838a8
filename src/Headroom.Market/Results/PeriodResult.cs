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

    /// <summary>Region → product → its own user rate. Null unless obligations are charged by region.</summary>
    public IReadOnlyDictionary<string, IReadOnlyDictionary<string, double>>? RegionUserRates { get; init; }

    /// <summary>
    /// Contingency → how the supply that it loses is made up. In one that is not listed, each island's upward reserves do so pro rata.
    /// </summary>
    public IReadOnlyDictionary<string, ReserveDeployment>? Contingencies { get; init; }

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

    /// <summary>As <see cref="PriceAt"/>, or null.</summary>
    internal BusPrice? FindPrice(string location) => Buses.GetValueOrDefault(location) ?? Nodes?.GetValueOrDefault(location);

    /// <summary>Region → product → what a MW held anywhere in the region earns. Null in a case without products.</summary>
    public IReadOnlyDictionary<string, IReadOnlyDictionary<string, double>>? RegionPrices { get; init; }

    /// <summary>Null in a case without constraints of the operator's own.</summary>
    public IReadOnlyDictionary<string, ConstraintResult>? Constraints { get; init; }

    /// <summary>Null in a case without variables.</summary>
    public IReadOnlyDictionary<string, double>? Variables { get; init; }

    /// <summary>The MW that were used for each load that is scaled to a total. Null in a case without totals.</summary>
    public IReadOnlyDictionary<string, double>? LoadsMw { get; init; }

    /// <summary>Where periods are cleared singly, this one's part of the result's cost.</summary>
    public double? Cost { get; init; }

    /// <summary>The MW of a load that the clearing used.</summary>
    /// <param name="period">This period, counted from 0.</param>
    public double MwOf(Load load, int period) => LoadsMw is not null && LoadsMw.TryGetValue(load.Id, out var mw) ? mw : load.Mw[period];
}

/// <param name="Value">Σ factor × term.</param>
/// <param name="Price">Positive at its minimum and negative at its maximum.</param>
public sealed record ConstraintResult(double Value, double Price);

/// <param name="ShadowPrices">Every one that is not 0.</param>
public sealed record HeldAuction(IReadOnlyList<string> Products, IReadOnlyList<ShadowPrice> ShadowPrices);

/// <summary>An LMP and its parts. <paramref name="Energy"/> is the LMP at the island's reference bus.</summary>
public sealed record BusPrice(double Lmp, double Energy, double Congestion, double Loss);

/// <param name="DeployedMw">Resource → the upward reserve that it delivers.</param>
/// <param name="UnmetMw">
/// Where something is lost → the MW there that are not made up. A negative figure is a withdrawal that is taken to go on.
/// </param>
public sealed record ReserveDeployment(IReadOnlyDictionary<string, double> DeployedMw, IReadOnlyDictionary<string, double> UnmetMw);

public sealed record Award
{
    public required bool Online { get; init; }

    /// <summary>True for a unit that the market left offline and the reliability pass added. Later runs hold it online.</summary>
    public bool? ReliabilityCommitted { get; init; }

    /// <summary>A generator's output, a demand's consumption, or a store's discharge less its charge.</summary>
    public required double EnergyMw { get; init; }

    /// <summary>$/MWh that it is charged on its energy: the shadow price of its own loss, over the contingencies that it is in.</summary>
    public double? ContingencyPrice { get; init; }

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
