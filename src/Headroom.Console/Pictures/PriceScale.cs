namespace Headroom.Web;

/// <summary>Seven colours for prices, from cheap to dear, with the middle one at the median.</summary>
internal sealed class PriceScale
{
    private const int Middle = 3;

    private readonly double low, median, high;
    private readonly bool below, above;

    public PriceScale(IEnumerable<double> prices)
    {
        // Among many prices the last few either way are left out, or one spike would leave all the others one colour.
        var sorted = prices.Order().ToList();
        var outliers = sorted.Count / 50;
        (low, median, high) = (sorted[outliers], sorted[sorted.Count / 2], sorted[^(outliers + 1)]);
        (low, high) = (median - low < 0.01 ? sorted[0] : low, high - median < 0.01 ? sorted[^1] : high);
        (below, above) = (sorted[0] < low - 0.01, sorted[^1] > high + 0.01);
    }

    /// <summary>A class of the style sheet.</summary>
    public string Colour(double price)
    {
        var reach = price < median ? median - low : high - median;
        return $"p{Middle + (reach < 0.005 ? 0 : (int)Math.Round(Middle * Math.Clamp((price - median) / reach, -1, 1)))}";
    }

    public Html Legend()
    {
        var shown = Enumerable.Range(-Middle, (2 * Middle) + 1)
            .Select(step => median + ((step < 0 ? median - low : high - median) * step / Middle))
            .DistinctBy(Colour);
        string Label(double price) =>
            (price <= low + 1e-9 && below ? "≤ " : price >= high - 1e-9 && above ? "≥ " : "")
                + Figures.Number(price, high - low < 20 ? 2 : 0);
        Html Swatch(double price) => $"""<b class="{Colour(price)}">{Label(price)}</b>""";
        return $"""
            <div class="scale">{Html.Each(shown, Swatch)}<span>LMP, {Figures.EnergyPrice}</span></div>
            """;
    }
}
