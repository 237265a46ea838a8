using Headroom.Market;
using Headroom.Operations;

namespace Headroom.Web;

/// <summary>A day's runs on a time line, a row for each timeframe, coloured by state.</summary>
internal static class RunBoard
{
    private const double Left = 84, Right = 16, Row = 28;

    private static readonly (string, string)[] Keys =
    [
        ("plain", "Open"), ("busy", "Clearing"), ("good", "Settled"), ("strained", "Settled with a shortage or overload"),
        ("warn", "Fell back"),
        ("bad", "Held or cancelled"),
    ];

    public static (string Text, Tone Tone) State(RunReport report) => report switch
    {
        { State: RunState.Held or RunState.Cancelled } => (Figures.Words(report.State), Tone.Bad),
        { Fallback: not Fallback.None } => ($"Fell back: {Figures.Words(report.Fallback).ToLowerInvariant()}", Tone.Warn),
        { State: RunState.Settled, Solve.Violations: > 0 } => ("Settled with a shortage or overload", Tone.Strained),
        _ => (Figures.Words(report.State), report.State switch
        {
            RunState.Open => Tone.Plain,
            RunState.Settled => Tone.Good,
            _ => Tone.Busy,
        }),
    };

    public static Html Badge(RunReport report) => Parts.Badge(State(report).Text, State(report).Tone);

    public static Html Draw(MarketPage page, TradingDay day, IReadOnlyList<RunReport> runs)
    {
        var rows = runs.OrderBy(report => report.Run.Rank()).GroupBy(report => report.Run.Timeframe).OrderBy(row => row.Key).ToList();
        var now = page.Call.Now;
        var bottom = rows.Count * Row;
        double X(DateTimeOffset at) => Left + (Math.Min(1, (at - day.Start) / (day.End - day.Start)) * (StepChart.Wide - Left - Right));
        Html Cell(RunReport report, int row) => $"""
            <a href="{page.Url($"runs/{report.Run.Id}")}"><title>{page.Name(report.Run)}: {State(report).Text}</title>
            <rect class="run {State(report).Tone.Class()}"
            x="{X(report.Run.Start)}" y="{(row * Row) + 2}"
            width="{Math.Max(1, X(report.Run.BindingEnd()) - X(report.Run.Start) - 1)}" height="22" rx="1.5"/></a>
            """;

        return rows.Count == 0 ? Parts.Note("No run has opened for this day.") : Html.Of($"""
            <figure class="chart"><svg viewBox="0 0 {StepChart.Wide} {bottom + 20}" role="group"
            aria-label="The day's runs. Arrow keys move between them." data-arrows>
            {Html.Each(rows.Count, i => $"""
                <g><text x="0" y="{(i * Row) + 17}">{Figures.Words(rows[i].Key)}</text>
                <rect class="track" x="{Left}" y="{(i * Row) + 2}" width="{X(day.End) - Left - 1}"
                height="22" rx="1.5"/>{Html.Each(rows[i], report => Cell(report, i))}</g>
                """)}
            {Html.Each(
                DayChart.Hours(page, day),
                tick => $"""<text class="middle" x="{X(day.Start.AddHours(tick.At))}" y="{bottom + 14}">{tick.Text}</text>""")}
            {Html.If(day.Start <= now && now < day.End, () =>
                $"""<path class="line ink" d="M{X(now)} 0V{bottom}"><title>Now</title></path>""")}
            </svg>{Parts.Legend(Keys)}</figure>
            """);
    }
}
