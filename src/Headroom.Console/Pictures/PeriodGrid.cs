using Headroom.Market;

namespace Headroom.Web;

/// <summary>A row for each bus or resource and a column for each period, shaded, with each figure leading to its explanation.</summary>
internal static class PeriodGrid
{
    private const int MostCells = 6_000;

    /// <param name="find">Shows only the buses whose id holds this.</param>
    public static Html Prices(ResultView view, string? find = null) => Prices(view, view.Case.Buses, find);

    /// <summary>A card of the pricing nodes' prices, or nothing if there are none.</summary>
    public static Html NodePrices(ResultView view, string? find = null) => Html.If(
        view.Case.Nodes.Count > 0,
        () => Parts.Card("LMP by pricing node", Prices(view, view.Case.Nodes.Select(node => node.Id), find)));

    private static Html Prices(ResultView view, IEnumerable<string> locations, string? find)
    {
        var scale = new PriceScale(view.Periods.SelectMany(period => period.Buses.Values.Select(price => price.Lmp)));
        var rows = Rows(view, locations, bus => bus, find, bus => view.Periods.Max(period => period.PriceAt(bus).Lmp), "dearest");
        return $"{Draw(view, $"LMP, {Figures.EnergyPrice}", rows, bus => bus, (bus, t) =>
            (view.Periods[t].PriceAt(bus).Lmp is var lmp && Math.Abs(lmp) < 1000 ? Figures.Number(lmp, 2) : Figures.Number(lmp),
                scale.Colour(lmp),
                view.WhyBus(bus, t)))}{scale.Legend()}";
    }

    /// <param name="product">Null is energy.</param>
    public static Html Awards(ResultView view, IEnumerable<Resource> resources, string? product, string? find = null)
    {
        double Mw(Resource resource, int t) =>
            product is null ? view.Periods[t].Resources[resource.Id].EnergyMw : view.Periods[t].Resources[resource.Id].Reserves[product].Mw;
        var offered = resources.Where(resource => product is null || view.Periods[0].Resources[resource.Id].Reserves.ContainsKey(product));
        var rows = Rows(
            view, offered, one => one.Id, find, one => Enumerable.Range(0, view.Periods.Count).Sum(t => Math.Abs(Mw(one, t))), "largest");
        return Draw(view, $"{product ?? "Energy"}, MW", rows, resource => resource.Id, (resource, t) =>
        {
            var mw = Mw(resource, t);
            var online = view.Periods[t].Resources[resource.Id].Online;
            var most = product is null
                ? resource.MaxMw[t]
                : resource.Reserves[product].Mw[t] + resource.Reserves[product].SelfProvidedMw[t];
            var shade = Math.Abs(mw) < ResultView.Nothing ? 0 : (int)Math.Ceiling(3 * Math.Min(1, Math.Abs(mw) / Math.Max(most, 1e-9)));
            var text = shade == 0 && !online ? "off" : Figures.Number(mw, Math.Abs(mw) < 100 && shade > 0 ? 1 : 0);
            return (text, $"a{shade}", view.WhyResource(resource.Id, t));
        });
    }

    private static (List<T> Shown, string? Note) Rows<T>(
        ResultView view, IEnumerable<T> all, Func<T, string> id, string? find, Func<T, double> rank, string superlative)
    {
        var found = all.Where(row => id(row).Contains(find ?? "", StringComparison.OrdinalIgnoreCase)).ToList();
        var most = Math.Clamp(MostCells / view.Periods.Count, 10, 250);
        return found.Count <= most
            ? (found, null)
            : ([.. found.OrderByDescending(rank).Take(most)], $"These are the {most} {superlative} of {Figures.Number(found.Count)}.");
    }

    private static Html Draw<T>(
        ResultView view,
        string unit,
        (List<T> Shown, string? Note) rows,
        Func<T, string> id,
        Func<T, int, (string Text, string Shade, string? Why)> cell)
    {
        Html Cell(T row, int t)
        {
            var (text, shade, why) = cell(row, t);
            return $"""<td class="{shade}">{Parts.Why(why, text)}</td>""";
        }

        return rows.Shown.Count == 0 ? Parts.Note("None.") : Html.Of($"""
            {Parts.Scroller(unit, $"""
                <table class="grid" data-arrows><thead><tr>
                <th scope="col">{unit}</th>{Html.Each(view.Labels, label => $"<th scope=\"col\">{label}</th>")}</tr></thead>
                <tbody>{Html.Each(
                    rows.Shown,
                    row =>
                        $"""<tr><th scope="row">{id(row)}</th>{Html.Each(view.Periods.Count, t => Cell(row, t))}</tr>""")}</tbody></table>
                """)}{Html.If(rows.Note is not null, () => Parts.Note(rows.Note!))}
            """);
    }
}
