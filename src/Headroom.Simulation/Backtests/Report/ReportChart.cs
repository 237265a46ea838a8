using System.Net;
using System.Text;
using static System.FormattableString;

namespace Headroom.Simulation;

/// <summary>A chart in SVG, of lines or of stacked columns, with a legend.</summary>
internal sealed class ReportChart
{
    private const double Width = 900, Height = 300, Left = 70, Top = 24, Right = Width - 30, Bottom = Height - 28;

    /// <summary>Okabe and Ito's colours, which the colour-blind can tell apart, and then some darker ones.</summary>
    private static readonly string[] Colours =
        ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#f0e442", "#555555", "#332288", "#882255", "#999933"];

    private readonly StringBuilder marks = new();
    private readonly List<string> names = [];
    private readonly string title;
    private readonly double least;
    private readonly double most;

    /// <param name="values">All that it must have room for. It always shows 0.</param>
    public ReportChart(string title, string unit, IEnumerable<double> values)
    {
        this.title = title;
        var all = values.Append(0).ToList();
        var step = RoundStep(Math.Max(all.Max() - all.Min(), 1) / 5);
        least = Math.Floor(all.Min() / step) * step;
        most = Math.Max(Math.Ceiling(all.Max() / step) * step, least + step);
        for (var value = least; value <= most + (step / 2); value += step)
        {
            marks.Append(Invariant($"<line class=\"grid\" x1=\"{Left}\" x2=\"{Right}\" y1=\"{Y(value):0.#}\" y2=\"{Y(value):0.#}\"/>"));
            Text(Left - 6, Y(value) + 4, "end", Comparison.Figure(value, step < 1 ? 1 : 0));
        }

        Text(Left - 6, 12, "end", unit);
    }

    /// <param name="share">Of the way along the bottom.</param>
    public void Label(double share, string text) => Text(X(share), Height - 8, "middle", text);

    public void Line(string name, IEnumerable<(double Share, double Value)> points)
    {
        var path = string.Join(' ', points.Select(point => Invariant($"{X(point.Share):0.#},{Y(point.Value):0.#}")));
        marks.Append(Invariant($"<polyline stroke=\"{Colour(name)}\" points=\"{path}\"/>"));
    }

    /// <summary>Stacks what is positive upwards from 0, and what is negative downwards.</summary>
    public void Column(int index, int count, IEnumerable<(string Name, double Value)> parts)
    {
        var slot = (Right - Left) / count;
        var width = count > 60 ? slot : slot * 0.8;
        var x = Left + (slot * index) + ((slot - width) / 2);
        var above = 0.0;
        var below = 0.0;
        foreach (var (name, value) in parts)
        {
            var top = value >= 0 ? above + value : below;
            above += Math.Max(0, value);
            below += Math.Min(0, value);
            var height = Y(0) - Y(Math.Abs(value));
            marks.Append(Invariant(
                $"<rect fill=\"{Colour(name)}\" x=\"{x:0.##}\" y=\"{Y(top):0.#}\" width=\"{width:0.##}\" height=\"{height:0.#}\"/>"));
        }
    }

    public override string ToString()
    {
        var heading = WebUtility.HtmlEncode(title);
        var legend = names.Select(name => $"<li><span style=\"background:{Colour(name)}\"></span>{WebUtility.HtmlEncode(name)}</li>");
        return Invariant($"<h3>{heading}</h3><svg viewBox=\"0 0 {Width} {Height}\" role=\"img\" aria-label=\"{heading}\">{marks}</svg>")
            + $"<ul class=\"legend\">{string.Concat(legend)}</ul>\n";
    }

    /// <summary>The next of 1, 2 and 5 times a power of ten.</summary>
    private static double RoundStep(double step)
    {
        var power = Math.Pow(10, Math.Floor(Math.Log10(step)));
        return power * (step / power) switch { <= 1 => 1, <= 2 => 2, <= 5 => 5, _ => 10 };
    }

    private static double X(double share) => double.Lerp(Left, Right, share);

    private double Y(double value) => double.Lerp(Bottom, Top, (value - least) / (most - least));

    private string Colour(string name)
    {
        if (!names.Contains(name))
        {
            names.Add(name);
        }

        return Colours[names.IndexOf(name) % Colours.Length];
    }

    private void Text(double x, double y, string anchor, string text) =>
        marks.Append(Invariant($"<text x=\"{x:0.#}\" y=\"{y:0.#}\" text-anchor=\"{anchor}\">{WebUtility.HtmlEncode(text)}</text>"));
}
