using Headroom.Market;

namespace Headroom.Web;

/// <summary>What one resource was awarded through a day, in every timeframe.</summary>
internal static class AwardsPage
{
    public static async Task<Frame> ShowAsync(MarketPage page, PublishedPeriods published, DateOnly? day, string? resource, string? product)
    {
        var shown = await page.DayAsync(day);
        var ids = page.Register.Resources.Where(one => page.Sees(one.Coordinator)).Select(one => one.Id).ToList();
        if (ids.Count == 0)
        {
            return page.Show("Awards", shown, Parts.Note("No resource is registered."));
        }

        var id = resource is null or "" ? ids[0]
            : ids.Contains(resource) ? resource
            : throw new RefusalException(Refusal.NotFound, $"There is no resource '{resource}'.");
        product = product is "" ? null : product;
        double? Mw(Award? award) => product is null ? award?.EnergyMw : award?.Reserves.GetValueOrDefault(product)?.Mw;
        var periods = await published.ReadAsync(page.Call.Id, shown.Date);
        var title = $"{id}: {product ?? "energy"}";
        var chart = new DayChart(page, shown, "MW", period => Mw(period.Awards.GetValueOrDefault(id)), _ => new() { Resource = id });
        return page.Show(
            "Awards",
            shown,
            Parts.Card(
                title,
                $"{chart.Draw(title, periods)}{chart.Table(title, periods)}",
                $"Choose a figure to see why, with the all-in offer curve."),
            Forms.Choice("resource", "Resource", ids, id),
            Forms.Choice(
                "product", "Product", page.Register.RulebookOn(shown.Date).Products.Select(one => one.Id), product, none: "Energy"));
    }
}
