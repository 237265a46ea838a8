using System.Text.Json.Serialization;

namespace Headroom.Market;

/// <summary>The choices that a market makes in its bill. docs/bill.md gives each one's effect.</summary>
public sealed record SettlementRules
{
    /// <summary>The interval over which meters, uninstructed energy and obligations are settled.</summary>
    public int MeterMinutes { get; init; } = 60;

    public bool MakeWhole { get; init; } = true;

    public bool NoPay { get; init; } = true;

    /// <summary>
    /// A resource follows its instructions while its meter is within the larger of this and <see cref="ToleranceShare"/>.
    /// </summary>
    public double ToleranceMw { get; init; } = 5;

    /// <summary>A share of the resource's maximum.</summary>
    public double ToleranceShare { get; init; } = 0.03;

    /// <summary>How a merit order's instructions, and all deviations, are priced. Null: at the LMP and the ex-post price.</summary>
    public ImbalancePricing? Imbalances { get; init; }

    /// <summary>$/MWh on what a meter shows beyond its instruction or schedule, and beyond the tolerance. Null: none.</summary>
    public double? DeviationPenalty { get; init; }

    /// <summary>Products under automatic control: their holders move within the award without an instruction.</summary>
    public IReadOnlyList<string> AutomaticProducts { get; init; } = [];

    /// <summary>Products that earn nothing for being held, and are paid only for the energy that they deliver.</summary>
    public IReadOnlyList<string> EnergyOnlyProducts { get; init; } = [];

    /// <summary>Product → how its obligation is shared. A product that is not listed is shared by demand.</summary>
    public IReadOnlyDictionary<string, CostAllocation> Allocations { get; init; } = new Dictionary<string, CostAllocation>();

    /// <summary>Each region with requirements of its own is charged at its own user rates.</summary>
    public bool? RegionalUserRates { get; init; }

    /// <summary>Where costs go by cause: a single fast reading this far beyond both its neighbours is replaced.</summary>
    public double SpikeMw { get; init; } = 100;

    /// <summary>
    /// The operator's fee on each MWh of demand. Where it is set, even to 0, all else that the operator holds goes back to demand at the
    /// month's end, as it does in any market that has issued transmission rights.
    /// </summary>
    public double? FeePerMwh { get; init; }

    /// <summary>This many days after a day ends, a producer with no reading is settled at 0. Null: its estimate stands.</summary>
    public int? FinalMeterDays { get; init; }

    /// <summary>How often invoices are issued. The version in effect on a month's first day decides for that month.</summary>
    public InvoicePeriod InvoicePeriod { get; init; }

    /// <summary>A month or a week is invoiced this many days after it ends, which leaves time for corrections.</summary>
    public int InvoiceDays { get; init; } = 5;

    /// <summary>An invoice is due this many days after its month or week ends.</summary>
    public int PaymentDays { get; init; } = 20;
}

/// <summary>docs/imbalances.md states the rules.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<ImbalancePricing>))]
public enum ImbalancePricing
{
    /// <summary>One price for active sellers and passive buyers, and one for active buyers and passive sellers.</summary>
    [JsonStringEnumMemberName("two-price")]
    TwoPrice,

    /// <summary>Instructions are paid as bid and deviations at the forward price, and demand pays the difference.</summary>
    [JsonStringEnumMemberName("uplift")]
    Uplift,
}

[JsonConverter(typeof(JsonStringEnumConverter<InvoicePeriod>))]
public enum InvoicePeriod
{
    [JsonStringEnumMemberName("month")]
    Month,

    /// <summary>Monday to Sunday. A week is cut where a month ends, so that each invoice belongs to one month.</summary>
    [JsonStringEnumMemberName("week")]
    Week,
}

[JsonConverter(typeof(JsonStringEnumConverter<CostAllocation>))]
public enum CostAllocation
{
    [JsonStringEnumMemberName("demand")]
    Demand,

    /// <summary>What was dispatched goes to those who were short of energy, and the rest by demand.</summary>
    [JsonStringEnumMemberName("imbalance")]
    Imbalance,

    /// <summary>By each customer's part in the minute-to-minute swings of the load.</summary>
    [JsonStringEnumMemberName("regulation")]
    Regulation,

    /// <summary>By each customer's part in the load's rise or fall over the hour.</summary>
    [JsonStringEnumMemberName("loadFollowing")]
    LoadFollowing,
}
