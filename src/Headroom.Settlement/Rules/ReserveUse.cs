using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>How a resource's output bears on the reserves that it holds.</summary>
internal static class ReserveUse
{
    /// <summary>A resource's holdings in one direction, worst product first: that is the order in which they are used up.</summary>
    public static List<Holding> WorstFirst(ClearedPeriod cleared, string resource, ReserveDirection direction) =>
    [
        .. cleared.AndEarlier().Reverse().SelectMany(market => market.Case.Products).DistinctBy(product => product.Id)
            .Where(product => product.Direction == direction).Reverse()
            .Select(product => cleared.Holdings.GetValueOrDefault((resource, product.Id))).OfType<Holding>(),
    ];

    /// <summary>How far its injection could move from the award in a direction, reserves aside.</summary>
    public static double RoomMw(ClearedPeriod cleared, Position position, ReserveDirection direction)
    {
        var resource = position.Resource!;
        var t = cleared.Period;
        var (least, most) = resource.Kind switch
        {
            ResourceKind.Demand => (-resource.MaxMw[t], -resource.MinMw[t]),
            ResourceKind.Storage => (-resource.Storage!.MaxChargeMw[t], resource.MaxMw[t]),
            _ => (resource.MinMw[t], resource.MaxMw[t]),
        };
        return Math.Max(0, direction == ReserveDirection.Up ? most - position.InjectionMw : position.InjectionMw - least);
    }

    /// <summary>Spreads MW over holdings in order, up to what each holds.</summary>
    public static IEnumerable<(string Product, double Mw)> Spread(double mw, IEnumerable<Holding> holdings)
    {
        foreach (var holding in holdings)
        {
            var part = Math.Min(mw, holding.Mw);
            mw -= part;
            if (part > Negligible.Mw)
            {
                yield return (holding.Product, part);
            }
        }
    }

    /// <summary>
    /// The upward reserve that a real-time instruction called on: as much of the rise as does not fit beside what the resource held before.
    /// Automatic products are never called.
    /// </summary>
    public static IEnumerable<(string Product, double Mw)> Called(ClearedPeriod cleared, Position position, SettlementRules rules)
    {
        if (cleared is not { Timeframe: Timeframe.RealTime, Before: { } before } || position.Resource is null)
        {
            return [];
        }

        var rise = position.InjectionMw - (before.Positions.GetValueOrDefault(position.Asset)?.InjectionMw ?? 0);
        var held = rise > 0 ? WorstFirst(before, position.Asset.Id, ReserveDirection.Up) : [];
        var mw = Math.Min(rise, held.Sum(holding => holding.Mw) - RoomMw(cleared, position, ReserveDirection.Up));
        return Spread(mw, held.Where(holding => !rules.AutomaticProducts.Contains(holding.Product)));
    }
}
