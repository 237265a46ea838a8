namespace Headroom.Simulation;

/// <summary>A figure by which scenarios are compared. docs/backtest.md defines each.</summary>
/// <param name="Id">Its name in JSON and in the tables.</param>
public sealed record Measure(string Id, string Label, int Decimals)
{
    public static readonly Measure DayAheadCost = new("dayAheadCost", "Day-ahead cost, $", 2);
    public static readonly Measure DayAheadGap = new("dayAheadGap", "Its solver's gap, $", 2);
    public static readonly Measure ProductionCost = new("productionCost", "Production cost, $", 2);
    public static readonly Measure ProductionGap = new("productionGap", "Its solver's gap, $", 2);
    public static readonly Measure PenaltyCost = new("penaltyCost", "Penalties, $", 2);
    public static readonly Measure Uplift = new("uplift", "Uplift, $", 2);
    public static readonly Measure CongestionRent = new("congestionRent", "Congestion rent, $", 2);
    public static readonly Measure Load = new("loadMwh", "Load, MWh", 1);
    public static readonly Measure Unserved = new("unservedMwh", "Load not served, MWh", 1);
    public static readonly Measure ReserveShortage = new("reserveShortageMwh", "Reserve shortage, MW × h", 1);
    public static readonly Measure Curtailed = new("curtailedMwh", "Curtailment, MWh", 1);
    public static readonly Measure Co2 = new("co2Tonnes", "CO₂, tonnes", 1);
    public static readonly Measure DayAheadPrice = new("dayAheadPrice", "Day-ahead price, $/MWh", 2);
    public static readonly Measure FinalPrice = new("finalPrice", "Final price, $/MWh", 2);

    /// <summary>In the order in which they are shown.</summary>
    public static readonly IReadOnlyList<Measure> All =
    [
        DayAheadCost, DayAheadGap, ProductionCost, ProductionGap, PenaltyCost, Uplift, CongestionRent, Load, Unserved, ReserveShortage,
        Curtailed, Co2, DayAheadPrice, FinalPrice,
    ];
}
