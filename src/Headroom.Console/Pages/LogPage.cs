using Headroom.Storage;

namespace Headroom.Web;

/// <summary>Who did what, when and why, latest first.</summary>
internal static class LogPage
{
    private const int PageLength = 100, LongestDetail = 2_000;

    /// <param name="through">The last sequence number to show. Null is the latest.</param>
    public static async Task<Frame> ShowAsync(MarketPage page, ActionLog log, long? through)
    {
        var last = Math.Max(0, through ?? await log.CountAsync(page.Call.Id));
        var after = Math.Max(0, last - PageLength);
        var table = Listing.Of((await log.ListAsync(page.Call.Id, after, (int)(last - after))).Reverse())
            .Text("When", act => page.Stamp(act.At))
            .Text("Who", act => act.Who)
            .Cell("What", act => act.Detail.Length <= "{}".Length ? Html.Of($"{What(act)}") : Html.Of($"""
                <details><summary>{What(act)}</summary>
                <code>{(act.Detail.Length > LongestDetail ? $"{act.Detail[..LongestDetail]}…" : act.Detail)}</code></details>
                """))
            .Text("Why", act => act.Reason);
        var earlier = Html.If(after > 0, () => Parts.Link(page.Url("log", ("through", after)), "Earlier"));
        return page.Show(
            "Log", "What staff have done",
            Parts.Card($"Acts {Math.Min(after + 1, last)} to {last}", table.ToHtml("Acts of staff"), earlier));
    }

    private static string What(StaffAction act) => Figures.Words(act.Action.Replace('-', ' '));
}
