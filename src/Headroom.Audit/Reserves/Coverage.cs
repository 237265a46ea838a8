using Headroom.Market;

namespace Headroom.Audit.Reserves;

/// <summary>The reserves that count towards a requirement, or towards one region of a zone event.</summary>
internal sealed record Coverage(IReadOnlySet<string> Buses, IReadOnlySet<string> Products)
{
    public static Coverage Of(MarketCase marketCase, Requirement requirement) =>
        new(BusesOf(marketCase, requirement.Region), requirement.Counts?.ToHashSet() ?? AtLeastAsGoodAs(marketCase, requirement.Product));

    public static Coverage Of(MarketCase marketCase, ZoneEvent zoneEvent, string region) =>
        new(BusesOf(marketCase, region), AtLeastAsGoodAs(marketCase, zoneEvent.Product));

    public bool Counts(ReserveHolding holding) => Products.Contains(holding.Product.Id) && Buses.Contains(holding.Schedule.ReserveBus);

    private static HashSet<string> BusesOf(MarketCase marketCase, string region) =>
        [.. region == Region.System ? marketCase.Buses : marketCase.Regions.First(each => each.Id == region).Buses];

    public static HashSet<string> AtLeastAsGoodAs(MarketCase marketCase, string id)
    {
        var direction = marketCase.Products.First(product => product.Id == id).Direction;
        var better = marketCase.Products.TakeWhile(product => product.Id != id).Where(product => product.Direction == direction);
        return [.. better.Select(product => product.Id), id];
    }
}
