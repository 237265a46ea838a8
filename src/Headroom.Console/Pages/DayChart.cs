using Headroom.Audit;
using Headroom.Market;

namespace Headroom.Web;

/// <summary>One figure through a trading day, with a line for each timeframe.</summary>
/// <param name="Figure">Null where a period has none.</param>
/// <param name="Ask">What explains it.</param>
internal sealed record DayChart(
    MarketPage Page, TradingDay Day, string Unit, Func<PublishedPeriod, double?> Figure, Func<PublishedPeriod, Question> Ask)
{
    /// <summary>The lowest and the highest of what the figure sums up, drawn as a band for the first timeframe.</summary>
    public (string Name, Func<PublishedPeriod, IEnumerable<double>> Values)? Spread { get; init; }

    /// <summary>Every second hour of a day, counted from its start and named by the clock.</summary>
    public static List<(double At, string Text)> Hours(MarketPage page, TradingDay day) =>
        [.. Enumerable.Range(0, ((int)(day.End - day.Start).TotalHours + 1) / 2)
            .Select(i => (2.0 * i, page.Clock(day.Start.AddHours(2 * i))))];

    public Html Draw(string title, IEnumerable<PublishedPeriod> periods)
    {
        var rows = Standing(periods).GroupBy(period => period.Run.Timeframe)
            .OrderBy(row => row.Key).ToList();
        if (rows.Count == 0)
        {
            return Parts.Note("Nothing has been published for this.");
        }

        Step Over(PublishedPeriod period, double value) =>
            new((period.Start - Day.Start).TotalHours, (period.End - Day.Start).TotalHours, value);
        List<Trace> traces = [.. rows.Select(row =>
            new Trace(
                Figures.Words(row.Key), Shape.Line, $"t{(int)row.Key}", [.. row.Select(period => Over(period, Figure(period)!.Value))]))];
        if (Spread is var (name, values))
        {
            var band = rows[0].Select(period => Over(period, values(period).Max()) with { Floor = values(period).Min() });
            traces.Insert(0, new Trace($"{Figures.Words(rows[0].Key)}, {name}", Shape.Band, $"t{(int)rows[0].Key}", [.. band]));
        }

        // Faster markets come later, and so lie on top.
        var spots = rows.SelectMany(row => row).Select(period => new Spot(
            Over(period, 0).From,
            Over(period, 0).To,
            $"{Figures.MarketOf(period.Run)} {Page.Clock(period.Start)}: {Text(period)} {Unit}",
            Why(period)));
        var end = Math.Max((Day.End - Day.Start).TotalHours, traces.Max(trace => trace.Steps[^1].To));
        return new StepChart(title, Unit, "Market time", (0, end), Hours(Page, Day)).Draw(traces, spots);
    }

    /// <summary>The same figures, each of which leads to its explanation.</summary>
    public Html Table(string title, IEnumerable<PublishedPeriod> periods)
    {
        var shown = Standing(periods).ToList();
        var table = Listing.Of(shown.GroupBy(period => period.Start)).Text("From", row => Page.Stamp(row.Key));
        foreach (var timeframe in shown.Select(period => period.Run.Timeframe).Distinct().Order())
        {
            table.FigureCell(Figures.Words(timeframe), Unit, row => Html.Each(
                row.Where(period => period.Run.Timeframe == timeframe), period => Parts.Why(Why(period), Text(period))));
        }

        return Html.If(shown.Count > 0, () => $"<div data-arrows>{table.ToHtml(title)}</div>");
    }

    /// <summary>Those with a figure. Of the intraday runs for one period, only the last.</summary>
    private IEnumerable<PublishedPeriod> Standing(IEnumerable<PublishedPeriod> periods) =>
        periods.Where(period => Figure(period) is not null).OrderBy(period => period.Start)
            .GroupBy(period => (period.Run.Timeframe, period.Start), (_, same) => same.MaxBy(period => period.Run.Rank())!);

    private string Text(PublishedPeriod period) => Figures.Number(Figure(period)!.Value, Unit == "MW" ? 1 : 2);

    private string Why(PublishedPeriod period) => Page.Why(period.Run.Id, Ask(period) with { Period = period.Number });
}
