using Headroom.Audit;

namespace Headroom.Web;

/// <summary>A result's headline figures, its violations, its audit and its books.</summary>
internal static class ResultFacts
{
    public static Html Tiles(ResultView view)
    {
        var result = view.Result;
        var all = Enumerable.Range(0, view.Periods.Count).ToList();
        var dearest = all.MaxBy(t => view.Highest(t).Lmp);
        var gap = (result.Cost - result.Bound) / Math.Max(1, Math.Abs(result.Cost));
        var congested = all.SelectMany(t => LineState.All(view, t)).Where(line => line.Congested).DistinctBy(line => line.Id).Count();
        var worst = view.Periods.SelectMany(period => period.Requirements).DefaultIfEmpty(new("", new(0, 0)))
            .MaxBy(need => need.Value.ShortageMw);
        var unserved = view.Periods.Max(period => period.UnservedMw);
        var isShort = worst.Value.ShortageMw > ResultView.Nothing;
        return Parts.Tiles(
            Parts.Tile(
                "Cost",
                Figures.Dollars(result.Cost, 0),
                gap < 1e-7 ? "proven the least" : $"within {Figures.Brief(Math.Ceiling(1e5 * gap) / 1e3)}% of the least"),
            Parts.Tile("Highest LMP", Figures.Price(view.Highest(dearest).Lmp), $"bus {view.Highest(dearest).Bus}, {view.When(dearest)}"),
            Parts.Tile(
                "Congested",
                Figures.Count(congested, "line"),
                $"of {Figures.Number(view.Case.Branches.Count + view.Case.DcLines.Count)}, in any period"),
            Parts.Tile(
                "Worst reserve shortage",
                Figures.Mw(worst.Value.ShortageMw),
                isShort ? worst.Key : "every requirement is met",
                isShort ? Tone.Bad : Tone.Plain),
            Parts.Tile(
                "Unserved load",
                Figures.Mw(unserved),
                unserved > ResultView.Nothing ? "at most" : "all load is served",
                unserved > ResultView.Nothing ? Tone.Bad : Tone.Plain));
    }

    public static Html Violations(ResultView view) => Listing.Of(view.Result.Violations)
        .Text("What", violation => Figures.Words(violation.Kind))
        .Text("Where", violation => $"{violation.Subject} {violation.Detail}")
        .Text("When", violation => view.When(violation.Period - 1))
        .Figure("By", "MW", violation => Figures.Number(violation.Mw, 1))
        .Figure("Penalty", "$", violation => Figures.Number(violation.Cost, 2))
        .ToHtml("Violations", "No penalty was paid.");

    public static Html Audit(IReadOnlyList<Finding> findings) => findings.Count == 0
        ? Parts.Notice(
            $"<strong>Passed.</strong> Without a solver, "
            + $"the audit recomputed every limit, flow, requirement, price and amount from the case.",
            Tone.Good)
        : Html.Of($"""
            {Parts.Notice($"<strong>Failed</strong> with {Figures.Count(findings.Count, "finding")}.", Tone.Bad)}
            {Listing.Of(findings)
                .Text("Kind", finding => Figures.Words(finding.Kind))
                .Text("Subject", finding => finding.Subject)
                .Text("Period", finding => $"{finding.Period}")
                .Text("Finding", finding => finding.Message)
                .ToHtml("Findings")}
            """);

    /// <param name="open">Where a coordinator's lines are, if anywhere.</param>
    public static Html Books(
        IReadOnlyDictionary<string, IReadOnlyDictionary<string, decimal>> statements,
        IReadOnlyDictionary<string, decimal> accounts,
        Func<string, string>? open = null)
    {
        var table = Listing.Of(statements)
            .Cell("Coordinator", row => open is null ? Html.Of($"{row.Key}") : Parts.Link(open(row.Key), row.Key));
        foreach (var charge in statements.Values.SelectMany(charges => charges.Keys).Distinct())
        {
            table.Figure(Figures.Words(charge), "", row => Figures.Dollars(row.Value.GetValueOrDefault(charge)));
        }

        table.FigureCell("Total", "", row => $"<strong>{Figures.Dollars(row.Value.Values.Sum())}</strong>");
        var sum = statements.Values.Sum(charges => charges.Values.Sum()) + accounts.Values.Sum();
        return $"""
            {table.ToHtml("Statements", "Nothing has been billed.")}
            {Parts.Tiles([
                .. accounts.Select(
                    account => Parts.Tile($"{Figures.Words(account.Key)} account", Figures.Dollars(account.Value), "held by the operator")),
                Parts.Tile(
                    "Statements and accounts",
                    Figures.Dollars(sum),
                    sum == 0 ? "the books balance" : "the books do not balance",
                    sum == 0 ? Tone.Good : Tone.Bad),
            ])}
            """;
    }
}
