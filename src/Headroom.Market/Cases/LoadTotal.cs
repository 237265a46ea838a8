namespace Headroom.Market;

/// <summary>
/// Loads whose total is known only together with losses, as when it is measured at the generators. They are all scaled by one factor,
/// until they and a region's losses add up to it.
/// </summary>
public sealed record LoadTotal
{
    public required string Id { get; init; }

    /// <summary>Whose losses the total includes.</summary>
    public string Region { get; init; } = Market.Region.System;

    public required IReadOnlyList<string> Loads { get; init; }

    public required Series TotalMw { get; init; }

    /// <summary>The estimate that the first pass takes. The second takes the losses of the first.</summary>
    public Series LossesMw { get; init; }
}
