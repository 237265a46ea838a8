using Headroom.Market;

namespace Headroom.Web;

/// <summary>The designs side by side. Each figure has a bar, on the scale of its row.</summary>
internal static class DesignTable
{
    public static Html Draw(IReadOnlyList<DesignSummary> designs)
    {
        (string Name, string Unit, int Decimals, Func<DesignSummary, double?> Figure)[] rows =
        [
            ("Cost, penalties included", "$", 0, design => design.Cost),
            ("Paid in all", "$", 0, design => design.TotalPayment),
            ("Paid for reserves", "$", 0, design => design.ReservePayment),
            ("Make-whole", "$", 0, design => design.MakeWholePayment),
            ("Reserve shortage", "MWh", 1, design => design.ShortagesMwh.Values.Sum()),
            ("Price reversals", "count", 0, design => design.Reversals.Count),
            .. designs.SelectMany(design => design.Prices.Keys).Distinct().Select(product => (
                $"Mean price of {product}",
                Figures.ReservePrice,
                2,
                new Func<DesignSummary, double?>(one => one.Prices.TryGetValue(product, out var price) ? price : null))),
        ];
        var table = Listing.Of(rows).Cell("Figure", row => $"{row.Name} <small>{row.Unit}</small>");
        foreach (var (i, design) in designs.Index())
        {
            var caveat = design.Status == ClearingStatus.TimeLimit ? "stopped at the time limit" : "";
            table.FigureCell(Figures.Words(design.Design), caveat, row =>
            {
                var longest = Math.Max(1e-9, designs.Max(other => Math.Abs(row.Figure(other) ?? 0)));
                return row.Figure(design) is not { } figure ? Html.Of($"none bought") : Html.Of($"""
                    {Figures.Number(figure, row.Decimals)}<svg class="meter" viewBox="0 0 100 4" preserveAspectRatio="none" aria-hidden="true">
                    <path class="bars c{i % 6}" d="M100 0V4h{-100 * Math.Abs(figure) / longest}V0Z"/></svg>
                    """);
            });
        }

        return table.ToHtml("Designs side by side");
    }
}
