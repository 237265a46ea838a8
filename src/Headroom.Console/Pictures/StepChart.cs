using Headroom.Formats;

namespace Headroom.Web;

/// <summary>A figure that holds over a stretch of the horizontal axis.</summary>
internal sealed record Step(double From, double To, double Value)
{
    /// <summary>Where it ends, if it slopes.</summary>
    public double? EndValue { get; init; }

    /// <summary>Where its bar or band begins.</summary>
    public double Floor { get; init; }
}

public enum Shape
{
    Line,
    Band,
    Bars,
}

/// <param name="Colour">A class of the style sheet.</param>
internal sealed record Trace(string Name, Shape Shape, string Colour, IReadOnlyList<Step> Steps)
{
    public string Style => $"{EnumNames.Of(Shape)} {Colour}";
}

/// <summary>A column that shows its figures when pointed at, and may lead to their explanation.</summary>
internal sealed record Spot(double From, double To, string Text, string? Href = null);

/// <summary>Every chart: prices, awards, requirements and offer curves all hold a figure over a stretch.</summary>
internal sealed record StepChart(
    string Title, string Unit, string Across, (double From, double To) Span, IReadOnlyList<(double At, string Text)> Ticks)
{
    public const int Wide = 1200, Half = 580, Third = 370;

    private const double Left = 48, Right = 16, Top = 24, Bottom = 38;

    public int Width { get; init; } = Wide;

    public int Height { get; init; } = 260;

    public Html Draw(IReadOnlyList<Trace> traces, IEnumerable<Spot> spots, bool legend = true)
    {
        var values = traces.SelectMany(trace => trace.Steps.SelectMany(step => new[] { step.Value, step.EndValue ?? step.Value }
            .Concat(trace.Shape == Shape.Line ? [] : [step.Floor])));
        var axis = Unit.StartsWith('$') ? Axis.ForPrices(values) : Axis.Even(values, Height < 200 ? 3 : 4);
        double Y(double value) => Top + ((1 - axis.Share(value)) * (Height - Top - Bottom));

        return $"""
            <figure class="chart"><svg viewBox="0 0 {Width} {Height}" role="group" aria-label="{Title}">
            <text class="unit" x="2" y="11">{Unit}{(axis.Knee is null ? "" : ", compressed scale")}</text>
            {Html.Each(axis.Ticks, tick => $"""
                <path class="{(tick == 0 ? "zero" : "rule")}" d="M{Left} {Y(tick)}H{Width - Right}"/>
                <text class="end" x="{Left - 6}" y="{Y(tick) + 4}">{Figures.Brief(tick)}</text>
                """)}
            {Html.Each(Ticks, tick => $"""<text class="middle" x="{X(tick.At)}" y="{Height - Bottom + 16}">{tick.Text}</text>""")}
            <text class="unit end" x="{Width - Right}" y="{Height - 4}">{Across}</text>
            {Html.Each(traces, trace => $"""<path class="{trace.Style}" d="{Outline(trace, Y)}"/>""")}
            {Html.Each(spots, Column)}
            </svg>{Html.If(legend, () => Parts.Legend(traces.Select(trace => (trace.Style, trace.Name))))}</figure>
            """;
    }

    private double X(double at) => Left + ((at - Span.From) / (Span.To - Span.From) * (Width - Left - Right));

    private Html Outline(Trace trace, Func<double, double> y) => Html.Each(trace.Steps.Index(), each =>
    {
        var (i, step) = each;
        if (trace.Shape == Shape.Line)
        {
            var joined = i > 0 && Math.Abs(trace.Steps[i - 1].To - step.From) < 1e-6;
            return $"{(joined ? "L" : "M")}{X(step.From)} {y(step.Value)}L{X(step.To)} {y(step.EndValue ?? step.Value)}";
        }

        var gap = trace.Shape == Shape.Bars ? (X(step.To) - X(step.From)) / 12 : 0;
        return $"M{X(step.From) + gap} {y(step.Floor)}V{y(step.Value)}H{X(step.To) - gap}V{y(step.Floor)}Z";
    });

    // A table beside each chart has the same links for the keyboard.
    private Html Column(Spot spot)
    {
        Html area = $"""<path class="spot" d="M{X(spot.From)} {Top}H{X(spot.To)}V{Height - Bottom}H{X(spot.From)}Z"/>""";
        return spot.Href is null
            ? Html.Of($"<g><title>{spot.Text}</title>{area}</g>")
            : Html.Of($"""<a href="{spot.Href}" tabindex="-1" data-why><title>{spot.Text}</title>{area}</a>""");
    }
}
