using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Headroom.Market;
using Headroom.Storage;

namespace Headroom.Server;

/// <param name="Key">What the user signed in with. It is checked again on every call, so revoking it ends the session.</param>
/// <param name="Token">Sent with each call that writes. Another site can make a browser send the cookie, but cannot read this.</param>
public sealed record Session(string Key, string Token, DateTimeOffset Ends);

/// <summary>
/// Keeps a session in a cookie that no script can read. It is sealed with a secret in the store, so any silo can open it; that secret alone
/// lets no one in, since the cookie must still hold a valid key.
/// </summary>
public sealed class Sessions(Archive archive)
{
    public const string TokenHeader = "X-Headroom-Token";

    // Browsers take a cookie with the __Host- prefix only from this very host over HTTPS.
    private const string PlainCookie = "headroom", SecureCookie = "__Host-headroom";
    private const string Ended = "ended-session";
    private const int NonceBytes = 12, TagBytes = 16;

    private static readonly TimeSpan Shift = TimeSpan.FromHours(12);

    private byte[]? secret;

    public async Task BeginAsync(HttpContext http, string key)
    {
        var session = new Session(key, RandomNumberGenerator.GetHexString(32), DateTimeOffset.UtcNow + Shift);
        var plain = JsonSerializer.SerializeToUtf8Bytes(session);
        var nonce = RandomNumberGenerator.GetBytes(NonceBytes);
        var tag = new byte[TagBytes];
        var hidden = new byte[plain.Length];
        using var cipher = await CipherAsync();
        cipher.Encrypt(nonce, plain, hidden, tag);
        var (name, options) = Cookie(http);
        http.Response.Cookies.Append(name, Base64Url.EncodeToString([.. nonce, .. tag, .. hidden]), options);
    }

    /// <summary>The store remembers it, so that no copy of the cookie is any good either, on any silo.</summary>
    public async Task EndAsync(HttpContext http)
    {
        if (http.Features.Get<Session>() is { } session)
        {
            await archive.AddAsync(market: "", Ended, session.Token, JsonSerializer.SerializeToUtf8Bytes(session.Ends));
        }

        var (name, options) = Cookie(http);
        http.Response.Cookies.Delete(name, options);
    }

    /// <returns>The key behind the request's cookie, if it has one that is still good.</returns>
    /// <exception cref="RefusalException">It would write, and lacks the session's token.</exception>
    public async ValueTask<string?> KeyAsync(HttpContext http)
    {
        var request = http.Request;
        var cookie = request.Cookies[SecureCookie] ?? (request.IsHttps ? null : request.Cookies[PlainCookie]);
        var ours = request.Path.StartsWithSegments(IConsole.Root) || request.Path.StartsWithSegments("/v1");
        if (!ours || cookie is null || await OpenAsync(cookie) is not { } session || session.Ends <= DateTimeOffset.UtcNow
            || await archive.GetAsync(market: "", Ended, session.Token) is not null)
        {
            return null;
        }

        if (!HttpMethods.IsGet(request.Method) && !CryptographicOperations.FixedTimeEquals(
            Encoding.UTF8.GetBytes($"{request.Headers[TokenHeader]}"), Encoding.UTF8.GetBytes(session.Token)))
        {
            throw new RefusalException(Refusal.Forbidden, "This did not come from a page of the current session. Load the page again.");
        }

        http.Features.Set(session);
        return session.Key;
    }

    /// <summary>Behind a proxy that ends TLS, only the browser's own origin shows that it is on HTTPS.</summary>
    private static (string Name, CookieOptions Options) Cookie(HttpContext http)
    {
        var secure = http.Request.IsHttps || $"{http.Request.Headers.Origin}".StartsWith("https://", StringComparison.Ordinal);
        return (secure ? SecureCookie : PlainCookie, new() { HttpOnly = true, Secure = secure, SameSite = SameSiteMode.Strict });
    }

    private async Task<Session?> OpenAsync(string cookie)
    {
        if (!Base64Url.IsValid(cookie, out var length) || length <= NonceBytes + TagBytes)
        {
            return null;
        }

        using var cipher = await CipherAsync();
        try
        {
            var bytes = Base64Url.DecodeFromChars(cookie);
            var plain = new byte[length - NonceBytes - TagBytes];
            cipher.Decrypt(bytes.AsSpan(0, NonceBytes), bytes.AsSpan(NonceBytes + TagBytes), bytes.AsSpan(NonceBytes, TagBytes), plain);
            return JsonSerializer.Deserialize<Session>(plain);
        }
        catch (Exception error) when (error is CryptographicException or FormatException)
        {
            return null;
        }
    }

    // It belongs to no market. Of two silos that make one at once, both go on with the first one's.
    private async Task<AesGcm> CipherAsync() =>
        new(secret ??= await archive.AddAsync(market: "", "secret", "console-cookie", RandomNumberGenerator.GetBytes(32)), TagBytes);
}
