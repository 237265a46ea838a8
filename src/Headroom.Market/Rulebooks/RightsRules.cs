namespace Headroom.Market;

/// <summary>The hours that are on-peak for transmission rights, and what a bid for them must respect. See docs/rights.md.</summary>
public sealed record RightsRules
{
    /// <summary>The local hour at which the peak begins.</summary>
    public int PeakStartHour { get; init; } = 6;

    /// <summary>The local hour at which it ends.</summary>
    public int PeakEndHour { get; init; } = 22;

    /// <summary>How many days of each week have a peak, counted from Monday.</summary>
    public int PeakDaysPerWeek { get; init; } = 6;

    /// <summary>Days that are off-peak throughout.</summary>
    public IReadOnlyList<DateOnly> Holidays { get; init; } = [];

    /// <summary>Of one coordinator in one auction.</summary>
    public int MaxBids { get; init; } = 20_000;

    /// <summary>Of one bid to buy.</summary>
    public double MinBidMw { get; init; } = 0.1;

    /// <summary>Of one bid.</summary>
    public double MaxBidMw { get; init; } = 10_000;

    /// <summary>$/MW per hour, of either sign.</summary>
    public double MaxBidPrice { get; init; } = 2_000;

    /// <summary>A path is sold only if it puts at least this share of its MW on some limited branch or interface.</summary>
    public double MinShiftFactor { get; init; } = 0.01;

    /// <summary>An auction that takes longer is held for staff.</summary>
    public double SolveSeconds { get; init; } = 3_600;
}
