using System.Text.Json.Serialization;

namespace Headroom.Market;

/// <summary>A generator, a demand that bids or a store, with its offer. A demand's MW are what it consumes.</summary>
public sealed record Resource
{
    public required string Id { get; init; }

    public ResourceKind Kind { get; init; }

    public required string Bus { get; init; }

    public required string Coordinator { get; init; }

    /// <summary>A financial bid with no plant behind it: energy only.</summary>
    public bool Virtual { get; init; }

    /// <summary>Under cost-based rates: a reserve auction pays it its own offer, not the marginal price.</summary>
    public bool CostBased { get; init; }

    /// <summary>
    /// While online. Negative for a generator that can also draw power. For storage, the least discharge other than none.
    /// </summary>
    public Series MinMw { get; init; }

    public required Series MaxMw { get; init; }

    /// <summary>Null is unlimited.</summary>
    public Series? RampMwPerMinute { get; init; }

    /// <summary>For falling MW, where that differs from <see cref="RampMwPerMinute"/>.</summary>
    public Series? RampDownMwPerMinute { get; init; }

    /// <summary>For a generator: upward reserves count, with the rise in output, against the ramp between periods.</summary>
    public bool ReservesUseRamp { get; init; }

    /// <summary>MW just before the first period; for storage, discharge less charge.</summary>
    public double? InitialMw { get; init; }

    /// <summary>MW that the owner schedules whatever the price. They are not priced, and more than 0 holds the unit online.</summary>
    public Series SelfScheduleMw { get; init; }

    /// <summary>
    /// An import or an export that keeps one MW figure through each hour. A running market holds it there in real time; the clearing of a
    /// case takes its limits as they are.
    /// </summary>
    public bool HourlyBlock { get; init; }

    /// <summary>The most energy that a generator produces, or a demand consumes, over all periods together. Null is no limit.</summary>
    public double? MaxEnergyMwh { get; init; }

    /// <summary>Steps from 0 MW, or from <see cref="MinMw"/> where that is negative. For storage, the offer to discharge.</summary>
    public IReadOnlyList<EnergyStep> Energy { get; init; } = [];

    /// <summary>Product → offer.</summary>
    public IReadOnlyDictionary<string, ReserveOffer> Reserves { get; init; } = new Dictionary<string, ReserveOffer>();

    /// <summary>Null: always online.</summary>
    public Commitment? Commitment { get; init; }

    /// <summary>Present exactly when <see cref="Kind"/> is storage.</summary>
    public EnergyStore? Storage { get; init; }

    /// <summary>What mitigation tests its offer against. Null: it is not tested. In a running market only staff set it.</summary>
    public ReferenceOffer? Reference { get; init; }

    /// <summary>The most output in a period that it starts in, its maximum and any self-schedule aside.</summary>
    /// <param name="period">Counted from 0.</param>
    public double StartupLimitMw(int period, double periodMinutes) => StartupLimitMw(period, periodMinutes, MinMw[period]);

    /// <summary>The most output that it can stop from, its maximum and any self-schedule aside.</summary>
    /// <param name="period">Counted from 0: its last period online, or 0 for a stop from <see cref="InitialMw"/>.</param>
    public double ShutdownLimitMw(int period, double periodMinutes) => ShutdownLimitMw(period, periodMinutes, MinMw[period]);

    /// <param name="floorMw">The least that it must produce, which <see cref="Commitment.StartupMaxMw"/> never cuts into.</param>
    internal double StartupLimitMw(int period, double periodMinutes, double floorMw)
    {
        var rampMw = Commitment?.StartupRampMw?[period] ?? (RampRate(period, raising: true) * periodMinutes);
        var capMw = Commitment?.StartupMaxMw?[period] ?? double.PositiveInfinity;
        return Math.Min(Math.Max(MinMw[period], rampMw), Math.Max(floorMw, capMw));
    }

    /// <param name="floorMw">The least that it must produce, which <see cref="Commitment.ShutdownMaxMw"/> never cuts into.</param>
    internal double ShutdownLimitMw(int period, double periodMinutes, double floorMw)
    {
        var rampMw = Commitment?.ShutdownRampMw?[period] ?? (RampRate(period, raising: false) * periodMinutes);
        var capMw = Commitment?.ShutdownMaxMw?[period] ?? double.PositiveInfinity;
        return Math.Min(Math.Max(MinMw[period], rampMw), Math.Max(floorMw, capMw));
    }

    /// <summary>MW per minute at which its MW can rise, or fall. Infinite where the offer sets no limit.</summary>
    internal double RampRate(int period, bool raising) =>
        ((raising ? null : RampDownMwPerMinute) ?? RampMwPerMinute)?[period] ?? double.PositiveInfinity;

    /// <summary>Hours online (positive) or offline (negative) before the first period; infinite where the offer does not say.</summary>
    internal double InitialHours() => Commitment switch
    {
        { InitialHours: { } hours } => hours,
        { MustRun: false } when InitialMw is null or 0 => double.NegativeInfinity,
        _ => double.PositiveInfinity,
    };
}

[JsonConverter(typeof(JsonStringEnumConverter<ResourceKind>))]
public enum ResourceKind
{
    [JsonStringEnumMemberName("generator")]
    Generator,

    [JsonStringEnumMemberName("demand")]
    Demand,

    [JsonStringEnumMemberName("storage")]
    Storage,
}

public sealed record EnergyStep
{
    /// <summary>Where the step ends. A step may have no width in some periods.</summary>
    public required Series UpToMw { get; init; }

    public required Series Price { get; init; }

    /// <summary>The price at the end of the step, if it slopes (a quadratic cost).</summary>
    public Series? EndPrice { get; init; }
}

public sealed record ReserveOffer
{
    /// <summary>For sale, on top of what is self-provided.</summary>
    public Series Mw { get; init; }

    public Series Price { get; init; }

    public Series SelfProvidedMw { get; init; }

    /// <summary>The price of its energy when called, for the designs that use one. Null takes it from the energy offer.</summary>
    public Series? EnergyPrice { get; init; }

    /// <summary>More for sale, on top of <see cref="Mw"/>. Each step stands alone, so they may be in any order.</summary>
    public IReadOnlyList<ReserveStep> Steps { get; init; } = [];

    /// <summary>All that is for sale: <see cref="Mw"/> and the steps.</summary>
    /// <param name="period">Counted from 0.</param>
    public double ForSaleMw(int period) => Steps.Count == 0 ? Mw[period] : Mw[period] + Steps.Sum(step => step.Mw[period]);

    /// <summary>The mean price asked for the cheapest so many MW that can be sold at an output.</summary>
    internal double MeanPrice(double soldMw, double outputMw, int period)
    {
        if (Steps.Count == 0 || soldMw <= 0)
        {
            return Price[period];
        }

        var left = soldMw;
        var cost = 0.0;
        foreach (var step in Steps.Prepend(new ReserveStep { Mw = Mw, Price = Price }).OrderBy(step => step.Price[period]))
        {
            var mw = Math.Min(left, Math.Min(step.Mw[period], step.OutputShare?[period] * outputMw ?? double.PositiveInfinity));
            cost += mw * step.Price[period];
            left -= mw;
        }

        return left < soldMw ? cost / (soldMw - left) : Price[period];
    }
}

public sealed record ReserveStep
{
    /// <summary>Its own width.</summary>
    public required Series Mw { get; init; }

    public required Series Price { get; init; }

    /// <summary>Ties it to output: no more of it is sold than this × the resource's energy award. Null is no tie.</summary>
    public Series? OutputShare { get; init; }
}
