namespace Headroom.Market;

/// <summary>Everything that one auction of financial transmission rights sees. Prices are in $/MW per hour of the term.</summary>
public sealed record RightsCase
{
    /// <summary>As <see cref="On"/> makes it: one period, and no loads or resources.</summary>
    public required MarketCase Network { get; init; }

    public IReadOnlyList<RightBid> Bids { get; init; } = [];

    /// <summary>Into how many parts the term falls, each with other rights held. The awards must fit in all of them.</summary>
    public int Stretches { get; init; } = 1;

    public IReadOnlyList<HeldRight> Held { get; init; } = [];

    /// <summary>A path is sold only if it puts at least this share of its MW on some limited branch or interface.</summary>
    public double MinShiftFactor { get; init; }

    /// <summary>
    /// An auction with no bids yet, on the AC network of a case without its losses. Each limit is the least that it has in any period, a
    /// node has its first weights, and a contingency loses its branches alone.
    /// </summary>
    /// <param name="limitShare">The share of each limit that is for sale.</param>
    public static RightsCase On(MarketCase marketCase, double limitShare = 1) =>
        new() { Network = RightsNetwork.Of(marketCase, limitShare) };
}

/// <summary>
/// A bid to buy any part of so many MW from a source to a sink, each a bus or a pricing node. Or an offer to sell them back.
/// </summary>
/// <param name="Price">The most that a buyer pays, or the least that a seller takes. It may be negative.</param>
public sealed record RightBid(string Id, string Coordinator, string Source, string Sink, double Mw, double Price)
{
    /// <summary>The id of the bidder's own right, on the same path, that it offers to sell. Null on a bid to buy.</summary>
    public string? Sells { get; init; }
}

/// <summary>A right that was issued before the auction.</summary>
/// <param name="Mw">One figure, or one for each stretch of the term.</param>
public sealed record HeldRight(string Id, string Coordinator, string Source, string Sink, Series Mw);
