namespace Headroom.Audit.Reserves;

/// <summary>A resource's reserves that together must fit between its energy and its maximum, or its minimum.</summary>
/// <param name="Detail">What names its row: nothing for those that share headroom, and otherwise the one product.</param>
internal sealed record HeadroomGroup(string? Detail, ReserveHolding[] Members)
{
    /// <summary>First those that share, even if there are none.</summary>
    public static HeadroomGroup[] Of(ReserveHolding[] holdings, bool raising) =>
    [
        new(null, [.. holdings.Where(holding => holding.Raises == raising && holding.Product.SharesHeadroom)]),
        .. holdings.Where(holding => holding.Raises == raising && !holding.Product.SharesHeadroom)
            .Select(holding => new HeadroomGroup(holding.Product.Id, [holding])),
    ];

    public double Mw(int t) => Members.Sum(holding => holding.Awards[t].Mw);
}
