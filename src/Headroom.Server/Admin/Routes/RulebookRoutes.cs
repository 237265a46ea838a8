using Headroom.Admin;
using Headroom.Market;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Headroom.Server;

internal static class RulebookRoutes
{
    public static void Map(RouteGroupBuilder api, RouteGroupBuilder market)
    {
        api.MapGet("rulebooks", () => Rulebooks.ShippedIds.Select(id => Rulebooks.Shipped(id))).WithTags("Rulebooks").AllowAnyCaller()
            .WithName("listShippedRulebooks").WithSummary("Lists the rulebooks that come with Headroom.");
        var rulebooks = market.MapGroup("rulebooks").WithTags("Rulebooks");
        rulebooks.MapGet("", async (MarketCall call) => (await call.RegisterAsync()).Rulebooks).AllowParticipants()
            .WithName("listRulebooks").WithSummary("Lists every version of a market's rulebook, oldest first.");
        rulebooks.MapPost("", AmendAsync)
            .WithName("amendRulebook").WithSummary("Adds a version, which takes effect on a day for which no run has opened.");
    }

    private static Task<NoContent> AmendAsync(MarketCall call, Body<RulebookRequest> body)
    {
        var rulebook = body.Value.Rulebook;
        var detail = new { rulebook = rulebook.Id, rulebook.Version, rulebook.EffectiveFrom };
        return call.ChangeAsync("amend-rulebook", body.Value.Reason, detail, () => call.Grain.AmendRulebookAsync(rulebook));
    }
}
