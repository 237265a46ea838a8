using Headroom.Audit;
using Headroom.Market;

namespace Headroom.Web;

/// <summary>An explanation in words and figures, with the resource's all-in offer curve against its LMP.</summary>
internal static class ExplanationPanel
{
    /// <param name="period">The period that is explained.</param>
    public static Html Draw(Explanation explanation, PeriodResult period, string when) => $"""
        <article class="why"><h2>{explanation.Resource ?? Location(explanation.Bus, period)}
        <small>{when}. Energy is in {Figures.EnergyPrice} and reserves in {Figures.ReservePrice}.</small></h2>
        {Html.If(explanation.AllInOffer.Count > 0, () => Curve(explanation, period))}
        {Html.Each(explanation.Answers, Answer)}</article>
        """;

    private static string Location(string id, PeriodResult period) => period.Buses.ContainsKey(id) ? $"Bus {id}" : $"Node {id}";

    private static Html Answer(Answer answer) => $"""
        <h3>{answer.Question}</h3><p>{answer.Text}</p>
        {Html.If(answer.Terms.Count > 0, () => $"""
            <table class="terms">{Html.Each(
                answer.Terms,
                term => $"""<tr><td class="figure">{Figures.Dollars(term.Dollars)}</td><td>{term.Reason}</td></tr>""")}</table>
            """)}
        """;

    private static Html Curve(Explanation explanation, PeriodResult period)
    {
        var steps = explanation.AllInOffer;
        var lmp = period.PriceAt(explanation.Bus).Lmp;
        var mw = period.Resources[explanation.Resource!].EnergyMw;
        var across = Axis.Even([steps[0].FromMw, steps[^1].ToMw], steps: 6).Ticks;
        var chart = new StepChart(
            "The all-in offer curve", Figures.EnergyPrice, "MW", (across[0], across[^1]),
            [.. across.Select(at => (at, Figures.Brief(at)))]);
        List<Step> Offer(Func<AllInStep, double> less) =>
            [.. steps.Select(step => new Step(step.FromMw, step.ToMw, step.Price - less(step)) { EndValue = step.EndPrice - less(step) })];
        Trace[] traces =
        [
            new($"Award, {Figures.Mw(mw)}", Shape.Band, "c2", [new(Math.Min(0, mw), Math.Max(0, mw), lmp)]),
            new($"LMP, {Figures.Price(lmp)}", Shape.Line, "c1", [new(across[0], across[^1], lmp)]),
            new("Energy offer alone", Shape.Line, "ink dashed", Offer(step => step.ReserveCost)),
            new("All-in offer", Shape.Line, "c0", Offer(_ => 0)),
        ];
        var table = Listing.Of(steps)
            .Figure("Step", "MW", step => $"{Figures.Brief(step.FromMw)} to {Figures.Brief(step.ToMw)}")
            .Figure(
                "All-in",
                Figures.EnergyPrice,
                step => Figures.Number(step.Price, 2) + (step.EndPrice == step.Price ? "" : $" to {Figures.Number(step.EndPrice, 2)}"))
            .Figure("For reserves", Figures.EnergyPrice, step => Figures.Number(step.ReserveCost, 2))
            .Text("Traded against", step => string.Join(", ", step.Products));
        return $"""
            <h3>All-in offer curve</h3>{Parts.Note("Its energy offer, with the reserve profit that each MW gains or gives up.")}
            {(chart with { Width = StepChart.Half, Height = 230 }).Draw(traces, [])}
            <details><summary>Its steps</summary>{table.ToHtml("Steps of the all-in offer")}</details>
            """;
    }
}
