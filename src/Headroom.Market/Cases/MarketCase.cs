namespace Headroom.Market;

/// <summary>Everything that one clearing sees. MW, $/MWh for energy, $/MW per hour for reserves.</summary>
public sealed record MarketCase
{
    public const string FormatName = "headroom-case/1";

    public string Format { get; init; } = FormatName;

    public string? Name { get; init; }

    public int Periods { get; init; } = 1;

    public double PeriodMinutes { get; init; } = 60;

    public MarketRules Rules { get; init; } = new();

    public required IReadOnlyList<string> Buses { get; init; }

    /// <summary>The reference of its island. Every other island takes its first bus.</summary>
    public string? ReferenceBus { get; init; }

    /// <summary>The base of per-unit reactances. It matters only for phase shifts, angle limits and resistances.</summary>
    public double BaseMva { get; init; } = 100;

    public IReadOnlyList<Branch> Branches { get; init; } = [];

    public IReadOnlyList<DcLine> DcLines { get; init; } = [];

    public IReadOnlyList<BranchInterface> Interfaces { get; init; } = [];

    public IReadOnlyList<Contingency> Contingencies { get; init; } = [];

    public Losses? Losses { get; init; }

    /// <summary>For an AC power flow. Clearing ignores it.</summary>
    public AcNetwork? Ac { get; init; }

    /// <summary>A load or a resource may name one as its bus.</summary>
    public IReadOnlyList<PricingNode> Nodes { get; init; } = [];

    public IReadOnlyList<Load> Loads { get; init; } = [];

    public IReadOnlyList<LoadTotal> LoadTotals { get; init; } = [];

    /// <summary>Best first: within a direction, a product stands in for every later one.</summary>
    public IReadOnlyList<Product> Products { get; init; } = [];

    public IReadOnlyList<Resource> Resources { get; init; } = [];

    public IReadOnlyList<Region> Regions { get; init; } = [];

    public IReadOnlyList<Requirement> Requirements { get; init; } = [];

    public IReadOnlyList<ZoneEvent> ZoneEvents { get; init; } = [];

    public IReadOnlyList<OperatorConstraint> Constraints { get; init; } = [];

    public IReadOnlyList<ConstraintVariable> Variables { get; init; } = [];

    public Penalties Penalties { get; init; } = new();

    /// <summary>Makes the case an interval of merit-order real time, whatever design its rules name.</summary>
    public Balancing? Balancing { get; init; }

    /// <summary>What a running market records for the bill. Null: the case is settled by the plain rules, with default settings.</summary>
    public CaseSettlement? Settlement { get; init; }
}

/// <summary>Fixed demand. A negative figure is a fixed injection.</summary>
public sealed record Load
{
    public required string Id { get; init; }

    public required string Bus { get; init; }

    public required string Coordinator { get; init; }

    public required Series Mw { get; init; }

    /// <summary>What the operator expects it to draw, for the reliability pass. Null is <see cref="Mw"/>.</summary>
    public Series? ForecastMw { get; init; }
}

/// <summary>What a violation costs, in $ per MW per hour.</summary>
public sealed record Penalties
{
    public Series UnservedEnergy { get; init; } = 10_000;

    public Series SurplusEnergy { get; init; } = 10_000;

    /// <summary>Paid for each limit in each contingency.</summary>
    public Series Overload { get; init; } = 5_000;

    /// <summary>Paid in each contingency for the lost supply that reserves do not make up. Null is 1,000.</summary>
    public Series? UndeliveredReserve { get; init; }

    /// <summary>Paid only by a resource whose own limits contradict each other, such as a derate that outruns its ramp.</summary>
    public Series ResourceLimit { get; init; } = 100_000;
}
