using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;
using Headroom.Server;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Headroom.Web;

/// <summary>A trading day at a glance: its runs, kept up to date, and its prices.</summary>
internal static class DayPage
{
    private const int ComingShown = 6;

    public static async Task<Frame> ShowAsync(
        MarketPage page, RunDirectory runs, RunInspector inspector, PublishedPeriods published, DateOnly? day)
    {
        var shown = await page.DayAsync(day);
        var reports = await runs.ListAsync(page.Call.Id, shown.Date);
        var periods = await published.ReadAsync(page.Call.Id, shown.Date);
        var network = Html.Empty;
        if (page.IsStaff
            && reports.FirstOrDefault(report => report.Run.Timeframe == Timeframe.DayAhead && report.IsPublic()) is { } dayAhead)
        {
            var view = await RunPage.ViewAsync(page, inspector, dayAhead.Run.Id);
            var t = view.Busiest();
            var more = Parts.Link(page.Url($"runs/{dayAhead.Run.Id}"), "Open the day-ahead run");
            network = Parts.Card($"Day-ahead network at {view.When(t)}", new NetworkMap(view).Draw(t), more);
        }

        var prices = Html.If(periods.Count > 0, () => Parts.Card(
            "LMP through the day",
            PricesPage.Chart(page, shown, periods, bus: null, product: null),
            Parts.Link(page.Url("prices", ("day", shown.Date)), "By bus and product")));
        var bare = Html.If(page.Register.Networks.Count == 0, () => Parts.Notice($"Staff have uploaded no network yet.", Tone.Warn));
        return page.Show("Runs", shown, $"{bare}{await LiveAsync(page, runs, shown, reports)}{network}{prices}");
    }

    /// <summary>The part that the page fetches again every few seconds.</summary>
    public static async Task<ContentHttpResult> BoardAsync(MarketPage page, RunDirectory runs, DateOnly? day)
    {
        var shown = await page.DayAsync(day);
        return TypedResults.Content(
            $"{await LiveAsync(page, runs, shown, await runs.ListAsync(page.Call.Id, shown.Date))}", "text/html; charset=utf-8");
    }

    private static async Task<Html> LiveAsync(MarketPage page, RunDirectory runs, TradingDay day, IReadOnlyList<RunReport> reports)
    {
        var live = await runs.ListAsync(page.Call.Id, day: null);
        var open = live.Where(report => report.State == RunState.Open).OrderBy(report => report.Run.Gate).ToList();
        var troubled = reports.UnionBy(live, report => report.Run.Id)
            .Where(report => RunBoard.State(report).Tone is Tone.Bad or Tone.Warn).ToList();
        var held = troubled.Count(report => RunBoard.State(report).Tone == Tone.Bad);
        var fellBack = troubled.Count - held;
        var strained = reports.Count(report => report.Solve?.Violations > 0);
        var listed = troubled.Concat(live.Where(report => report.State != RunState.Open)).Concat(open.Take(ComingShown))
            .DistinctBy(report => report.Run.Id).ToList();
        var table = Listing.Of(listed)
            .Cell("Run", report => Parts.Link(page.Url($"runs/{report.Run.Id}"), page.Name(report.Run)))
            .Cell("State", RunBoard.Badge)
            .Text("Gate", report => page.Stamp(report.Run.Gate));
        var tiles = Parts.Tiles(
            Parts.Tile("Market time", page.Clock(page.Call.Now), $"{page.Today:O}"),
            Parts.Tile(
                "Next gate",
                open is [var next, ..] ? page.Clock(next.Run.Gate) : "None",
                open.Count > 0 ? page.Name(open[0].Run) : "no run is open"),
            Parts.Tile(
                "Settled",
                Figures.Count(reports.Count(report => report.State == RunState.Settled), "run"),
                $"of {reports.Count} opened for this day"),
            Parts.Tile("Short or overloaded", Figures.Count(strained, "run"), "paid a penalty", strained > 0 ? Tone.Strained : Tone.Plain),
            Parts.Tile("Fell back", Figures.Count(fellBack, "run"), "to a stand-in solve", fellBack > 0 ? Tone.Warn : Tone.Plain),
            Parts.Tile("Held or cancelled", Figures.Count(held, "run"), "without an audited result", held > 0 ? Tone.Bad : Tone.Plain));
        Html board = $"{RunBoard.Draw(page, day, reports)}{Html.If(listed.Count > 0, () => table.ToHtml("Runs to watch"))}";
        return $"""
            <div id="board" data-live="{page.Url("board", ("day", day.Date))}">{tiles}
            {Parts.Card("Runs", board, $"""<span class="pulse"></span>""")}</div>
            """;
    }
}
