using Headroom.Admin;
using Headroom.Market;
using Headroom.Operations;

namespace Headroom.Web;

/// <summary>What staff tell the market as the day goes: outages, events, holds and forecasts; and stopping it.</summary>
internal static class OperationsPage
{
    public static async Task<Frame> ShowAsync(MarketPage page)
    {
        var orders = (await page.Call.Grain.GetOrdersAsync()).Orders;
        var register = page.Register;
        var branches = register.Networks is [.., var latest] ? latest.Value.Branches.Select(branch => branch.Id) : [];
        Html Card<T>(string name, Func<T, string> what, params Html[] fields) where T : StaffOrder =>
            Orders(page, name, [.. orders.OfType<T>()], what, [Forms.NewId("id", orders.Select(order => order.Id)), .. fields]);
        return page.Show("Operations", "Operations", $"""
            {Card<LineOutage>(
                "line outage",
                outage => outage.LimitMw is { } limit
                    ? $"{outage.Branch} limited to {Figures.Mw(limit)}"
                    : $"{outage.Branch} out of service",
                Forms.Choice("branch", "Branch", branches),
                Forms.Number("limitMw", "Limit, if it stays in service", "MW", required: false))}
            {Card<ContingencyEvent>(
                "contingency event",
                lost => $"{Figures.Mw(lost.Mw)} lost in {lost.Region}",
                Forms.Number("mw", "Supply lost", "MW"),
                Forms.Choice("region", "Region", register.RegionIds()))}
            {Card<UnitHold>(
                "unit hold",
                hold => $"{hold.Resource} held online",
                Forms.Choice("resource", "Resource", register.Resources.Select(one => one.Id)))}
            {Card<Forecast>(
                "forecast",
                forecast => Figures.Some(
                    forecast.RegionsMw.Concat(forecast.LoadsMw).Select(part => $"{part.Key} {Figures.Range(part.Value)} MW"), 3),
                Forms.Series($"regionsMw.{Region.System}", "System load, one figure or one a period", "MW", required: true),
                Forms.Number("periodMinutes", "Each period", "minutes", 60))}
            {page.ForOperators(Parts.Card("The whole market", Whole(page)))}
            """);
    }

    private static Html Orders<T>(MarketPage page, string name, List<T> orders, Func<T, string> what, Html[] fields) where T : StaffOrder
    {
        var path = page.Api($"{OrderNames.Of(typeof(T))}s");
        var title = $"{Figures.Words(name)}s";
        var table = Listing.Of(orders)
            .Text("Id", order => order.Id)
            .Text("What", what)
            .Text("From", order => page.Stamp(order.Start))
            .Text("Until", order => page.Stamp(order.End))
            .Text("Reason", order => order.Reason);
        return Parts.Card(title, $"""
            {table.ToHtml(title)}{page.ForOperators(
                Forms.Folded(
                    $"POST {path}",
                    $"Enter a {name}",
                    [.. fields, Forms.Instant("start", "From"), Forms.Instant("end", "Until"), Forms.Reason()]),
                Html.If(orders.Count > 0, () => Forms.Folded(
                    $"DELETE {path}/{{id}}",
                    $"Withdraw a {name}",
                    Forms.Choice("{id}", "Id", orders.Select(order => order.Id)),
                    Forms.Reason())))}
            """);
    }

    private static Html Whole(MarketPage page) => $"""
        {(page.Register.Suspended
            ? Forms.Folded($"POST {page.Api("resume")}", "Resume the market", Forms.Reason())
            : Forms.Folded($"POST {page.Api("suspend")}", "Suspend the market", Forms.Reason()))}
        {Forms.Folded(
            $"POST {page.Api("runs")}",
            "Open a run outside the calendar",
            Forms.Choice<Timeframe>("timeframe", "Timeframe"),
            Forms.Instant("start", "Start"),
            Forms.Number("periods", "Length", "periods", 24),
            Forms.Number("periodMinutes", "Each period", "minutes", 60),
            Forms.Instant("gate", "Gate", required: false))}
        """;
}
