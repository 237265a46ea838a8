using System.Collections.Concurrent;
using System.Net;
using System.Security.Cryptography;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace Headroom.Server.Tests;

/// <summary>An OpenID Connect issuer on loopback.</summary>
internal sealed class TestIssuer : IAsyncDisposable
{
    private readonly ConcurrentDictionary<string, RsaSecurityKey> published = new();
    private WebApplication app = null!;
    private int fetches;

    public OidcOptions Options => new() { Authority = new Uri(Address), Audience = "headroom" };

    /// <summary>While set, it answers 502.</summary>
    public bool Down { get; set; }

    /// <summary>How often its keys have been read.</summary>
    public int Fetches => Volatile.Read(ref fetches);

    private string Address => app.Urls.Single();

    public static RsaSecurityKey NewKey(string id) => new(RSA.Create(2048)) { KeyId = id };

    public static async Task<TestIssuer> StartAsync()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        builder.Services.AddRouting();
        var issuer = new TestIssuer { app = builder.Build() };
        issuer.app.MapGet("/.well-known/openid-configuration", issuer.Describe);
        issuer.app.MapGet("/keys", issuer.ListKeys);
        await issuer.app.StartAsync();
        return issuer;
    }

    /// <summary>A new key, in place of any with its id.</summary>
    public RsaSecurityKey Publish(string id) => published[id] = NewKey(id);

    /// <param name="change">Runs last.</param>
    public string Token(RsaSecurityKey key, string? role, object? market, Action<SecurityTokenDescriptor>? change = null)
    {
        (string Name, object? Value)[] claims = [("sub", "desk-1"), ("headroom_role", role), ("headroom_market", market)];
        var token = new SecurityTokenDescriptor
        {
            Issuer = Address,
            Audience = "headroom",
            NotBefore = DateTime.UtcNow.AddHours(-2),
            Expires = DateTime.UtcNow.AddHours(1),
            SigningCredentials = new(key, SecurityAlgorithms.RsaSha256),
            Claims = claims.Where(claim => claim.Value is not null).ToDictionary(claim => claim.Name, claim => claim.Value!),
        };
        change?.Invoke(token);
        return new JsonWebTokenHandler().CreateToken(token);
    }

    public ValueTask DisposeAsync() => app.DisposeAsync();

    private IResult Describe() => Down ? Results.StatusCode(502) : Results.Ok(new { issuer = Address, jwks_uri = $"{Address}/keys" });

    private IResult ListKeys()
    {
        Interlocked.Increment(ref fetches);
        var keys = from key in published.Values
                   let open = key.Rsa.ExportParameters(includePrivateParameters: false)
                   select new
                   {
                       kty = "RSA",
                       use = "sig",
                       kid = key.KeyId,
                       n = Base64UrlEncoder.Encode(open.Modulus),
                       e = Base64UrlEncoder.Encode(open.Exponent),
                   };
        return Results.Ok(new { keys });
    }
}
