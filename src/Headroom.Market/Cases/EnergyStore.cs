namespace Headroom.Market;

/// <summary>The reservoir behind a storage resource. Levels are those at the end of a period.</summary>
public sealed record EnergyStore
{
    public required Series MaxMwh { get; init; }

    public Series MinMwh { get; init; }

    public double InitialMwh { get; init; }

    public double? FinalMinMwh { get; init; }

    public double? FinalMaxMwh { get; init; }

    /// <summary>The level wanted after the last period. Ending below it costs <see cref="TargetPrice"/>, and breaks no rule.</summary>
    public double? TargetMwh { get; init; }

    /// <summary>$ for each MWh by which it ends below <see cref="TargetMwh"/>. The two are given together.</summary>
    public double? TargetPrice { get; init; }

    /// <summary>The most that it draws from the grid.</summary>
    public Series MaxChargeMw { get; init; }

    /// <summary>The least charge other than none.</summary>
    public Series MinChargeMw { get; init; }

    /// <summary>Its bid for energy drawn, $/MWh, as a demand's. Negative when charging has a cost of its own.</summary>
    public Series ChargePrice { get; init; }

    public Series ChargeEfficiency { get; init; } = 1;

    public Series DischargeEfficiency { get; init; } = 1;

    /// <summary>The share of the level that is lost in an hour.</summary>
    public Series LossPerHour { get; init; }

    /// <summary>Sun or water that reaches the reservoir, and may be spilled.</summary>
    public Series InflowMw { get; init; }

    /// <summary>How long its level must be able to sustain the reserves that it holds.</summary>
    public double ReserveMinutes { get; init; } = 60;
}
