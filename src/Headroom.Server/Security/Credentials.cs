using System.Text;
using Headroom.Market;

namespace Headroom.Server;

/// <summary>Finds the caller behind a request's <c>authorization</c> header, or else its console session.</summary>
public sealed class Credentials(ApiKeys keys, Sessions sessions, CallerLimits limits, ServerOptions options, ILogger<Credentials> log)
{
    private readonly OidcTokens? tokens = options.Oidc is { } oidc ? new OidcTokens(oidc, log) : null;

    public async ValueTask<Caller> IdentifyAsync(HttpContext http) =>
        await IdentifyAsync(http, Secret(http) ?? await sessions.KeyAsync(http));

    public async ValueTask<Caller> IdentifyAsync(HttpContext http, string? secret)
    {
        var keyless = limits.ForAddress(http.Connection.RemoteIpAddress);
        if (secret is not null && await FindAsync(secret, keyless) is { } caller)
        {
            return caller;
        }

        if (!keyless.TrySpend())
        {
            throw new RefusalException(
                Refusal.Limit, $"An address may make {options.Limits.KeylessCallsPerSecond} calls a second without a valid key.");
        }

        throw new RefusalException(
            Refusal.Unauthenticated,
            secret is null
                ? "Send a key in the header 'authorization: Bearer KEY', or sign in."
                : "The key or token is unknown, expired or revoked.");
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

    private async ValueTask<Caller?> FindAsync(string secret, Allowance keyless)
    {
        if (!secret.StartsWith(ApiKeys.Prefix, StringComparison.Ordinal))
        {
            return tokens is null ? null : await tokens.FindAsync(secret);
        }

        // A flood of forged keys costs the store one query a second, and real keys from the same address still get in.
        return keyless.IsSpent && !await keys.WasIssuedAsync(secret) ? null : await keys.FindAsync(secret);
    }
}
