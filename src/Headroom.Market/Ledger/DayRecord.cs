using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>Everything that a trading day's bill follows from. Whatever lies outside the day is ignored.</summary>
public sealed record DayRecord
{
    public required DateTimeOffset Start { get; init; }

    public required DateTimeOffset End { get; init; }

    public SettlementRules Rules { get; init; } = new();

    /// <summary>In any order. Where a market did not run, the one before it stands.</summary>
    public required IReadOnlyList<ClearedRun> Runs { get; init; }

    /// <summary>Resources that are metered but were in no run, so that all their energy is uninstructed.</summary>
    public IReadOnlyList<Resource> Idle { get; init; } = [];

    /// <summary>The same for loads.</summary>
    public IReadOnlyList<Load> IdleLoads { get; init; } = [];

    /// <summary>In any order. It stands in for missing readings.</summary>
    public IReadOnlyList<TelemetrySample> Telemetry { get; init; } = [];

    /// <summary>The final deadline for readings has passed, so a producer without one is settled at 0.</summary>
    public bool MetersFinal { get; init; }

    /// <summary>In order of arrival: a reading replaces each earlier one of its meter that it overlaps.</summary>
    public IReadOnlyList<MeterReading> Meters { get; init; } = [];

    /// <summary>Only those that both sides have confirmed.</summary>
    public IReadOnlyList<Trade> Trades { get; init; } = [];

    public IReadOnlyList<RightInForce> Rights { get; init; } = [];

    public IReadOnlyList<ReserveCheck> ReserveChecks { get; init; } = [];

    /// <summary>Null: no regulation was measured, and all of it is paid as it was sold.</summary>
    public RegulationRecord? Regulation { get; init; }

    /// <summary>Null: no unit had a voltage instruction.</summary>
    public VoltageRecord? Voltage { get; init; }

    /// <summary>Of two corrections of the same price, the later in the list stands.</summary>
    public IReadOnlyList<PriceCorrection> PriceCorrections { get; init; } = [];

    public IReadOnlyList<MustRunCall> MustRunCalls { get; init; } = [];

    public IReadOnlyList<ForwardReserve> ForwardReserves { get; init; } = [];

    /// <summary>The operator's own fast measure of the whole load, for products that are charged by cause.</summary>
    public IReadOnlyList<LoadSample> SystemLoad { get; init; } = [];
}
