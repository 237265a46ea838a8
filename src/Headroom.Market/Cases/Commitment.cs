namespace Headroom.Market;

/// <summary>What it takes to start, run and stop a unit.</summary>
public sealed record Commitment
{
    /// <summary>Allows for hours that are sums of fractions, such as twelve times five minutes.</summary>
    private const double RoundingHours = 1e-9;

    /// <summary>
    /// Hours online (positive) or offline (negative) before the first period. Null: online for long if the unit must run or its
    /// initial MW is not 0, and otherwise offline for long.
    /// </summary>
    public double? InitialHours { get; init; }

    /// <summary>$ per start, unless a tier applies.</summary>
    public Series StartupCost { get; init; }

    /// <summary>Dearer starts after longer times offline, shortest first.</summary>
    public IReadOnlyList<StartupTier> StartupTiers { get; init; } = [];

    /// <summary>$ per hour online, on top of the energy offer from 0 MW. It may be negative.</summary>
    public Series NoLoadCost { get; init; }

    public double MinUpHours { get; init; }

    public double MinDownHours { get; init; }

    /// <summary>The most starts over all periods together. Null is no limit.</summary>
    public int? MaxStarts { get; init; }

    /// <summary>Minutes from offline to its minimum. Null: it holds no reserve while offline.</summary>
    public double? StartMinutes { get; init; }

    /// <summary>The most output in the period it starts. Null: one period's ramp. Never less than its minimum.</summary>
    public Series? StartupRampMw { get; init; }

    /// <summary>The most output in the last period before it stops. Null: one period's ramp. Never less than its minimum.</summary>
    public Series? ShutdownRampMw { get; init; }

    /// <summary>Lowers its maximum, which bounds reserves too, in the period it starts. Never less than its minimum.</summary>
    public Series? StartupMaxMw { get; init; }

    /// <summary>Lowers its maximum, which bounds reserves too, in the last period before it stops. Never less than its minimum.</summary>
    public Series? ShutdownMaxMw { get; init; }

    /// <summary>Its owner keeps it online throughout, and it is not made whole.</summary>
    public bool MustRun { get; init; }

    /// <summary>
    /// Per period: held online (true), held offline (false) or left to the market (null). It outranks every other reason to run.
    /// </summary>
    public IReadOnlyList<bool?>? FixedOnline { get; init; }

    /// <summary>The cost of a start after so long offline: that of the last tier reached, or else <see cref="StartupCost"/>.</summary>
    /// <param name="period">That of the start, counted from 0.</param>
    public double StartupCostAfter(double offlineHours, int period)
    {
        var cost = StartupCost;
        for (var i = 0; i < StartupTiers.Count && StartupTiers[i].OfflineHours <= offlineHours + RoundingHours; i++)
        {
            cost = StartupTiers[i].Cost;
        }

        return cost[period];
    }
}

/// <summary>The whole cost of a start after at least this long offline.</summary>
public sealed record StartupTier
{
    public required double OfflineHours { get; init; }

    public required Series Cost { get; init; }
}
