namespace Headroom.Settlement;

/// <summary>Wheeling and non-firm exports need no contingency reserve, and so bear none of its cost.</summary>
internal static class ExemptExports
{
    /// <summary>The demand that bears a product's obligation.</summary>
    public static Demand Bearing(MeterWindow window, Demand demand, string product)
    {
        double ExemptMw(ClearedPeriod cleared, Asset asset) => (cleared.Case.Settlement?.ExemptExports ?? [])
            .Where(export => new Asset(export.Id, export.IsLoad) == asset && export.Products.Contains(product))
            .Sum(export => export.Mw[cleared.Period]);
        double ExemptMwh(Asset asset) => window.When.Hours * window.Mean(segment => ExemptMw(segment.Scheduled ?? segment.Last, asset));

        return window.Periods.Any(cleared => cleared.Case.Settlement?.ExemptExports is not null)
            ? demand.Part((position, mwh) => mwh - ExemptMwh(position.Asset))
            : demand;
    }
}
