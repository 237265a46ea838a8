namespace Headroom.Market;

/// <summary>An AC line or transformer: flow = baseMva × (angle at From − angle at To − phase shift) ÷ reactance.</summary>
public sealed record Branch
{
    public required string Id { get; init; }

    public required string From { get; init; }

    public required string To { get; init; }

    /// <summary>Per unit. Never 0; negative for a series capacitor.</summary>
    public required double Reactance { get; init; }

    /// <summary>Per unit. Used only by <see cref="Losses.FromResistance"/>.</summary>
    public double Resistance { get; init; }

    /// <summary>What its flow loses, which is drawn at the bus that it flows to. Null is nothing.</summary>
    public IReadOnlyList<LossSegment>? LossSegments { get; init; }

    /// <summary>For flow from To to From. Null takes <see cref="LossSegments"/>.</summary>
    public IReadOnlyList<LossSegment>? ReverseLossSegments { get; init; }

    /// <summary>What it loses while it is in service, whatever it carries. Half is drawn at each end.</summary>
    public Series? NoLoadLossMw { get; init; }

    /// <summary>In either direction, unless <see cref="ReverseLimitMw"/> is given. Null is no limit; 0 is a limit.</summary>
    public Series? LimitMw { get; init; }

    /// <summary>After an outage. Null takes <see cref="LimitMw"/>.</summary>
    public Series? EmergencyLimitMw { get; init; }

    /// <summary>On flow from To to From. Null takes <see cref="LimitMw"/>.</summary>
    public Series? ReverseLimitMw { get; init; }

    /// <summary>On flow from To to From after an outage. Null takes <see cref="ReverseLimitMw"/>, or else the other direction's.</summary>
    public Series? ReverseEmergencyLimitMw { get; init; }

    /// <summary>Takes the place of <see cref="Penalties.Overload"/> on this branch.</summary>
    public Series? OverloadPrice { get; init; }

    public double PhaseShiftDegrees { get; init; }

    /// <summary>The least that the angle at From less the angle at To may be, before any outage.</summary>
    public double? MinAngleDegrees { get; init; }

    public double? MaxAngleDegrees { get; init; }

    public Intertie? Intertie { get; init; }

    /// <summary>Per period: false while it is out of service, when the grid is as it would be without it. Null is always in.</summary>
    public IReadOnlyList<bool>? InService { get; init; }

    /// <param name="period">Counted from 0.</param>
    public bool IsInService(int period) => InService?[period] ?? true;
}

/// <summary>Marks a branch whose import capacity is shared by energy and by upward reserves held beyond it.</summary>
public sealed record Intertie
{
    /// <summary>The buses beyond the tie, exactly one of the branch's ends among them.</summary>
    public required IReadOnlyList<string> ExternalBuses { get; init; }
}

/// <summary>A controllable line. It draws its flow at the sending end, and delivers that less its losses at the other.</summary>
public sealed record DcLine
{
    public required string Id { get; init; }

    public required string From { get; init; }

    public required string To { get; init; }

    /// <summary>Null is minus <see cref="MaxMw"/>.</summary>
    public Series? MinMw { get; init; }

    public required Series MaxMw { get; init; }

    /// <summary>MW lost for each MW sent, in either direction.</summary>
    public double LossFactor { get; init; }

    /// <summary>
    /// MATPOWER's rule: To receives flow × (1 − lossFactor) even if the flow is negative, when the line makes energy. Not for a market.
    /// </summary>
    public bool? SignedLoss { get; init; }

    /// <summary>In place of <see cref="LossFactor"/>.</summary>
    public IReadOnlyList<LossSegment>? LossSegments { get; init; }

    /// <summary>For flow from To to From. Null takes the other direction's losses.</summary>
    public IReadOnlyList<LossSegment>? ReverseLossSegments { get; init; }

    /// <summary>Drawn at To, whatever it carries.</summary>
    public double FixedLossMw { get; init; }

    /// <summary>Drawn half at each end, whatever it carries.</summary>
    public Series? NoLoadLossMw { get; init; }

    /// <summary>$/MWh of flow from From to To.</summary>
    public Series Price { get; init; }

    /// <summary>$/MWh of flow from To to From. Null is minus <see cref="Price"/>; a toll in each direction gives both.</summary>
    public Series? ReversePrice { get; init; }
}

/// <summary>A stretch of a line's flow in one direction, from where the segment before it ends. Factors never fall.</summary>
public sealed record LossSegment
{
    /// <summary>MW sent. Null on the last segment, which is open-ended.</summary>
    public Series? UpToMw { get; init; }

    /// <summary>MW lost for each MW sent within the segment.</summary>
    public required Series LossFactor { get; init; }
}

/// <summary>Limits on a weighted sum of branch flows.</summary>
public sealed record BranchInterface
{
    public required string Id { get; init; }

    /// <summary>Branch → weight; −1 reverses a branch.</summary>
    public required IReadOnlyDictionary<string, double> Branches { get; init; }

    public Series? MinMw { get; init; }

    public Series? MaxMw { get; init; }

    /// <summary>After a contingency. Null is <see cref="MinMw"/> if that loses a resource or a DC line, and otherwise no limit.</summary>
    public Series? EmergencyMinMw { get; init; }

    /// <summary>After a contingency. Null is <see cref="MaxMw"/> if that loses a resource or a DC line, and otherwise no limit.</summary>
    public Series? EmergencyMaxMw { get; init; }
}

/// <summary>What is lost together. Upward reserves make up any supply that is lost, and flows then respect emergency limits.</summary>
public sealed record Contingency
{
    public required string Id { get; init; }

    public IReadOnlyList<string> Branches { get; init; } = [];

    /// <summary>Generators and storage. Their own reserves are lost with them.</summary>
    public IReadOnlyList<string>? Resources { get; init; }

    public IReadOnlyList<string>? DcLines { get; init; }

    /// <summary>The id of the contingency that <see cref="MarketRules.EveryUnit"/> adds for a resource.</summary>
    public static string TripId(string resource) => $"trip:{resource}";

    /// <summary>The id of the contingency that <see cref="MarketRules.EveryOutage"/> adds for a branch.</summary>
    public static string OutageId(string branch) => $"outage:{branch}";
}

/// <summary>
/// An island's losses as a linear function of its net injections: Σ offset + Σ factor × injection, drawn at its reference bus
/// (Zheng and Litvinov, eq. 6.1).
/// </summary>
public sealed record Losses
{
    /// <summary>Bus → MW lost per MW injected there and drawn at the reference bus. A bus that is not listed has 0.</summary>
    public IReadOnlyDictionary<string, Series> Factors { get; init; } = new Dictionary<string, Series>();

    /// <summary>Any bus of an island → the constant term of that island's losses.</summary>
    public IReadOnlyDictionary<string, Series> OffsetsMw { get; init; } = new Dictionary<string, Series>();

    /// <summary>
    /// The clearing finds its own factors, such that the losses are Σ resistance × flow² ÷ baseMva at the flows that it publishes, over
    /// the branches without loss segments. Any given here then serve only to audit a result that lists no losses by branch.
    /// </summary>
    public bool? FromResistance { get; init; }

    /// <summary>A bus's factor as measured from its island's reference in a period, which an outage can make another bus.</summary>
    internal double FactorOf(string bus, string reference, int period)
    {
        var atReference = Factors.GetValueOrDefault(reference)[period];
        return (Factors.GetValueOrDefault(bus)[period] - atReference) / (1 - atReference);
    }
}
