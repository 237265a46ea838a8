using Headroom.Market;

namespace Headroom.Audit.Reserves;

/// <summary>The reserves that count towards a requirement, or towards one region of a zone event.</summary>
internal sealed record Coverage(IReadOnlySet<string> Buses, IReadOnlySet<string> Products)
{
    public static Coverage Of(MarketCase marketCase, Requirement requirement) =>
        new(BusesOf(marketCase, requirement.Region), requirement.Counts?.ToHashSet() ?? AtLeastAsGoodAs(marketCase, requirement.Product));

    public static Coverage Of(MarketCase marketCase, ZoneEvent zoneEvent, string region) =>
        new(BusesOf(marketCase, region), AtLeastAsGoodAs(marketCase, zoneEvent.Product));

    /// <param name="term">One on a region's reserve.</param>
    public static Coverage Of(MarketCase marketCase, ConstraintTerm term) =>
        new(BusesOf(marketCase, term.Of), new HashSet<string> { term.Product! });

    /// <summary>The reserve that a row's shadow price is paid on, each with its factor. Nothing, if the case has no such row.</summary>
    public static IEnumerable<(Coverage Coverage, Series Factor)> AllOf(MarketCase marketCase, ShadowPrice row) => row.Kind switch
    {
        ConstraintKind.Requirement =>
            marketCase.Requirements.Where(each => each.Id == row.Subject).Select(each => (Of(marketCase, each), (Series)1)),
        ConstraintKind.ZoneEvent =>
            marketCase.ZoneEvents.Where(each => each.Id == row.Subject && each.NeedsMw.ContainsKey(row.Detail ?? ""))
                .Select(each => (Of(marketCase, each, row.Detail!), (Series)1)),
        ConstraintKind.Constraint =>
            marketCase.Constraints.Where(each => each.Id == row.Subject).SelectMany(each => each.Terms)
                .Where(term => term.Kind == TermKind.RegionReserve).Select(term => (Of(marketCase, term), term.Factor)),
        _ => [],
    };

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
