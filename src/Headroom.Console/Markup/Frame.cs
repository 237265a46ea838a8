using Headroom.Formats;
using Headroom.Server;

namespace Headroom.Web;

/// <summary>A whole page.</summary>
internal sealed record Frame(string Title, Html Body) : IResult
{
    public int Status { get; init; } = StatusCodes.Status200OK;

    /// <summary>What the top bar holds between the name and who is signed in.</summary>
    public Html? Navigation { get; init; }

    /// <summary>The zone in which forms read times.</summary>
    public string? TimeZone { get; init; }

    public static Html Brand() => $"""
        <span class="brand"><svg viewBox="0 0 24 24" aria-hidden="true"><path d="M2 4H22"/><path d="M2 20H8V15H15V10H22"/></svg>Headroom</span>
        """;

    public static Html ThemeButton() =>
        $"""<button type="button" class="quiet" data-theme-switch aria-label="Switch between light and dark">◐</button>""";

    public static Html Drawer() => $"""
        <dialog class="drawer" aria-label="Explanation"><form method="dialog">
        <button aria-label="Close">✕</button></form><div tabindex="0"></div></dialog>
        """;

    public Task ExecuteAsync(HttpContext httpContext)
    {
        const string Files = $"{WebConsole.Root}/assets";
        var caller = httpContext.Features.Get<Caller>();
        var session = httpContext.Features.Get<Session>();
        Html page = $"""
            <!doctype html><html lang="en" data-token="{session?.Token}" data-zone="{TimeZone}"><head><meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1"><title>{Title} · Headroom</title>
            <link rel="icon" href="{Files}/icon.svg"><link rel="stylesheet" href="{Files}/console.css">
            <script src="{Files}/pictures.js"></script><script src="{Files}/console.js" type="module"></script></head>
            <body><a class="skip" href="#main">Skip to the content</a>
            <header class="top"><a href="{WebConsole.Root}">{Brand()}</a>{Navigation}<span class="who">
            {Html.If(caller is not null, () =>
                $"<span>{caller!.Name} <small>{caller.Coordinator ?? EnumNames.Of(caller.Role)}</small></span>")}
            {ThemeButton()}
            {Html.If(session is not null, () => $"""
                <form method="post" data-call="POST {WebConsole.Root}/sign-out"
                data-next="{WebConsole.Root}/sign-in"><button class="quiet">Sign out</button></form>
                """)}</span></header>
            <main id="main" tabindex="-1">{Body}</main><footer><p class="toast" role="status"></p></footer>{Drawer()}</body></html>
            """;
        return TypedResults.Content(page.ToString(), "text/html; charset=utf-8", statusCode: Status).ExecuteAsync(httpContext);
    }
}
