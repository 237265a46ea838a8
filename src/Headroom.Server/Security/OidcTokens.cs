using Headroom.Market;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace Headroom.Server;

/// <summary>Checks bearer tokens against the keys that an OpenID Connect issuer publishes.</summary>
internal sealed class OidcTokens(OidcOptions options, ILogger? log = null)
{
    private static readonly TimeSpan ClockSkew = TimeSpan.FromSeconds(30);

    private readonly JsonWebTokenHandler handler = new();
    private readonly IssuerKeys issuer = new(options.Authority!, log ?? NullLogger.Instance);

    /// <returns>Null unless the issuer signed the token, for this audience, and it is in date.</returns>
    /// <exception cref="RefusalException">Only the issuer could tell, and it is out of reach. Or the token lacks a claim.</exception>
    public async Task<Caller?> FindAsync(string token)
    {
        if (!handler.CanReadToken(token) || await ValidateAsync(token) is not { IsValid: true } result)
        {
            return null;
        }

        string? Claim(string name) => result.ClaimsIdentity.FindAll(name).ToList() is [{ Value: not "" } only] ? only.Value : null;
        var name = $"oidc:{Claim(JwtRegisteredClaimNames.Sub)}";
        return (Claim(options.RoleClaim), Claim(options.MarketClaim), Claim(options.CoordinatorClaim)) switch
        {
            ("participant", { } market and not "*", { } coordinator) => new Caller(name, Role.Participant, market, coordinator),
            ("operator", { } market, _) => new Caller(name, Role.Operator, market == "*" ? null : market),
            ("auditor", { } market, _) => new Caller(name, Role.Auditor, market == "*" ? null : market),
            _ => throw new RefusalException(
                Refusal.Forbidden,
                $"The token needs one {options.RoleClaim} and one {options.MarketClaim}, "
                + $"and for a participant one {options.CoordinatorClaim}."),
        };
    }

    private async Task<TokenValidationResult> ValidateAsync(string token)
    {
        var known = await issuer.GetAsync();
        var result = await ValidateAsync(token, known);
        if (result.Exception is not SecurityTokenInvalidSignatureException)
        {
            return result;
        }

        // The key may be newer than what is known here.
        var latest = await issuer.FetchAsync();
        result = latest == known ? result : await ValidateAsync(token, latest);
        return !latest.Reached && result.Exception is SecurityTokenSignatureKeyNotFoundException ? throw OutOfReach() : result;
    }

    private Task<TokenValidationResult> ValidateAsync(string token, IssuerView view) => handler.ValidateTokenAsync(token, new()
    {
        ValidIssuer = (view.Published ?? throw OutOfReach()).Issuer,
        IssuerSigningKeys = view.Published.SigningKeys,
        ValidAudience = options.Audience,
        ClockSkew = ClockSkew,
    });

    private static RefusalException OutOfReach() =>
        new(Refusal.Unavailable, "The token cannot be checked now, because its issuer is out of reach. Send the call again.");
}
