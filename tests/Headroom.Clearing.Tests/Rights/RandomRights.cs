using Headroom.Market;

namespace Headroom.Clearing.Tests;

internal static class RandomRights
{
    /// <summary><c>HEADROOM_RIGHTS=COUNT</c> tries so many seeds.</summary>
    public static IEnumerable<int> Seeds(int usual) =>
        Enumerable.Range(0, int.TryParse(Environment.GetEnvironmentVariable("HEADROOM_RIGHTS"), out var count) ? count : usual);

    /// <param name="withHeld">Rights that are held in two stretches, whether or not they fit, and offers to sell them.</param>
    public static RightsCase Auction(MarketCase marketCase, int seed, bool withHeld)
    {
        var dice = new Dice(seed, coarse: seed % 2 == 1);
        string[] places = [.. marketCase.Buses, .. marketCase.Nodes.Select(node => node.Id)];
        RightBid Bid(string id) => dice.Some(places, 2, 2) is [var source, var sink]
            ? new(id, dice.Pick("ant", "bee"), source, sink, dice.Number(0, 300), dice.Number(-10, 30))
            : throw new InvalidOperationException("A right needs two places.");
        var bids = places.Length < 2 ? [] : dice.Several(1, 25, i => Bid($"bid{i}"));
        var held = places.Length < 2 || !withHeld ? [] : dice.Several(0, 3, i => Bid($"held{i}"));
        return RightsCase.On(marketCase) with
        {
            Stretches = withHeld ? 2 : 1,
            Held = [.. held.Select(one => new HeldRight(one.Id, one.Coordinator, one.Source, one.Sink, [one.Mw / 4, one.Mw / 8]))],
            Bids = [.. bids, .. held.Select(one => one with { Id = $"sale-{one.Id}", Mw = one.Mw / 8, Sells = one.Id })],
            MinShiftFactor = dice.Pick(0, 0.01),
        };
    }
}
