using System.Diagnostics;
using System.Net;
using Grpc.Core;
using Headroom.Client;
using Headroom.Market;
using Microsoft.IdentityModel.Tokens;

namespace Headroom.Server.Tests;

public sealed class OidcTests
{
    [Fact]
    public async Task A_token_gives_its_claims_rights_only_if_the_issuer_signed_it_for_this_service_and_it_is_in_date()
    {
        await using var issuer = await TestIssuer.StartAsync();
        var issuerKey = issuer.Publish("current");
        var oidc = issuer.Options;
        await using var server = await StartAsync(issuer);
        await server.AddBareMarketsAsync("west", "east");

        string Token(string? role, object? market, Action<SecurityTokenDescriptor>? spoil = null) =>
            issuer.Token(issuerKey, role, market, spoil);

        (string Case, string Token, HttpStatusCode Expected)[] tries =
        [
            ("its market's operator", Token("operator", "west"), HttpStatusCode.OK),
            ("every market's auditor", Token("auditor", "*"), HttpStatusCode.OK),
            ("another market's", Token("operator", "east"), HttpStatusCode.Forbidden),
            ("no market", Token("operator", null), HttpStatusCode.Forbidden),
            ("two markets", Token("operator", new[] { "west", "east" }), HttpStatusCode.Forbidden),
            ("no role", Token(null, "west"), HttpStatusCode.Forbidden),
            ("a participant", Token("participant", "west", token => token.Claims["headroom_coordinator"] = "A"), HttpStatusCode.Forbidden),
            ("expired", Token("operator", "west", token => token.Expires = DateTime.UtcNow.AddMinutes(-2)), HttpStatusCode.Unauthorized),
            ("another audience", Token("operator", "west", token => token.Audience = "payroll"), HttpStatusCode.Unauthorized),
            ("another issuer", Token("operator", "west", token => token.Issuer += "/other"), HttpStatusCode.Unauthorized),
            ("another key", issuer.Token(TestIssuer.NewKey("current"), "operator", "west"), HttpStatusCode.Unauthorized),
            ("unsigned", Token("operator", "west", token => token.SigningCredentials = null), HttpStatusCode.Unauthorized),
            ("not a token", "a.b.c", HttpStatusCode.Unauthorized),
        ];

        foreach (var (name, token, expected) in tries)
        {
            Assert.Equal((name, expected), (name, await server.Http(token).GetAsync("/v1/markets/west/keys").StatusAsync()));
        }

        var participant = Token("participant", "west", token => token.Claims["headroom_coordinator"] = "A");
        Assert.Equal(new Caller("oidc:desk-1", Role.Participant, "west", "A"), await new OidcTokens(oidc).FindAsync(participant));
    }

    [Fact]
    public async Task A_new_key_is_taken_on_first_sight_and_made_up_ones_do_not_flood_the_issuer()
    {
        await using var issuer = await TestIssuer.StartAsync();
        await using var server = await StartAsync(issuer);
        var madeUp = TestIssuer.NewKey("made-up");

        foreach (var id in (string[])["first", "second", "second"])
        {
            Assert.Equal(HttpStatusCode.OK, await CallAsync(server, issuer, issuer.Publish(id)));
        }

        var flood = Stopwatch.StartNew();
        for (var call = 0; call < 30; call++)
        {
            Assert.Equal(HttpStatusCode.Unauthorized, await CallAsync(server, issuer, madeUp));
        }

        Assert.InRange(issuer.Fetches - 3, 1, 1 + (flood.Elapsed / IssuerKeys.Rest));
    }

    [Fact]
    public async Task While_the_issuer_is_down_known_keys_work_and_other_tokens_are_told_to_try_again()
    {
        using var log = new TestLog();
        await using var issuer = await TestIssuer.StartAsync();
        await using var server = await TestServer.StartAsync(log.AddTo, ServerOptions.Temporary() with { Oidc = issuer.Options });
        var known = issuer.Publish("known");
        Assert.Equal(HttpStatusCode.OK, await CallAsync(server, issuer, known));

        issuer.Down = true;
        var next = issuer.Publish("next");
        Assert.Equal(HttpStatusCode.ServiceUnavailable, await CallAsync(server, issuer, next));
        Assert.Equal(HttpStatusCode.OK, await CallAsync(server, issuer, known));
        Assert.Contains(log.Lines, line => line.Contains("cannot be reached", StringComparison.Ordinal));
        var neverReached = await Assert.ThrowsAsync<RefusalException>(
            () => new OidcTokens(issuer.Options).FindAsync(issuer.Token(known, "auditor", "*")));
        Assert.Equal(Refusal.Unavailable, neverReached.Kind);

        issuer.Down = false;
        await Staff.UntilAsync(() => CallAsync(server, issuer, next), status => status == HttpStatusCode.OK);
    }

    [Fact]
    public async Task A_feed_outlives_its_token_and_a_token_that_is_never_good_is_not_tried_for_ever()
    {
        await using var issuer = await TestIssuer.StartAsync();
        await using var server = await StartAsync(issuer);
        var market = await server.AddDrillMarketAsync("west");
        var key = issuer.Publish("current");
        var issued = 0;

        // A token is good for 30 s past its expiry, so the first has two seconds left.
        ValueTask<string> NextToken(CancellationToken _) => new(issuer.Token(key, "participant", "west", token =>
        {
            token.Claims["headroom_coordinator"] = "alder";
            token.Expires = Interlocked.Increment(ref issued) == 1 ? DateTime.UtcNow.AddSeconds(-28) : token.Expires;
        }));
        using var client = HeadroomClient.WithTokens(server.Server.GrpcAddress, NextToken);
        using var forger = HeadroomClient.WithTokens(server.Server.GrpcAddress, _ => new("a.b.c"));

        var first = client.FollowAsync().FirstAsync().AsTask();
        await Staff.UntilAsync(() => Volatile.Read(ref issued) > 1 || first.IsCompleted);
        await market.ClearAsync();

        Assert.Equal(1, (await first).Sequence);
        await forger.Market.GetMarketAsync(new()).RefusedAsync(StatusCode.Unauthenticated);
    }

    private static Task<TestServer> StartAsync(TestIssuer issuer) =>
        TestServer.StartAsync(options: ServerOptions.Temporary() with { Oidc = issuer.Options });

    private static Task<HttpStatusCode> CallAsync(TestServer server, TestIssuer issuer, RsaSecurityKey key) =>
        server.Http(issuer.Token(key, "auditor", "*")).GetAsync("/v1/caller").StatusAsync();
}
