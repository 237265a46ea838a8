using System.Text.RegularExpressions;
using Headroom.Admin;
using Headroom.Market;
using Headroom.Storage;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Headroom.Server;

public static partial class MarketRoutes
{
    public static void Map(RouteGroupBuilder api, RouteGroupBuilder market)
    {
        (api, market) = (api.MapGroup("").WithTags("Markets"), market.MapGroup("").WithTags("Markets"));
        api.MapGet("caller", (HttpContext http) => http.Caller()).AllowAnyCaller()
            .WithName("getCaller").WithSummary("Says whose key this is.");
        api.MapGet("markets", ListAsync).AllowAnyMarket()
            .WithName("listMarkets").WithSummary("Lists the markets that the key covers, with the region that each is at home in.");
        market.MapPut("", CreateAsync)
            .WithName("createMarket").WithSummary("Creates a market. Creating it again in the same way changes nothing.");
        market.MapGet("", DescribeAsync).AllowParticipants()
            .WithName("getMarket").WithSummary("Describes a market as it is today.");
        market.MapPut("settings", ConfigureAsync)
            .WithName("putSettings").WithSummary("Replaces a market's settings.");
    }

    public static async Task<IEnumerable<MarketHome>> ListAsync(HttpContext http, MarketDirectory directory) =>
        (await directory.ListAsync()).Where(home => http.Caller().Covers(home.Market));

    public static async Task<MarketView> DescribeAsync(MarketCall call)
    {
        var register = await call.RegisterAsync();
        var now = call.Now;
        var today = register.DayOf(now);
        return new MarketView(call.Id, now, today, register.Suspended, register.Settings!, register.RulebookOn(today));
    }

    private static async Task<MarketView> CreateAsync(HttpContext http, string market, Body<MarketRequest> body)
    {
        if (!MarketId().IsMatch(market))
        {
            throw new InputException(
                "market", "an id is 1 to 63 lower-case letters, digits and hyphens, and does not begin with a hyphen.");
        }

        var call = new MarketCall(market, http);
        var request = body.Value;
        var rulebook = request switch
        {
            { Rulebook: null } => await AsCreatedAsync(call, Rulebooks.Shipped(request.RulebookId ?? Rulebooks.DefaultId)),
            { RulebookId: null } => request.Rulebook,
            _ => throw new InputException("rulebookId", "cannot be given together with a rulebook."),
        };
        RulebookValidation.Check(rulebook);
        var detail = new { rulebook = rulebook.Id, rulebook.Version, request.Settings };
        await call.ChangeAsync(
            "create-market", request.Reason, detail, () => call.Grain.CreateAsync(rulebook, request.Settings, call.OnlyNew));
        return await DescribeAsync(call);
    }

    /// <summary>
    /// A shipped rulebook gains settings from one release to the next, and a market keeps the edition that it was created with. Naming it
    /// again is therefore still a repeat of that creation.
    /// </summary>
    private static async Task<Rulebook> AsCreatedAsync(MarketCall call, Rulebook shipped)
    {
        try
        {
            var first = (await call.RegisterAsync()).Rulebooks[0];
            return (first.Id, first.Version) == (shipped.Id, shipped.Version) ? first : shipped;
        }
        catch (RefusalException refusal) when (refusal.Kind == Refusal.NotFound)
        {
            return shipped;
        }
    }

    private static Task<NoContent> ConfigureAsync(MarketCall call, Body<SettingsRequest> body) =>
        call.ChangeAsync("put-settings", body.Value.Reason, body.Value.Settings, () => call.Grain.ConfigureAsync(body.Value.Settings));

    [GeneratedRegex(@"\A[a-z0-9][a-z0-9-]{0,62}\z")]
    private static partial Regex MarketId();
}
