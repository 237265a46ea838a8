using Headroom.Market;
using Headroom.Server;

namespace Headroom.Web;

/// <summary>
/// Gives every console response its security headers, and shows a browser a page where the API would answer problem+json.
/// </summary>
internal sealed class ConsoleMiddleware(RequestDelegate next, RefusalReporter reporter)
{
    private const string Policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        + "form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

    public Task InvokeAsync(HttpContext http) => http.Request.Path.StartsWithSegments(WebConsole.Root) ? ServeAsync(http) : next(http);

    private async Task ServeAsync(HttpContext http)
    {
        var headers = http.Response.Headers;
        (headers.ContentSecurityPolicy, headers.XContentTypeOptions, headers.CacheControl) = (Policy, "nosniff", "no-store");
        headers["Referrer-Policy"] = "same-origin";
        var wantsPage = HttpMethods.IsGet(http.Request.Method)
            && $"{http.Request.Headers.Accept}".Contains("text/html", StringComparison.Ordinal);
        try
        {
            await next(http);
            if (wantsPage && http.Response is { HasStarted: false, StatusCode: StatusCodes.Status404NotFound })
            {
                throw new RefusalException(Refusal.NotFound, "There is no such page.");
            }
        }
        catch (Exception error)
            when (wantsPage && error is not MovedException && !http.Response.HasStarted && !http.RequestAborted.IsCancellationRequested)
        {
            // Signing in happens at the address that was asked for, so there is none to carry along and return to.
            var reply = reporter.Report(http, error);
            Html body = $"""
                <div class="title"><h1>This cannot be shown</h1></div>{Parts.Notice($"{reply.Message}", Tone.Bad)}
                <p>{Parts.Link(WebConsole.Root, "Back to the console")}</p>
                """;
            var page = reply.HttpStatus == StatusCodes.Status401Unauthorized
                ? SignInPage.Show(reply.HttpStatus)
                : new Frame("Not shown", body) { Status = reply.HttpStatus };
            await page.ExecuteAsync(http);
        }
    }
}
