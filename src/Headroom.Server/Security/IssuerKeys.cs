using System.Diagnostics;
using Microsoft.IdentityModel.Protocols;
using Microsoft.IdentityModel.Protocols.OpenIdConnect;

namespace Headroom.Server;

/// <summary>What an issuer last published.</summary>
/// <param name="Published">Null until it has been reached.</param>
/// <param name="Reached">Whether the latest try got through.</param>
internal sealed record IssuerView(OpenIdConnectConfiguration? Published, bool Reached);

/// <summary>
/// An OpenID Connect issuer's signing keys. The library's own manager fetches a new key in the background and at most every five minutes,
/// and refuses its tokens meanwhile.
/// </summary>
internal sealed partial class IssuerKeys(Uri authority, ILogger log)
{
    /// <summary>After a fetch that found nothing new, so that made-up tokens cannot flood the issuer.</summary>
    public static readonly TimeSpan Rest = TimeSpan.FromSeconds(5);

    /// <summary>How long a key that the issuer has withdrawn may still be trusted.</summary>
    private static readonly TimeSpan TrustFor = TimeSpan.FromMinutes(10);

    private static readonly TimeSpan FetchTimeout = TimeSpan.FromSeconds(5);

    private readonly string address = $"{authority.AbsoluteUri.TrimEnd('/')}/.well-known/openid-configuration";
    private readonly HttpDocumentRetriever documents = new() { RequireHttps = !authority.IsLoopback };
    private readonly Lock gate = new();
    private readonly Stopwatch sinceFetch = new();
    private Task<IssuerView>? fetching;
    private IssuerView view = new(Published: null, Reached: false);
    private bool resting;

    /// <summary>Waits for the issuer only if it has never been reached.</summary>
    public Task<IssuerView> GetAsync()
    {
        lock (gate)
        {
            if (view.Published is null)
            {
                return FetchAsync();
            }

            if (!view.Reached || sinceFetch.Elapsed > TrustFor)
            {
                _ = FetchAsync();
            }

            return Task.FromResult(view);
        }
    }

    /// <summary>Asks the issuer again, unless it is too soon. Those who ask at once share one fetch.</summary>
    public Task<IssuerView> FetchAsync()
    {
        lock (gate)
        {
            return resting && sinceFetch.Elapsed < Rest ? Task.FromResult(view) : fetching ??= Task.Run(DownloadAsync);
        }
    }

    private static IEnumerable<string> Thumbprints(OpenIdConnectConfiguration? published) =>
        published?.JsonWebKeySet?.Keys.Select(key => $"{key.Kid} {key.N} {key.X} {key.X5t}") ?? [];

    private async Task<IssuerView> DownloadAsync()
    {
        OpenIdConnectConfiguration? published = null;
        try
        {
            using var deadline = new CancellationTokenSource(FetchTimeout);
            published = await OpenIdConnectConfigurationRetriever.GetAsync(address, documents, deadline.Token);
        }
        catch (Exception error)
        {
            LogUnreachable(log, authority, error.GetBaseException().Message);
        }

        lock (gate)
        {
            resting = !Thumbprints(published).Except(Thumbprints(view.Published)).Any();
            view = new IssuerView(published ?? view.Published, Reached: published is not null);
            fetching = null;
            sinceFetch.Restart();
            return view;
        }
    }

    [LoggerMessage(LogLevel.Error, "The OIDC issuer {Authority} cannot be reached, so only the keys known so far are accepted: {Cause}")]
    private static partial void LogUnreachable(ILogger log, Uri authority, string cause);
}
