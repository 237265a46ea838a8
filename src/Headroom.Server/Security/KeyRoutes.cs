using System.Text.Json.Serialization;
using Headroom.Admin;
using Headroom.Market;
using Headroom.Storage;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Headroom.Server;

/// <summary>The same four routes for one market's keys and for the keys to every market.</summary>
internal static class KeyRoutes
{
    private const int MaxGraceSeconds = 30 * 24 * 3600;
    private const int MaxText = 200;

    public static void MapKeys(this IEndpointRouteBuilder app)
    {
        foreach (var (path, kind) in ((string, string)[])[("/v1/keys", "Key"), ("/v1/markets/{market}/keys", "MarketKey")])
        {
            var keys = app.MapGroup(path).WithTags("Keys").AllowAnyRegion();
            keys.MapGet("", ListAsync).WithName($"list{kind}s")
                .WithSummary("Lists keys, without their secrets.");
            keys.MapPost("", IssueAsync).WithName($"issue{kind}")
                .WithSummary("Issues a key. Its secret is shown only in this answer.");
            keys.MapPost("{id}/rotate", RotateAsync).WithName($"rotate{kind}")
                .WithSummary("Replaces a key. The old one works for graceSeconds more.");
            keys.MapDelete("{id}", RevokeAsync).WithName($"revoke{kind}")
                .WithSummary("Revokes a key and ends its open streams.");
        }
    }

    private static async Task<IEnumerable<KeyView>> ListAsync(HttpContext http, KeyStore store) =>
        (await store.ListAsync(await MarketAsync(http)))
            .Select(key => new KeyView(key.Id, key.Name, ApiKeys.Holder(key).Role, key.Coordinator, key.Created, key.Expires));

    private static async Task<Created<IssuedKey>> IssueAsync(HttpContext http, KeyRequest request, ApiKeys keys)
    {
        var market = await MarketAsync(http);
        var participant = request.Role == Role.Participant;
        (bool Holds, string Field, string Rule)[] rules =
        [
            (IsText(request.Name), "name", $"needs 1 to {MaxText} printable characters that say who holds the key"),
            (request.Role is { } role && Enum.IsDefined(role), "role", "must be participant, operator or auditor"),
            (!participant || market is not null, "role", "a participant belongs to one market: use /v1/markets/{market}/keys"),
            (participant ? IsText(request.Coordinator) : request.Coordinator is null,
                "coordinator", "is needed for a participant, and only then"),
            (!(request.Expires <= DateTimeOffset.UtcNow), "expires", $"{request.Expires:O} has passed"),
        ];
        if (rules.Where(rule => !rule.Holds).Select(rule => new InputProblem(rule.Field, rule.Rule)).ToList() is [_, ..] problems)
        {
            throw new InputException(problems);
        }

        var holder = new Caller(request.Name!, request.Role!.Value, market, request.Coordinator);
        return TypedResults.Created((string?)null, await keys.IssueAsync(holder, request.Expires, http.Caller().Name));
    }

    private static async Task<IssuedKey> RotateAsync(HttpContext http, string id, ApiKeys keys, KeyStore store, int graceSeconds = 0) =>
        graceSeconds is < 0 or > MaxGraceSeconds
            ? throw new InputException(nameof(graceSeconds), $"{graceSeconds} is not from 0 to {MaxGraceSeconds} (30 days)")
            : await keys.RotateAsync(await FindAsync(http, id, store), TimeSpan.FromSeconds(graceSeconds), http.Caller().Name);

    private static async Task<NoContent> RevokeAsync(HttpContext http, string id, ApiKeys keys, KeyStore store)
    {
        await keys.RevokeAsync(await FindAsync(http, id, store), http.Caller().Name);
        return TypedResults.NoContent();
    }

    private static bool IsText(string? text) => !string.IsNullOrWhiteSpace(text) && text.Length <= MaxText && !text.Any(char.IsControl);

    // The id is not echoed: someone may paste a whole secret in its place.
    private static async Task<StoredKey> FindAsync(HttpContext http, string id, KeyStore store) =>
        (await store.ListAsync(await MarketAsync(http))).FirstOrDefault(key => key.Id == id)
            ?? throw new RefusalException(Refusal.NotFound, "There is no key with that id here.");

    private static async Task<string?> MarketAsync(HttpContext http) =>
        http.GetRouteValue("market") is string market
            ? (await http.RequestServices.GetRequiredService<MarketDirectory>().GetAsync(market)).Market
            : null;
}
