using System.Text;
using Headroom.Market;

namespace Headroom.Server;

/// <summary>Finds the caller behind a request's <c>authorization</c> header, or else its console session.</summary>
public sealed class Credentials(ApiKeys keys, Sessions sessions, ServerOptions options)
{
    private readonly OidcTokens? tokens = options.Oidc is { } oidc ? new OidcTokens(oidc) : null;

    public async ValueTask<Caller> IdentifyAsync(HttpContext http) => await IdentifyAsync(Secret(http) ?? await sessions.KeyAsync(http)
        ?? throw new RefusalException(Refusal.Unauthenticated, "Send a key in the header 'authorization: Bearer KEY', or sign in."));

    public async ValueTask<Caller> IdentifyAsync(string secret)
    {
        var caller = secret.StartsWith(ApiKeys.Prefix, StringComparison.Ordinal) ? await keys.FindAsync(secret)
            : tokens is null ? null
            : await tokens.FindAsync(secret);
        return caller ?? throw new RefusalException(Refusal.Unauthenticated, "The key or token is unknown, expired or revoked.");
    }

    private static string? Secret(HttpContext http)
    {
        if (http.Request.Headers.Authorization is not [{ } header]
            || header.Split(' ', 2, StringSplitOptions.TrimEntries) is not [var scheme, var value])
        {
            return null;
        }

        if (scheme.Equals("Basic", StringComparison.OrdinalIgnoreCase) && Access.TakesBrowserLogin(http))
        {
            var login = new byte[value.Length];
            return Convert.TryFromBase64String(value, login, out var length)
                ? Encoding.UTF8.GetString(login, 0, length).Split(':', 2)[^1]
                : null;
        }

        return scheme.Equals("Bearer", StringComparison.OrdinalIgnoreCase) ? value : null;
    }
}
