using System.Text.Json.Serialization;

namespace Headroom.Market;

/// <summary>One run for the whole trading day.</summary>
public sealed record DayAheadRules
{
    public int PeriodMinutes { get; init; } = 60;

    /// <summary>The local time, on the day before, at which offers close.</summary>
    public TimeOnly Gate { get; init; } = new(10, 0);

    /// <summary>Offers are taken from this many days before the gate.</summary>
    public int OpenDays { get; init; } = 1;

    /// <summary>After this long, the best schedule found is priced and published.</summary>
    public double SolveSeconds { get; init; } = 1200;
}

/// <summary>One run for each period, which binds that period and looks ahead.</summary>
public sealed record HourAheadRules
{
    public int PeriodMinutes { get; init; } = 60;

    /// <summary>The periods that a run clears, the binding one included.</summary>
    public int HorizonPeriods { get; init; } = 1;

    /// <summary>Offers close this long before the period starts.</summary>
    public int GateMinutes { get; init; } = 75;

    /// <summary>Offers are taken from this long before the gate.</summary>
    public int OpenMinutes { get; init; } = 120;

    /// <summary>After this long, the best schedule found is priced and published.</summary>
    public double SolveSeconds { get; init; } = 300;
}

/// <summary>One run for each interval, which binds that interval and looks ahead.</summary>
public sealed record RealTimeRules
{
    public int PeriodMinutes { get; init; } = 5;

    /// <summary>The intervals that a run clears, the binding one included.</summary>
    public int HorizonPeriods { get; init; } = 3;

    /// <summary>Offers and telemetry close this long before the interval starts.</summary>
    public int GateMinutes { get; init; } = 5;

    /// <summary>Offers are taken from this long before the gate.</summary>
    public int OpenMinutes { get; init; } = 10;

    /// <summary>After this long, the best schedule found is priced and published.</summary>
    public double SolveSeconds { get; init; } = 120;

    public RealTimeDispatch Dispatch { get; init; }

    /// <summary>A unit that starts within this long may be started in real time.</summary>
    public double QuickStartMinutes { get; init; } = 10;

    /// <summary>
    /// In a merit order, the energy of these reserves ranks at its offer plus their latest price: the cost of replacing them.
    /// </summary>
    public IReadOnlyList<string> ReplacedProducts { get; init; } = [];

    /// <summary>In a merit order, a reserve that was offered with an energy price of its own ranks at that price.</summary>
    public bool? ReserveEnergyBids { get; init; }
}

[JsonConverter(typeof(JsonStringEnumConverter<RealTimeDispatch>))]
public enum RealTimeDispatch
{
    /// <summary>Energy and reserves are cleared again together.</summary>
    [JsonStringEnumMemberName("co-optimised")]
    CoOptimised,

    /// <summary>Only balancing energy is bought or sold, in order of price. Earlier reserve awards stand.</summary>
    [JsonStringEnumMemberName("merit-order")]
    MeritOrder,
}
