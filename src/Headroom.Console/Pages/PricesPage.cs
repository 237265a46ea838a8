using Headroom.Market;
using Headroom.Operations;

namespace Headroom.Web;

/// <summary>A day's prices over time, for one bus or all, and for energy or a reserve product.</summary>
internal static class PricesPage
{
    public static async Task<Frame> ShowAsync(MarketPage page, PublishedPeriods published, DateOnly? day, string? bus, string? product)
    {
        (bus, product) = (bus is "" ? null : bus, product is "" ? null : product);
        var shown = await page.DayAsync(day);
        var periods = await published.ReadAsync(page.Call.Id, shown.Date);
        var title = (product, bus) switch
        {
            (null, null) => "Mean LMP of all buses",
            (null, _) => $"LMP at {bus}",
            (_, null) => $"Highest price of {product}",
            _ => $"Price of {product} at {bus}",
        };
        var note = Html.If(product is not null && bus is not null, () => Parts.Note(
            page.IsStaff
                ? "A bus has a reserve price where a resource offers the product."
                : "A bus shows a reserve price where you offer the product."));
        var corrected = CorrectionNotice.Of(page, periods.SelectMany(period => period.Corrections).Where(fix => fix.Product == product));
        return page.Show(
            "Prices",
            shown,
            Parts.Card(
                title,
                $"{corrected}{Chart(page, shown, periods, bus, product)}{note}{Of(page, shown, bus, product).Table(title, periods)}",
                $"Choose a figure to see why."),
            Forms.Choice(
                "bus", "Bus", periods.Count == 0 ? [] : (periods[0].Nodes?.Keys ?? []).Concat(periods[0].Buses.Keys), bus, none: "All"),
            Forms.Choice(
                "product", "Product", page.Register.RulebookOn(shown.Date).Products.Select(one => one.Id), product, none: "Energy"));
    }

    public static Html Chart(MarketPage page, TradingDay day, IReadOnlyList<PublishedPeriod> periods, string? bus, string? product) =>
        Of(page, day, bus, product).Draw("Prices through the day", periods);

    private static DayChart Of(MarketPage page, TradingDay day, string? bus, string? product)
    {
        if (product is null)
        {
            static double? Lmp(PublishedPeriod period, string at) =>
                (period.Buses.GetValueOrDefault(at) ?? period.Nodes?.GetValueOrDefault(at))?.Lmp;
            static IEnumerable<double> Lmps(PublishedPeriod period) => period.Buses.Values.Select(price => price.Lmp);
            return bus is null
                ? new(page, day, Figures.EnergyPrice, period => Lmps(period).Average(), _ => new())
                {
                    Spread = ("lowest to highest bus", Lmps),
                }
                : new(page, day, Figures.EnergyPrice, period => Lmp(period, bus), _ => new() { Bus = bus });
        }

        // Where others offer a product is theirs to know. A cost-based seller is paid its own offer, which is no market price.
        var sellers =
            page.Register.Resources.Where(one => !one.CostBased && (bus is null || (one.Bus == bus && page.Sees(one.Coordinator))))
            .ToList();
        double? Price(PublishedPeriod period, Registration seller) =>
            period.Awards.GetValueOrDefault(seller.Id)?.Reserves.GetValueOrDefault(product)?.Price;
        return new(
            page,
            day,
            Figures.ReservePrice,
            period => sellers.Max(seller => Price(period, seller)),
            period => new() { Bus = sellers.Where(seller => page.Sees(seller.Coordinator)).MaxBy(seller => Price(period, seller))?.Bus });
    }
}
