using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>The bids on one path at one price, which share its award pro rata. To sell a right is to buy its reverse.</summary>
internal sealed record RightLot(string Source, string Sink, double Price, RightBid[] Bids)
{
    public double Mw { get; } = Bids.Sum(bid => bid.Mw);

    /// <summary>In an order that does not depend on that of the bids.</summary>
    public static RightLot[] Of(IEnumerable<RightBid> bids) =>
    [
        .. bids.Where(bid => bid.Mw > 0)
            .OrderBy(bid => bid.Id, StringComparer.Ordinal)
            .GroupBy(bid => bid.Sells is null ? (bid.Source, bid.Sink, bid.Price) : (Source: bid.Sink, Sink: bid.Source, Price: -bid.Price))
            .Select(same => new RightLot(same.Key.Source, same.Key.Sink, same.Key.Price, [.. same])),
    ];
}
