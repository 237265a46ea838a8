using System.Security.Cryptography;
using System.Text;
using Headroom.Audit;
using Headroom.Market;
using Headroom.Operations;
using Headroom.Server;

namespace Headroom.Web;

/// <summary>The console's pictures of one result, as a single file that needs no server and loads nothing.</summary>
public static class ResultReport
{
    /// <summary>
    /// Buses drawn over all periods, and explanations × the size of the case: they keep a large case's report quick and small.
    /// </summary>
    private const int MostMarks = 4_000, ExplainingWork = 60_000, MostExplanations = 400;

    public static string Write(MarketCase market, MarketResult result, IReadOnlyList<Finding> findings)
    {
        var view = new ResultView(market, result, [.. result.Periods.Select((_, t) => $"{t + 1}")], _ => null);
        var questions = findings.Count > 0 ? [] : Questions(view).Index().ToDictionary(each => each.Item, each => $"why-{each.Index}");
        view = view with { Why = question => questions.TryGetValue(question, out var id) ? $"#{id}" : null };
        var title = market.Name ?? "Clearing report";
        var style = Assets.Text("console.css");
        var script = Assets.Text("pictures.js");
        Html head = $"""
            <meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1"><title>{title} · Headroom</title>
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src '{Hash(style)}'; script-src '{Hash(script)}'">
            """;
        var sections = Sections(view, findings, questions.Count);
        Html body = $"""
            <header class="top">{Frame.Brand()}<span class="who">{Frame.ThemeButton()}</span></header>
            <main><div class="title"><h1>{title}</h1><p>{Summary(view)}</p></div>{sections}</main>{Frame.Drawer()}
            {Html.Each(questions, each => $"""<template id="{each.Value}">{Explain(view, each.Key)}</template>""")}
            """;
        return $"""<!doctype html><html lang="en"><head>{head}<style>{style}</style><script>{script}</script></head>"""
            + $"<body>{body}</body></html>";
    }

    private static string Hash(string asset) => $"sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(asset)))}";

    private static string Summary(ResultView view) =>
        $"{Figures.Words(view.Result.Rules.Design)} · {Figures.Count(view.Case.Buses.Count, "bus", "buses")} · "
        + $"{Figures.Count(view.Case.Resources.Count, "resource")} · "
        + $"{Figures.Count(view.Periods.Count, "period")} of {Figures.Brief(view.Case.PeriodMinutes)} minutes";

    private static Html Sections(ResultView view, IReadOnlyList<Finding> findings, int explained)
    {
        var market = view.Case;
        var result = view.Result;
        var hint = explained == market.Periods * (market.Buses.Count + market.Nodes.Count + market.Resources.Count)
            ? "Choose a figure to see why."
            : "Underlined figures are explained here. headroom explain answers for any other.";
        var awards = market.Products.Select(product => product.Id).Prepend(null)
            .Select(product => (product ?? "Energy", PeriodGrid.Awards(view, market.Resources, product)));
        return $"""
            {ResultFacts.Tiles(view)}{Parts.Card("Network", Network(view))}{PriceCharts.Cards(view)}
            {PeriodGrid.NodePrices(view)}{Parts.Card("LMP by bus", PeriodGrid.Prices(view), $"{hint}")}
            {Parts.Card("Requirements against procurement", RequirementCharts.Draw(view))}
            {Parts.Card("Awards", Panes("Product", [.. awards], 0), $"{hint}")}
            {Parts.Card("Statements", ResultFacts.Books(result.Statements, result.Accounts), $"Positive when paid to the coordinator")}
            {Parts.Columns(Parts.Card("Audit", ResultFacts.Audit(findings)), Parts.Card("Violations", ResultFacts.Violations(view)))}
            {Html.If(result.Warnings.Count > 0, () => Parts.Card("Warnings", Parts.List(result.Warnings)))}
            """;
    }

    private static Html Network(ResultView view)
    {
        var map = new NetworkMap(view);
        var busiest = view.Busiest();
        var drawn = Enumerable.Range(0, view.Periods.Count).OrderByDescending(t => (t == busiest, view.Highest(t).Lmp - view.Lowest(t)))
            .Take(Math.Clamp(MostMarks / view.Case.Buses.Count, 1, 48)).Order().ToList();
        return Panes(
            "Period",
            drawn.ConvertAll(t => (view.Labels[t], Html.Of($"{map.Draw(t)}{LineState.Congestion(view, t)}"))),
            drawn.IndexOf(busiest));
    }

    /// <summary>Shows one of several pictures at a time.</summary>
    private static Html Panes(string name, List<(string Label, Html Body)> panes, int shown) =>
        panes is [var only] ? only.Body : Html.Of($"""
            <div data-panes><div class="tabs" role="group" aria-label="{name}"><span>{name}</span>{Html.Each(panes.Count, i =>
                $"""<button type="button" aria-pressed="{(i == shown ? "true" : "false")}">{panes[i].Label}</button>""")}</div>
            {Html.Each(panes.Count, i => $"""<div class="pane"{Html.If(i != shown, () => $" hidden")}>{panes[i].Body}</div>""")}</div>
            """);

    /// <summary>
    /// As many as there is room for: the busiest period first, and in a period the dearest buses and largest awards by turns.
    /// </summary>
    private static IEnumerable<Question> Questions(ResultView view)
    {
        var market = view.Case;
        var busiest = view.Busiest();
        IEnumerable<Question> In(int t) =>
            view.Periods[t].Buses.OrderByDescending(bus => bus.Value.Lmp).Select(bus => new Question { Bus = bus.Key }).Index()
            .Concat(market.Nodes.OrderByDescending(node => view.Periods[t].PriceAt(node.Id).Lmp)
                    .Select(node => new Question { Bus = node.Id }).Index())
                .Concat(view.Periods[t].Resources.OrderByDescending(one => one.Value.EnergyMw)
            .Select(one => new Question { Resource = one.Key }).Index())
            .OrderBy(each => each.Index)
            .Select(each => each.Item with { Period = t + 1 });
        return Enumerable.Range(0, market.Periods).OrderBy(t => Math.Abs(t - busiest)).SelectMany(In)
            .Take(Math.Clamp(ExplainingWork / (market.Buses.Count + market.Resources.Count), 2, MostExplanations));
    }

    private static Html Explain(ResultView view, Question question) => ExplanationPanel.Draw(
        ResultExplainer.Explain(view.Case, view.Result, question), view.Periods[question.Period!.Value - 1],
        view.When(question.Period.Value - 1));
}
