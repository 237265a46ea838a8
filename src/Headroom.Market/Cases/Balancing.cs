namespace Headroom.Market;

/// <summary>
/// What earlier markets left standing. A case that has it is one interval of merit-order real time: see docs/merit-order.md.
/// </summary>
public sealed record Balancing
{
    /// <summary>Resource → its position. One that is not listed is scheduled at 0 MW and holds nothing.</summary>
    public required IReadOnlyDictionary<string, BalancingPosition> Positions { get; init; }
}

public sealed record BalancingPosition
{
    /// <summary>Its energy award in the market before.</summary>
    public double ScheduledMw { get; init; }

    /// <summary>Upward reserve under automatic control, which no instruction takes up.</summary>
    public double RegulatingUpMw { get; init; }

    public double RegulatingDownMw { get; init; }

    /// <summary>It makes no offer to this market, and so stays at its base point.</summary>
    public bool? HeldToSchedule { get; init; }

    /// <summary>The upward reserves that an instruction may call on, best first.</summary>
    public IReadOnlyList<CallableReserve> Reserves { get; init; } = [];
}

public sealed record CallableReserve
{
    public required string Product { get; init; }

    public required double Mw { get; init; }

    /// <summary>What holding a MW of it elsewhere costs per hour. Its energy ranks at its offer plus this.</summary>
    public double ReplacementPrice { get; init; }

    /// <summary>Its own bid for its energy, which takes the place of the resource's energy offer in the merit order.</summary>
    public double? EnergyPrice { get; init; }
}
