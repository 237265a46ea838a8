using Headroom.Formats;
using Headroom.Operations;

namespace Headroom.Web;

internal enum Tone
{
    Plain,
    Good,
    Busy,
    Strained,
    Warn,
    Bad,
}

/// <summary>The pieces that every page is made of.</summary>
internal static class Parts
{
    public static string Class(this Tone tone) => EnumNames.Of(tone);

    /// <param name="aside">Units, a hint or a control, beside the title.</param>
    public static Html Card(string title, Html body, Html? aside = null) =>
        $"""<section class="card"><header><h2>{title}</h2><div class="aside">{aside}</div></header>{body}</section>""";

    public static Html Columns(params Html[] cards) => $"""<div class="columns">{Html.Each(cards, card => card)}</div>""";

    public static Html Tiles(params Html[] tiles) => $"""<dl class="tiles">{Html.Each(tiles, tile => tile)}</dl>""";

    public static Html Tile(string name, string figure, string note, Tone tone = Tone.Plain) =>
        $"""<div class="tile {tone.Class()}"><dt>{name}</dt><dd><strong>{figure}</strong> <span>{note}</span></dd></div>""";

    public static Html Badge(string text, Tone tone) => $"""<span class="badge {tone.Class()}">{text}</span>""";

    public static Html Notice(Html text, Tone tone) => $"""<p class="notice {tone.Class()}">{text}</p>""";

    public static Html Note(string text) => $"""<p class="note">{text}</p>""";

    public static Html List(IEnumerable<string> lines) => $"<ul>{Html.Each(lines, line => $"<li>{line}</li>")}</ul>";

    public static Html Link(string href, string text) => $"""<a href="{href}">{text}</a>""";

    /// <summary>A link that opens an explanation beside the page, or just the text where there is none.</summary>
    public static Html Why(string? href, string text) =>
        href is null ? Html.Of($"{text}") : Html.Of($"""<a href="{href}" data-why>{text}</a>""");

    public static Html Tabs(string name, IEnumerable<(string Text, string Href, bool Current)> tabs) => $"""
        <nav class="tabs" aria-label="{name}">{Html.Each(tabs, tab =>
            $"""<a href="{tab.Href}"{Html.If(tab.Current, () => $" aria-current=\"page\"")}>{tab.Text}</a>""")}</nav>
        """;

    public static Html Legend(IEnumerable<(string Style, string Name)> keys) =>
        $"""<ul class="legend">{Html.Each(keys, key => $"""<li><i class="key {key.Style}"></i>{key.Name}</li>""")}</ul>""";

    /// <summary>A box that scrolls, which the keyboard can reach.</summary>
    public static Html Scroller(string name, Html content) =>
        $"""<div class="scroll" tabindex="0" role="group" aria-label="{name}">{content}</div>""";
}
