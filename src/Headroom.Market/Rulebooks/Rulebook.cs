namespace Headroom.Market;

/// <summary>One version of a market's rules. docs/rulebooks.md describes the file.</summary>
public sealed record Rulebook
{
    public const string FormatName = "headroom-rulebook/1";

    public string Format { get; init; } = FormatName;

    public required string Id { get; init; }

    public string? Description { get; init; }

    public int Version { get; init; } = 1;

    /// <summary>The first trading day under this version. Null: from the beginning.</summary>
    public DateOnly? EffectiveFrom { get; init; }

    /// <summary>An IANA name, such as <c>America/Los_Angeles</c>. A trading day runs from midnight to midnight there.</summary>
    public required string TimeZone { get; init; }

    /// <summary>Best first, as in a case.</summary>
    public IReadOnlyList<Product> Products { get; init; } = [];

    /// <summary>The design and pricing of the day-ahead and hour-ahead markets.</summary>
    public MarketRules Rules { get; init; } = new();

    public Penalties Penalties { get; init; } = new();

    /// <summary>Each run takes its loss factors from an AC power flow, wherever the network has AC data.</summary>
    public bool? AcLossFactors { get; init; }

    public DayAheadRules DayAhead { get; init; } = new();

    /// <summary>Null: the market has none.</summary>
    public HourAheadRules? HourAhead { get; init; }

    /// <summary>Sessions in place of an hour-ahead market. Null: the market has none.</summary>
    public IntradayRules? Intraday { get; init; }

    /// <summary>Null: the market has none.</summary>
    public RealTimeRules? RealTime { get; init; }

    public OfferLimits Offers { get; init; } = new();

    public RequirementRules Requirements { get; init; } = new();

    /// <summary>Null: the market has no transmission rights.</summary>
    public RightsRules? Rights { get; init; }

    public SettlementRules Settlement { get; init; } = new();

    /// <summary>Null: staff can set no credit limit.</summary>
    public CreditRules? Credit { get; init; }

    public ContractRules Contracts { get; init; } = new();

    /// <summary>Null: regulation is not scored.</summary>
    public RegulationRules? Regulation { get; init; }

    /// <summary>Null: units are given no voltage instructions.</summary>
    public VoltageRules? Voltage { get; init; }
}

/// <summary>What a submission to a running market must respect. Case files are not bound by it.</summary>
public sealed record OfferLimits
{
    public int MaxEnergySteps { get; init; } = 10;

    public double MinEnergyPrice { get; init; } = -150;

    public double MaxEnergyPrice { get; init; } = 1_000;

    public double MaxReservePrice { get; init; } = 250;

    /// <summary>Product → a cap that takes the place of <see cref="MaxReservePrice"/>.</summary>
    public IReadOnlyDictionary<string, double> MaxReservePrices { get; init; } = new Dictionary<string, double>();

    public bool VirtualBids { get; init; } = true;

    /// <summary>A generator whose reference has a maximum must offer it. What it leaves out is offered for it, at its reference.</summary>
    public bool DutyToOffer { get; init; }

    /// <summary>Where all reserve is designated, true designates only what is offered, as a case file has it.</summary>
    public bool? DesignateOnlyOffered { get; init; }

    /// <summary>$ per start, for each MW of registered capacity. A unit counts as at least 100 MW.</summary>
    public double MaxStartupCostPerMw { get; init; } = 50_000;

    /// <summary>$ per hour, of either sign, for each MW of registered capacity. A unit counts as at least 100 MW.</summary>
    public double MaxNoLoadCostPerMw { get; init; } = 10_000;

    /// <summary>The longest minimum time up or down, time to start, or time offline that a start-up tier names.</summary>
    public double MaxCommitmentHours { get; init; } = 2_000;

    public int MaxStartupTiers { get; init; } = 10;

    /// <summary>The most energy that a storage resource may declare, in hours at its registered capacity.</summary>
    public double MaxStorageHours { get; init; } = 10_000;

    /// <summary>The size of a load that is registered without one, and of a trade.</summary>
    public double MaxLoadMw { get; init; } = 500_000;

    /// <summary>The most trades for one day that a coordinator may have proposed and not had answered.</summary>
    public int MaxUnansweredTrades { get; init; } = 1_000;

    /// <summary>How long a passed test certifies an aggregation of loads.</summary>
    public int CertificationMonths { get; init; } = 12;

    public double ReserveCap(string product) => MaxReservePrices.GetValueOrDefault(product, MaxReservePrice);
}
