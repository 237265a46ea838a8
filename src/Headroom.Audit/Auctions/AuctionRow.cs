using Headroom.Audit.Reserves;
using Headroom.Market;

namespace Headroom.Audit.Auctions;

/// <summary>What bounds the MW sold of some offers in one period, once energy and self-provision are fixed.</summary>
internal sealed record AuctionRow(RowKey Key, ReserveHolding[] Members)
{
    /// <summary>The most that may be sold; never negative.</summary>
    public double? RoomMw { get; init; }

    /// <summary>What must be sold, or else left short.</summary>
    public double? NeedMw { get; init; }

    /// <summary>The last product that counts in its need, in whose auction it is met.</summary>
    public string? Product { get; init; }

    /// <summary>Whether its price is part of what reserve is paid or charged, as that of a resource's own limit is not.</summary>
    public bool IsShared => Key.Kind is ConstraintKind.Requirement or ConstraintKind.ZoneEvent or ConstraintKind.IntertieImport;

    /// <summary>A zone event's one shortage: that of its worst region.</summary>
    public static double EventShortageMw(IEnumerable<AuctionRow> rows, string id) =>
        rows.Where(row => row.Key.Kind == ConstraintKind.ZoneEvent && row.Key.Subject == id).Select(row => row.ShortMw()).Append(0).Max();

    /// <param name="products">Those auctioned so far. Null is all.</param>
    public double SoldMw(IReadOnlySet<string>? products = null) =>
        Members.Sum(holding => products?.Contains(holding.Product.Id) == false ? 0 : holding.SoldMw(Key.Period));

    public bool IsFull(IReadOnlySet<string>? products = null) => RoomMw is { } room && SoldMw(products) >= room - Tolerance.Mw;

    /// <summary>Negative when more is sold than it needs.</summary>
    public double ShortMw() => NeedMw - SoldMw() ?? double.NegativeInfinity;

    /// <summary>Whether less of it would add to a shortage.</summary>
    public bool IsTight(IEnumerable<AuctionRow> rows) =>
        ShortMw() >= (Key.Kind == ConstraintKind.ZoneEvent ? EventShortageMw(rows, Key.Subject) : 0) - Tolerance.Mw;
}
