namespace Headroom.Market;

/// <summary>What units owe in reactive power, and what they are paid for more. See docs/voltage.md.</summary>
public sealed record VoltageRules
{
    /// <summary>A unit's compulsory band is the Mvar, of either sign, that give this power factor at its registered capacity.</summary>
    public double PowerFactor { get; init; } = 0.95;

    /// <summary>The cap on offers beyond the band, in $ per Mvar and hour.</summary>
    public double MaxPrice { get; init; } = 10;

    /// <summary>$ for each Mvar and hour by which a unit misses an instruction.</summary>
    public double PenaltyPrice { get; init; } = 20;

    /// <summary>A unit complies while it is within this of what it owes.</summary>
    public double ToleranceMvar { get; init; } = 2;

    /// <summary>A voltage this near its schedule asks no more of the unit.</summary>
    public double TolerancePu { get; init; } = 0.005;

    internal void Check(FieldChecks check)
    {
        check.Between("powerFactor", PowerFactor, ReactiveBand.LeastPowerFactor, 1);
        check.Cost("maxPrice", MaxPrice);
        check.Cost("penaltyPrice", PenaltyPrice);
        check.Mw("toleranceMvar", ToleranceMvar);
        check.Between("tolerancePu", TolerancePu, 0, 0.1);
    }
}

/// <summary>A range of reactive power. Neither figure is negative.</summary>
public sealed record ReactiveBand(double SupplyMvar, double AbsorbMvar)
{
    internal const double LeastPowerFactor = 0.5;

    /// <summary>Q = P × tan(acos(power factor)), both ways, to a thousandth of an Mvar.</summary>
    public static ReactiveBand Of(double capacityMw, double powerFactor)
    {
        var mvar = Math.Round(capacityMw * Math.Tan(Math.Acos(powerFactor)), 3);
        return new ReactiveBand(mvar, mvar);
    }

    /// <summary>How far it reaches on the side of a signed figure.</summary>
    internal double Towards(double mvar) => mvar < 0 ? AbsorbMvar : SupplyMvar;

    internal void Check(FieldChecks check)
    {
        check.Mw("supplyMvar", SupplyMvar);
        check.Mw("absorbMvar", AbsorbMvar);
    }
}
