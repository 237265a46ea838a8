using System.Net;
using static System.FormattableString;

namespace Headroom.Simulation;

/// <summary>A backtest as one HTML file, with no script and nothing to fetch.</summary>
public static class BacktestReport
{
    private const int CurvePoints = 500;
    private const int MostLines = 15;
    private const int MostLabels = 7;

    public static string Write(Comparison comparison)
    {
        var outcomes = comparison.Outcomes;
        var days = outcomes[0].Days;
        var title = $"Backtest of {days[0].Day:O}" + (days.Count > 1 ? $" to {days[^1].Day:O}" : "");
        using var style = new StreamReader(typeof(BacktestReport).Assembly.GetManifestResourceStream("report.css")!);
        return $"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <title>{title}</title>
            <style>{style.ReadToEnd()}</style>
            </head>
            <body><main>
            <h1>{title}</h1>
            <h2>{(outcomes.Count > 1 ? "The comparison" : "What it came to")}</h2>
            {string.Concat(comparison.Caveats.Select(caveat => $"<p class=\"caveat\">{Text(caveat)}</p>"))}
            {string.Concat(comparison.Tables.Select(table => Table(table.Title, ["", .. comparison.Headings], table.Rows.Select(Texts))))}
            <h2>Duration curves</h2>
            <p>Each shows the share of the time for which a figure was reached. Prices are weighted by load.</p>
            {Duration(outcomes, "Day-ahead price", "$/MWh", day => day.DayAheadPrices, interval => interval.Price)}
            {Duration(outcomes, "Final price", "$/MWh", day => day.FinalPrices, interval => interval.Price)}
            {Duration(outcomes, "Load", "MW", day => day.FinalPrices, interval => interval.LoadMw)}
            <h2>Dispatch by fuel</h2>
            {string.Concat(outcomes.Select(outcome => Dispatch(outcome, comparison)))}
            <h2>Congestion by line</h2>
            <p>The lines whose limits cost most day-ahead, before or after an outage.</p>
            {string.Concat(outcomes.Select(outcome => Congestion(outcome, outcomes)))}
            </main></body>
            </html>

            """;
    }

    private static string Text(string text) => WebUtility.HtmlEncode(text);

    private static string[] Texts(string[] cells) => Array.ConvertAll(cells, Text);

    /// <param name="rows">Their cells are markup.</param>
    private static string Table(string title, string[] headings, IEnumerable<string[]> rows)
    {
        var head = string.Concat(headings.Select(heading => heading == "" ? "<td></td>" : $"<th scope=\"col\">{Text(heading)}</th>"));
        var body = string.Concat(rows.Select(row =>
            $"<tr><th scope=\"row\">{row[0]}</th>{string.Concat(row.Skip(1).Select(cell => $"<td>{cell}</td>"))}</tr>\n"));
        return $"<h3>{Text(title)}</h3><div class=\"wide\"><table><thead><tr>{head}</tr></thead><tbody>\n{body}</tbody></table></div>\n";
    }

    private static ReportChart Duration(
        IReadOnlyList<ScenarioOutcome> outcomes,
        string title,
        string unit,
        Func<DaySummary, IEnumerable<IntervalPrice>> intervals,
        Func<IntervalPrice, double> figure)
    {
        var curves = outcomes.Select(outcome => Curve([.. outcome.Days.SelectMany(intervals)], figure)).ToList();
        var chart = new ReportChart(title, unit, curves.SelectMany(curve => curve).Select(point => point.Value));
        foreach (var (outcome, curve) in outcomes.Zip(curves))
        {
            chart.Line(outcome.Id, curve);
        }

        for (var percent = 0; percent <= 100; percent += 25)
        {
            chart.Label(percent / 100.0, $"{percent}%");
        }

        return chart;
    }

    /// <summary>From the highest figure to the lowest, at even shares of the time.</summary>
    private static List<(double Share, double Value)> Curve(List<IntervalPrice> intervals, Func<IntervalPrice, double> figure)
    {
        var totalHours = intervals.Sum(interval => interval.Hours);
        var points = new List<(double, double)>();
        var hours = 0.0;
        foreach (var interval in intervals.OrderByDescending(figure))
        {
            hours += interval.Hours;
            while (points.Count < CurvePoints && points.Count * totalHours / CurvePoints < hours)
            {
                points.Add(((double)points.Count / CurvePoints, figure(interval)));
            }
        }

        return [.. points, (1, intervals.Min(figure))];
    }

    /// <summary>Every scenario is drawn to one scale.</summary>
    private static ReportChart Dispatch(ScenarioOutcome outcome, Comparison comparison)
    {
        var fuels = comparison.Fuels;
        var extents = comparison.Outcomes.SelectMany(each => each.Days).Select(day => day.FuelMwh.Values)
            .SelectMany(mwh => new[] { mwh.Where(one => one > 0).Sum(), mwh.Where(one => one < 0).Sum() });
        var chart = new ReportChart($"{outcome.Id}: each day's final dispatch", "MWh", extents);
        var count = outcome.Days.Count;
        foreach (var (index, day) in outcome.Days.Index())
        {
            chart.Column(index, count, fuels.Select(fuel => (fuel, day.FuelMwh.GetValueOrDefault(fuel))));
            if (index % (int)Math.Ceiling((double)count / MostLabels) == 0)
            {
                chart.Label((index + 0.5) / count, $"{day.Day:O}");
            }
        }

        return chart;
    }

    private static string Congestion(ScenarioOutcome outcome, IReadOnlyList<ScenarioOutcome> all)
    {
        var dearest = all.SelectMany(each => each.Congestion).Select(line => line.DollarsPerMw).DefaultIfEmpty().Max();
        var rows = outcome.Congestion.Take(MostLines).Select(string[] (line) =>
        [
            Text(line.Line),
            Comparison.Figure(line.Hours, 1),
            Comparison.Figure(line.DollarsPerMw, 2),
            Invariant($"<meter aria-hidden=\"true\" value=\"{line.DollarsPerMw / dearest:0.####}\"></meter>"),
        ]).ToList();
        return rows.Count == 0
            ? $"<h3>{Text(outcome.Id)}</h3><p>No line was congested.</p>\n"
            : Table(outcome.Id, ["Line", "Hours at its limit", "Worth of one more MW, $", ""], rows);
    }
}
