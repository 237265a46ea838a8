namespace Headroom.Market;

/// <summary>
/// The reference prices at which a coordinator's bids and positions count towards its exposure. They act only on a coordinator for which
/// staff have set a limit. docs/credit.md gives the rules.
/// </summary>
public sealed record CreditRules
{
    /// <summary>$/MWh of energy that may have to be paid for: drawn, produced at a negative price, or sold in a trade.</summary>
    public double DemandPrice { get; init; } = 150;

    /// <summary>$/MWh of a plant's offer or award, which it must buy back if it does not deliver.</summary>
    public double SupplyPrice { get; init; } = 25;

    /// <summary>$/MWh of a bid with no plant behind it. The default spans the offer cap and the penalty for surplus energy.</summary>
    public double VirtualPrice { get; init; } = 11_000;

    /// <summary>$/MW per hour of a reserve obligation that is taken over in a trade.</summary>
    public double ObligationPrice { get; init; } = 250;

    /// <summary>$/MW per hour that a transmission right may lose, beyond its price.</summary>
    public double RightPrice { get; init; } = 10;

    /// <summary>Staff are alerted once exposure is above this share of the limit.</summary>
    public double AlertShare { get; init; } = 0.9;

    /// <summary>A default is shared out by each coordinator's gross charges over this many days.</summary>
    public int ShareDays { get; init; } = 30;

    internal void Check(FieldChecks check)
    {
        check.Cost("demandPrice", DemandPrice);
        check.Cost("supplyPrice", SupplyPrice);
        check.Cost("virtualPrice", VirtualPrice);
        check.Cost("obligationPrice", ObligationPrice);
        check.Cost("rightPrice", RightPrice);
        check.Between("alertShare", AlertShare, 0, 1);
        check.Between("shareDays", ShareDays, 1, 366);
    }
}
