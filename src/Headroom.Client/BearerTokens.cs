namespace Headroom.Client;

/// <summary>Puts the caller's key, or its token of the moment, on each try at a call.</summary>
internal sealed class BearerTokens(Func<CancellationToken, ValueTask<string>> token, HttpMessageHandler connection)
    : DelegatingHandler(connection)
{
    protected override async Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
    {
        request.Headers.TryAddWithoutValidation("authorization", $"Bearer {await token(cancellationToken).ConfigureAwait(false)}");
        return await base.SendAsync(request, cancellationToken).ConfigureAwait(false);
    }
}
