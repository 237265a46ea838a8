using Headroom.Market;
using Headroom.Server;
using Headroom.Storage;

namespace Headroom.Web;

internal static class MarketsPage
{
    public static async Task<IResult> ShowAsync(HttpContext http, MarketDirectory directory)
    {
        if (http.Caller().Market is { } only)
        {
            return TypedResults.Redirect($"{WebConsole.Root}/markets/{only}");
        }

        var markets = Listing.Of(await MarketRoutes.ListAsync(http, directory))
            .Cell("Market", home => Parts.Link($"{WebConsole.Root}/markets/{home.Market}", home.Market))
            .Text("At home in", home => home.Region)
            .ToHtml("Markets", "There is no market yet.");
        var create = Html.If(http.Caller().Role == Role.Operator, () => Forms.Folded(
            "PUT /v1/markets/{market}",
            "Create a market",
            Forms.Text("{market}", "Id, in lower case"),
            Forms.Choice("rulebookId", "Rulebook", Rulebooks.ShippedIds, Rulebooks.DefaultId),
            Forms.YesOrNo("settings.calendar", "Open runs by the calendar")));
        return new Frame("Markets", $"""<div class="title"><h1>Markets</h1></div>{Parts.Card("Your markets", $"{markets}{create}")}""");
    }
}
