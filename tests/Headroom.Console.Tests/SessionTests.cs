using System.Net;
using System.Net.Http.Json;
using System.Text.RegularExpressions;
using Headroom.Operations;
using Headroom.Web;

namespace Headroom.Server.Tests;

/// <summary>The cookie and its token, without a browser.</summary>
[Collection(nameof(AdminServer))]
public sealed partial class SessionTests(AdminServer server) : IDisposable
{
    private readonly HttpClient http =
        new(new SocketsHttpHandler { UseCookies = false, UseProxy = false }) { BaseAddress = server.Test.Server.HttpAddress };

    public void Dispose() => http.Dispose();

    [Fact]
    public async Task The_cookie_hides_the_key_from_scripts_and_other_sites_and_is_secure_behind_https()
    {
        var plain = await SignInAsync(server.Test.AdminKey);
        var secure = await SignInAsync(server.Test.AdminKey, ("Origin", "https://console.example"));

        Assert.Matches("^headroom=[^;]+; path=/; samesite=strict; httponly$", plain);
        Assert.Matches("^__Host-headroom=[^;]+; path=/; secure; samesite=strict; httponly$", secure);
        Assert.DoesNotContain(server.Test.AdminKey, plain);
        await SendAsync("/console/sign-in", new { key = server.Test.AdminKey }).ProblemAsync(HttpStatusCode.Forbidden);
        await SendAsync("/console/sign-in", new { key = "hrk_wrong" }, (Sessions.TokenHeader, "none"))
            .ProblemAsync(HttpStatusCode.Unauthorized);
    }

    [Fact]
    public async Task A_write_needs_the_token_of_its_own_session()
    {
        var market = await server.MarketAsync();
        var (cookie, other) = (Cookie(await SignInAsync(server.Test.AdminKey)), Cookie(await SignInAsync(server.Test.AdminKey)));
        Task<HttpResponseMessage> SuspendAsync(string token) => SendAsync(
            market.Url("suspend"), new { reason = "Drill" }, cookie, (Sessions.TokenHeader, token));

        await SendAsync(market.Url("suspend"), new { reason = "Drill" }, cookie).ProblemAsync(HttpStatusCode.Forbidden);
        await SuspendAsync(await TokenAsync(other)).ProblemAsync(HttpStatusCode.Forbidden);
        Assert.False((await market.Admin.DescribeAsync()).Suspended);
        await SuspendAsync(await TokenAsync(cookie)).JsonAsync();
        Assert.True((await market.Admin.DescribeAsync()).Suspended);
    }

    [Fact]
    public async Task A_session_ends_with_its_key_and_a_changed_cookie_is_none()
    {
        var market = await server.MarketAsync();
        var key = await market.Admin.IssueKeyAsync(new("Night shift", Role.Operator));
        var cookie = Cookie(await SignInAsync(key.Secret));

        Assert.Equal("Night shift", (string?)(await SendAsync("/v1/caller", null, cookie).JsonAsync())["name"]);
        await SendAsync("/v1/keys", null, cookie).ProblemAsync(HttpStatusCode.Forbidden);
        foreach (var changed in (string[])[cookie.Value.Insert(30, "AAAA"), "headroom=", "headroom=%", "headroom=AAAA"])
        {
            await SendAsync("/v1/caller", null, ("Cookie", changed)).ProblemAsync(HttpStatusCode.Unauthorized);
        }

        await market.Admin.DeleteAsync($"keys/{key.Id}");
        await SendAsync("/v1/caller", null, cookie).ProblemAsync(HttpStatusCode.Unauthorized);
    }

    [Fact]
    public async Task Signing_out_ends_a_copy_of_the_cookie_too_and_no_other_session()
    {
        var (cookie, other) = (Cookie(await SignInAsync(server.Test.AdminKey)), Cookie(await SignInAsync(server.Test.AdminKey)));

        using var answer = await SendAsync("/console/sign-out", new { }, cookie, (Sessions.TokenHeader, await TokenAsync(cookie)));

        Assert.Equal(HttpStatusCode.NoContent, answer.StatusCode);
        await SendAsync("/v1/caller", null, cookie).ProblemAsync(HttpStatusCode.Unauthorized);
        await SendAsync("/v1/caller", null, other).JsonAsync();
    }

    [Fact]
    public async Task Another_silo_on_the_same_store_opens_the_cookie()
    {
        var call = new Microsoft.AspNetCore.Http.DefaultHttpContext { Request = { Method = "GET", Path = "/console" } };
        call.Request.Headers.Cookie = Cookie(await SignInAsync(server.Test.AdminKey)).Value;

        Assert.Equal(server.Test.AdminKey, await new Sessions(server.Test.Get<Storage.Archive>()).KeyAsync(call));
    }

    [Theory]
    [InlineData("/console/sign-in", HttpStatusCode.OK, "Sign in")]
    [InlineData("/console/markets/any/log", HttpStatusCode.Unauthorized, "Sign in")]
    [InlineData("/console/assets/console.js", HttpStatusCode.OK, "X-Headroom-Token")]
    [InlineData("/console/assets/Headroom.Server.dll", HttpStatusCode.NotFound, "There is no such page")]
    public async Task Every_answer_forbids_inline_code_other_hosts_and_frames(string path, HttpStatusCode status, string text)
    {
        using var answer = await SendAsync(path, null, ("Accept", "text/html"));

        Assert.Equal(status, answer.StatusCode);
        Assert.Contains(text, await answer.Content.ReadAsStringAsync());
        Assert.Matches(
            "^default-src 'none'(; [a-z-]+ '(self|none)')+; frame-ancestors 'none'$",
            answer.Headers.GetValues("Content-Security-Policy").Single());
    }

    private static (string Name, string Value) Cookie(string set) => ("Cookie", set.Split(';')[0]);

    [GeneratedRegex("data-token=\"(\\w+)\"")]
    private static partial Regex Token();

    private async Task<string> SignInAsync(string key, params (string, string)[] headers)
    {
        using var answer = await SendAsync("/console/sign-in", new { key }, [(Sessions.TokenHeader, "none"), .. headers]);
        return answer.Headers.GetValues("Set-Cookie").Single();
    }

    private async Task<string> TokenAsync((string, string) cookie)
    {
        using var page = await SendAsync("/console", null, cookie);
        return Token().Match(await page.Content.ReadAsStringAsync()).Groups[1].Value;
    }

    /// <summary>A POST if there is a body, and otherwise a GET.</summary>
    private async Task<HttpResponseMessage> SendAsync(string path, object? body, params (string Name, string Value)[] headers)
    {
        using var request = new HttpRequestMessage(body is null ? HttpMethod.Get : HttpMethod.Post, path);
        request.Content = body is null ? null : JsonContent.Create(body);
        Array.ForEach(headers, header => request.Headers.Add(header.Name, header.Value));
        return await http.SendAsync(request);
    }
}
