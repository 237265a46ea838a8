using System.Text.Json.Serialization;

namespace Headroom.Clearing;

/// <summary>An AC power flow. One that did not converge has a <see cref="Failure"/>, and no voltages, flows or losses.</summary>
public sealed record PowerFlowResult
{
    public required bool Converged { get; init; }

    public required int Iterations { get; init; }

    /// <summary>For a cleared dispatch, counted from 1.</summary>
    public int? Period { get; init; }

    /// <summary>In branches. What a bus's shunt draws is load.</summary>
    public double? LossesMw { get; init; }

    /// <summary>What had to be generated on top of the schedule.</summary>
    public double? BalancingMw { get; init; }

    public PowerFlowFailure? Failure { get; init; }

    public IReadOnlyList<AcViolation> Violations { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public IReadOnlyDictionary<string, BusVoltage> Buses { get; init; } = new Dictionary<string, BusVoltage>();

    public IReadOnlyDictionary<string, AcFlow> Branches { get; init; } = new Dictionary<string, AcFlow>();
}

/// <param name="VoltagePu">0 in an island in which nothing holds a voltage.</param>
public sealed record BusVoltage(double VoltagePu, double AngleDegrees, double GenerationMw, double GenerationMvar);

/// <summary>Into the branch, at each end.</summary>
public sealed record AcFlow(double FromMw, double FromMvar, double ToMw, double ToMvar);

/// <param name="Subject">A bus, or for an overload a branch.</param>
public sealed record AcViolation(AcLimit Kind, string Subject, double Value, double Limit);

[JsonConverter(typeof(JsonStringEnumConverter<AcLimit>))]
public enum AcLimit
{
    /// <summary>Per unit.</summary>
    [JsonStringEnumMemberName("voltage")]
    Voltage,

    /// <summary>MVA, at the end that carries more.</summary>
    [JsonStringEnumMemberName("overload")]
    Overload,

    /// <summary>Mvar, of a bus's generators together.</summary>
    [JsonStringEnumMemberName("reactive")]
    Reactive,
}

/// <param name="Buses">Those that were furthest from balance at the nearest that the search came, worst first.</param>
public sealed record PowerFlowFailure(string Message, IReadOnlyList<BusMismatch> Buses);

/// <summary>The power that a bus lacked.</summary>
public sealed record BusMismatch(string Bus, double Mw, double Mvar, double VoltagePu);
