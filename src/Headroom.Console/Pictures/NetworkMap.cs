using System.Numerics;
using Headroom.Market;

namespace Headroom.Web;

/// <summary>
/// The network in one period: buses coloured by LMP, lines as thick as their flow, and those that are congested picked out.
/// </summary>
internal sealed class NetworkMap
{
    /// <summary>With more buses than this they are dots, whose labels appear on zooming in.</summary>
    private const int Labelled = 130, MostTags = 8, Width = StepChart.Wide;

    private static readonly Vector2 Margin = new(50, 36);

    private readonly ResultView view;
    private readonly Dictionary<string, Vector2> places;
    private readonly int height;

    public NetworkMap(ResultView view)
    {
        var market = view.Case;
        var count = view.Case.Buses.Count;
        var index = market.Buses.Index().ToDictionary(bus => bus.Item, bus => bus.Index);
        var lines = market.Branches.Select(line => (line.From, line.To)).Concat(market.DcLines.Select(line => (line.From, line.To)));
        (this.view, height) = (view, count switch { <= 2 => 130, <= 10 => 300, <= 45 => 440, _ => 660 });
        var at = NetworkLayout.Place(
            count,
            lines.Select(line => (index[line.From], index[line.To])),
            new Vector2(Width, height) - (2 * Margin),
            count <= 45 ? new Vector2(92, 62) : new Vector2(62, 48) / LabelZoom(count));
        places = index.ToDictionary(bus => bus.Key, bus => at[bus.Value] + Margin);
    }

    /// <param name="t">Counted from 0.</param>
    public Html Draw(int t)
    {
        var period = view.Periods[t];
        var dense = places.Count > Labelled;
        var scale = new PriceScale(period.Buses.Values.Select(price => price.Lmp));
        var lines = LineState.All(view, t);
        var heaviest = lines.Select(line => Math.Abs(line.FlowMw)).Append(1).Max();
        var tagged = lines.Where(line => line.Congested).OrderByDescending(line => line.Price).Take(MostTags);
        (string, string)[] keys =
        [
            ("wire congested", "Congested"), ("wire loaded", "Above 90% of its limit"), ("wire", "Width shows flow"),
            ("wire dc", "DC line"),
        ];
        return $"""
            <figure class="map{(dense ? " dense" : "")}" data-label-zoom="{LabelZoom(places.Count)}">
            <svg viewBox="0 0 {Width} {height}" tabindex="0" role="group"
            aria-label="The network at {view.When(t)}. Arrow keys pan, plus and minus zoom.">
            {Html.Each(lines.OrderBy(line => line.Congested), line => Line(line, heaviest))}
            {Html.Each(view.Case.Buses, bus => Bus(bus, period.Buses[bus], scale, t))}
            {Html.Each(tagged, line => Tag(line, dense))}
            </svg><figcaption>{scale.Legend()}{Parts.Legend(view.Case.DcLines.Count > 0 ? keys : keys[..^1])}
            <div class="tools"><input type="search" aria-label="Find a bus" placeholder="Find a bus" autocomplete="off">
            <button type="button" data-zoom="2" aria-label="Zoom in">+</button><button type="button" data-zoom="0.5" aria-label="Zoom out">−</button>
            <button type="button" data-zoom="0">Fit</button></div></figcaption></figure>
            """;
    }

    /// <summary>The zoom from which there is room for every label.</summary>
    private static int LabelZoom(int buses) => buses <= Labelled ? 1 : (int)Math.Ceiling(Math.Sqrt(buses / 60.0));

    private Html Line(LineState line, double heaviest)
    {
        var from = places[line.From];
        var to = places[line.To];
        var state = line.Congested ? "congested" : Math.Abs(line.FlowMw) > 0.9 * line.LimitMw ? "loaded" : "";
        var weight = (int)Math.Round(3 * Math.Sqrt(Math.Abs(line.FlowMw) / heaviest));
        return $"""<path class="wire w{weight} {state}{(line.Dc ? " dc" : "")}" d="M{from.X} {from.Y}L{to.X} {to.Y}">"""
            + $"<title>{line.Describe()}</title></path>";
    }

    /// <summary>An arrow along the flow. Among dots it has a ring, since the line itself may be too short to see.</summary>
    private Html Tag(LineState line, bool dense)
    {
        var (from, to) = line.FlowMw < 0 ? (places[line.To], places[line.From]) : (places[line.From], places[line.To]);
        var middle = (from + to) / 2;
        var degrees = double.RadiansToDegrees(Math.Atan2(to.Y - from.Y, to.X - from.X));
        return $"""
            <g class="tag" transform="translate({middle.X} {middle.Y})"><title>{line.Describe()}</title>
            <g class="mark">{Html.If(dense, () => $"<circle r=\"13\"/>")}<path d="M8 0L-6 7V-7Z" transform="rotate({degrees})"/></g></g>
            """;
    }

    private Html Bus(string bus, BusPrice price, PriceScale scale, int t)
    {
        var at = places[bus];
        var figure = Figures.Dollars(price.Lmp, 0);
        var half = 7 + (3.4 * figure.Length);
        var congestion = Figures.Dollars(price.Congestion);
        var losses = Figures.Dollars(price.Loss);
        Html mark = $"""
            <title>{bus}: {Figures.Price(price.Lmp)}, of which congestion {congestion} and losses {losses}</title>
            <g class="mark">{Html.If(places.Count > Labelled, () => $"<circle r=\"3.6\"/>")}
            <rect x="{-half}" y="-10" width="{2 * half}" height="20" rx="10"/>
            <text y="4">{figure}</text><text class="name" y="22">{(bus.Length > 16 ? $"{bus[..15]}…" : bus)}</text></g>
            """;
        var linked = view.WhyBus(bus, t) is { } href ? Html.Of($"""<a href="{href}" tabindex="-1" data-why>{mark}</a>""") : mark;
        return $"""<g class="bus {scale.Colour(price.Lmp)}" data-bus="{bus}" transform="translate({at.X} {at.Y})">{linked}</g>""";
    }
}
