using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Unicode;

namespace Headroom.Web;

/// <summary>
/// Markup, written as an interpolated string. Only its literal parts can be tags: every string in a hole is escaped, and no string converts
/// to this type, so what a user typed stays text.
/// </summary>
[InterpolatedStringHandler]
internal sealed class Html(int literalLength, int formattedCount)
{
    private static readonly HtmlEncoder Encoder = HtmlEncoder.Create(UnicodeRanges.All);

    private readonly StringBuilder text = new(literalLength + (8 * formattedCount));

    public static Html Empty => new(0, 0);

    /// <summary>Makes an interpolated string markup where it would otherwise be text.</summary>
    public static Html Of(Html html) => html;

    public static Html If(bool condition, Func<Html> html) => condition ? html() : Empty;

    public static Html Each<T>(IEnumerable<T> items, Func<T, Html> html)
    {
        var all = Empty;
        foreach (var item in items)
        {
            all.AppendFormatted(html(item));
        }

        return all;
    }

    public static Html Each(int count, Func<int, Html> html) => Each(Enumerable.Range(0, count), html);

    public void AppendLiteral(string markup) => text.Append(markup);

    public void AppendFormatted(Html? markup) => text.Append(markup?.text);

    public void AppendFormatted(string? words) => text.Append(Encoder.Encode(words ?? ""));

    public void AppendFormatted(long whole) => text.Append(whole.ToString(CultureInfo.InvariantCulture));

    /// <summary>A coordinate. Figures for people go through <see cref="Figures"/>.</summary>
    public void AppendFormatted(double coordinate) => text.Append(coordinate.ToString("0.#", CultureInfo.InvariantCulture));

    public override string ToString() => text.ToString();
}
