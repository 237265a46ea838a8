using Headroom.Market;
using Headroom.Server;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Headroom.Web;

internal static class SignInPage
{
    private const int LongestBody = 8 << 10;

    public static Frame Show(int status) => new("Sign in", $"""
        <section class="card sign-in"><h1>Sign in</h1>
        <form method="post" data-call="POST {WebConsole.Root}/sign-in" data-next="{(status == StatusCodes.Status200OK ? WebConsole.Root : "")}">
        <label><span>Key</span><input type="password" name="key" autocomplete="off" required autofocus></label>
        <div class="outcome" role="alert"></div><button class="primary">Sign in</button></form>
        {Parts.Note("Staff issue keys. The first one is shown when the server first starts.")}
        <noscript>{Parts.Notice($"The console needs JavaScript.", Tone.Warn)}</noscript></section>
        """)
    { Status = status };

    public static async Task<NoContent> SignInAsync(HttpContext http, Credentials credentials, Sessions sessions)
    {
        // Another site's form cannot set a header, and its scripts may not, so it cannot sign a visitor in as someone else.
        if (!http.Request.Headers.ContainsKey(Sessions.TokenHeader))
        {
            throw new RefusalException(Refusal.Forbidden, "Sign in from the console's own page.");
        }

        http.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = LongestBody;
        var key = (await http.ReadRecordAsync<SignIn>()).Key.Trim();
        await credentials.IdentifyAsync(http, key);
        await sessions.BeginAsync(http, key);
        return TypedResults.NoContent();
    }

    public static async Task<NoContent> SignOutAsync(HttpContext http, Sessions sessions)
    {
        await sessions.EndAsync(http);
        return TypedResults.NoContent();
    }

    private sealed record SignIn(string Key);
}
