using Headroom.Audit;
using Headroom.Market;
using Headroom.Operations;
using Headroom.Server;

namespace Headroom.Web;

/// <summary>One run, a tab at a time. A participant gets the prices and its own awards; the network and the rest are for staff.</summary>
internal static class RunPage
{
    public static async Task<ResultView> ViewAsync(MarketPage page, RunInspector inspector, string run)
    {
        var solved = await inspector.PublishedAsync(page.Call.Id, run, page.Call.Caller);
        string[] labels = [.. solved.Result.Periods.Select((_, t) => page.Clock(solved.Run.StartOf(t)))];
        return new ResultView(solved.Case, solved.Result, labels, question => page.Why(solved.Run.Id, question))
        {
            TimeAxis = "Market time",
        };
    }

    public static Task<Frame> PricesAsync(MarketPage page, RunFrame frame, int? period, string? find) => frame.ShowAsync("", view =>
    {
        var grid =
            Html.Of($"{PeriodGrid.NodePrices(view, find)}{Parts.Card(
                "LMP by bus", PeriodGrid.Prices(view, find), Forms.Filter(Forms.Text("find", "Find a bus", find, required: false)))}");
        if (!page.IsStaff)
        {
            return $"{Parts.Card("Energy prices", PriceCharts.Energy(view, StepChart.Wide))}{grid}";
        }

        var t = period is null ? view.Busiest() : Math.Clamp(period.Value, 1, view.Periods.Count) - 1;
        var periods =
            Parts.Tabs("Period", view.Labels.Select((label, i) => (label, page.Url($"runs/{frame.Id}", ("period", i + 1)), i == t)));
        var network = Parts.Card($"Network at {view.When(t)}", $"""
            <div class="periods" data-arrows>{Html.If(view.Periods.Count > 1, () => periods)}</div>
            {new NetworkMap(view).Draw(t)}{LineState.Congestion(view, t)}
            """, $"Choose a bus to see why its LMP is what it is.");
        return $"{ResultFacts.Tiles(view)}{network}{PriceCharts.Cards(view)}{grid}";
    });

    public static Task<Frame> RequirementsAsync(RunFrame frame) =>
        frame.ShowAsync("requirements", view => Parts.Card("Requirements against procurement", RequirementCharts.Draw(view)));

    public static Task<Frame> AwardsAsync(MarketPage page, RunFrame frame, string? product, string? find) =>
        frame.ShowAsync("awards", view =>
    {
        var products = view.Case.Products.Select(one => one.Id).ToList();
        product = products.Find(id => id == product);
        return Parts.Card(
            "Awards",
            PeriodGrid.Awards(view, view.Case.Resources.Where(resource => page.Sees(resource.Coordinator)), product, find),
            Forms.Filter(
                Forms.Choice("product", "Product", products, product, none: "Energy"),
                Forms.Text("find", "Find a resource", find, required: false)));
    });

    public static async Task<Frame> AuditAsync(MarketPage page, RunFrame frame, RunInspector inspector)
    {
        var audit = frame.HasResult ? await inspector.AuditAsync(page.Call.Id, frame.Id, page.Call.Caller) : null;
        return await frame.ShowAsync("audit", view => $"""
            {Parts.Card("Audit", ResultFacts.Audit(audit!.Findings), $"Done again now, from the sealed case and the stored result")}
            {Parts.Columns(Parts.Card("Violations", ResultFacts.Violations(view)), Parts.Card("Record", Record(page, frame.Report, view)))}
            {Html.If(frame.Report.IsPublic(), () =>
                page.ForOperators(Parts.Card("Correct a price", Correction(page, frame.Report.Run, view.Case))))}
            """);
    }

    public static async Task<Frame> DesignsAsync(MarketPage page, RunFrame frame, DesignComparisons comparisons)
    {
        var designs = frame.HasResult ? await comparisons.FindAsync(page.Call.Id, frame.Id, wait: TimeSpan.FromSeconds(2)) : null;
        var body = designs is null
            ? Html.Of($"""
                <div id="designs"
                data-live="{page.Url($"runs/{frame.Id}/designs")}">{Parts.Notice($"Clearing this case under each design…", Tone.Busy)}</div>
                """)
            : Html.Of($"""<div id="designs">{DesignTable.Draw(designs)}</div>""");
        return await frame.ShowAsync(
            "designs", _ => Parts.Card("The same offers under each design", body, $"A study: it changes nothing in the market"));
    }

    public static async Task<Frame> ExplanationAsync(
        MarketPage page, RunFrame frame, RunInspector inspector, string? bus, string? resource, int? period)
    {
        var market = page.Call.Id;
        var caller = page.Call.Caller;
        var explanation =
            await inspector.ExplainAsync(market, frame.Id, caller, new Question { Bus = bus, Resource = resource, Period = period });
        var periods = (await inspector.ReadResultAsync(market, frame.Id, caller)).Result.Periods;
        var t = explanation.Period - 1;
        var when = $"{Figures.MarketOf(frame.Report.Run)}, {page.Stamp(frame.Report.Run.StartOf(t))}";
        return frame.Show(
            "explanation", $"""<section class="card narrow">{ExplanationPanel.Draw(explanation, periods[t], when)}</section>""");
    }

    private static Html Correction(MarketPage page, Run run, MarketCase market)
    {
        var periods = Enumerable.Range(0, run.BindingPeriods).Select(t => ($"{t + 1}", page.Clock(run.StartOf(t))));
        Html[] fields =
        [
            Forms.Choice("period", "Period", periods, type: "number"),
            Forms.Choice("bus", "Bus", market.Nodes.Select(node => node.Id).Concat(market.Buses), none: "Every bus"),
            Forms.Choice("product", "Product", market.Products.Select(product => product.Id), none: "Energy"),
            Forms.Number("price", "Price", $"{Figures.EnergyPrice} or {Figures.ReservePrice}"),
            Forms.Reason(),
        ];
        return Forms.Form($"POST {page.Api($"runs/{run.Id}/price-corrections")}", "Correct the price", fields);
    }

    private static Html Record(MarketPage page, RunReport report, ResultView view) => $"""
        <dl class="facts"><dt>Closed</dt><dd>{page.Stamp(report.ClosedAt)}</dd><dt>Published</dt><dd>{page.Stamp(report.PublishedAt, "Not yet")}</dd>
        <dt>Solved in</dt><dd>{Figures.Number(view.Result.Seconds, 2)} s, at attempt {report.Attempt}</dd>
        <dt>Case SHA-256</dt><dd><code>{report.CaseSha256}</code></dd>
        <dt>Export</dt><dd>{Parts.Link(page.Api($"runs/{report.Run.Id}/case"), "Case file")} ·
        {Parts.Link(page.Api($"runs/{report.Run.Id}/result"), "Result")}</dd></dl>
        {Parts.List(report.Warnings.Concat(view.Result.Warnings))}
        """;
}
