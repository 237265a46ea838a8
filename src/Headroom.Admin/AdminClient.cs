using System.Net;
using System.Net.Http.Headers;
using System.Net.Http.Json;
using System.Text.Json;
using Headroom.Market;
using Headroom.Server;

namespace Headroom.Admin;

/// <summary>
/// Calls the admin API. A refusal comes back as the <see cref="InputException"/> or <see cref="RefusalException"/> that it was.
/// </summary>
public sealed class AdminClient(Uri address, string key) : IDisposable
{
    /// <summary>Holds, percent-encoded, a doubt about a call that was carried out.</summary>
    public const string WarningHeader = "Headroom-Warning";

    // A redirect would drop the key, so a market's move is reported instead.
    private readonly HttpClient http = new(new SocketsHttpHandler { AllowAutoRedirect = false, UseProxy = !address.IsLoopback })
    {
        BaseAddress = new Uri($"{address.AbsoluteUri.TrimEnd('/')}/v1/"),
        Timeout = TimeSpan.FromMinutes(10),
        DefaultRequestHeaders = { Authorization = new AuthenticationHeaderValue("Bearer", key) },
    };

    /// <summary>Hears of each warning that comes with an answer.</summary>
    public Action<string>? Warned { get; init; }

    /// <summary>Has every call refuse to replace what has the same id.</summary>
    public bool OnlyNew { get; init; }

    public AdminMarket Market(string id) => new(this, id);

    public Task<Caller> GetCallerAsync() => GetAsync<Caller>("caller");

    public Task<IReadOnlyList<MarketLocation>> ListMarketsAsync() => GetAsync<IReadOnlyList<MarketLocation>>("markets");

    /// <param name="path">From <c>/v1/</c>.</param>
    public Task<T> GetAsync<T>(string path) => SendAsync<T>(HttpMethod.Get, path);

    public async Task<T> SendAsync<T>(HttpMethod method, string path, object? body = null) =>
        JsonSerializer.Deserialize<T>(await SendAsync(method, path, body), AdminJson.Options)!;

    /// <param name="body">A record, or content to send as it is.</param>
    /// <returns>The body of the answer.</returns>
    public async Task<byte[]> SendAsync(HttpMethod method, string path, object? body = null)
    {
        using var request = new HttpRequestMessage(method, path)
        {
            Content = body is null or HttpContent ? (HttpContent?)body : JsonContent.Create(
                body, body.GetType(), options: AdminJson.Options),
        };
        try
        {
            if (OnlyNew)
            {
                request.Headers.IfNoneMatch.Add(EntityTagHeaderValue.Any);
            }

            using var response = await http.SendAsync(request);
            foreach (var warning in response.Headers.TryGetValues(WarningHeader, out var warnings) ? warnings : [])
            {
                Warned?.Invoke(Uri.UnescapeDataString(warning));
            }

            return response.IsSuccessStatusCode ? await response.Content.ReadAsByteArrayAsync() : throw await RefusalAsync(response);
        }
        catch (HttpRequestException error)
        {
            throw new RefusalException(Refusal.Unavailable, $"The server at {address} did not answer: {error.GetBaseException().Message}");
        }
    }

    public void Dispose() => http.Dispose();

    private static async Task<Exception> RefusalAsync(HttpResponseMessage response)
    {
        var problem = response.Content.Headers.ContentType?.MediaType == "application/problem+json"
            ? await response.Content.ReadFromJsonAsync<Problem>()
            : null;
        var message = problem?.Detail
            ?? $"{response.RequestMessage?.RequestUri} answered {(int)response.StatusCode} {response.ReasonPhrase}.";
        if (problem?.Errors is { } errors)
        {
            return new InputException([.. errors.SelectMany(field => field.Value.Select(rule => new InputProblem(field.Key, rule)))]);
        }

        return response.StatusCode == HttpStatusCode.BadRequest ? new InputException("", message) : new RefusalException(
            response.StatusCode switch
            {
                HttpStatusCode.NotFound => Refusal.NotFound,
                HttpStatusCode.Conflict => problem?.Reason == "conflict" ? Refusal.Conflict : Refusal.WrongState,
                HttpStatusCode.Unauthorized => Refusal.Unauthenticated,
                HttpStatusCode.Forbidden => Refusal.Forbidden,
                HttpStatusCode.TooManyRequests or HttpStatusCode.RequestEntityTooLarge => Refusal.Limit,
                HttpStatusCode.TemporaryRedirect or HttpStatusCode.MisdirectedRequest => Refusal.Elsewhere,
                _ => Refusal.Unavailable,
            },
            message);
    }

    private sealed record Problem(string? Detail, string? Reason, Dictionary<string, string[]>? Errors);
}
