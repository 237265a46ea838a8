using Headroom.Admin;
using Headroom.Audit;
using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Headroom.Server;

/// <summary>Transmission rights. No route shows a bid before its auction is sealed.</summary>
internal static class RightsRoutes
{
    public static void Map(RouteGroupBuilder market)
    {
        var routes = market.MapGroup("rights").WithTags("Transmission rights");
        routes.MapGet("", async (MarketCall call) => (await Grain(call).CatchUpAsync()).Issues)
            .WithName("listRightsIssues").WithSummary("Lists the auctions and allotments of transmission rights.");
        routes.MapPost("auctions", OpenAsync)
            .WithName("openRightsAuction").WithSummary("Opens an auction. It is cleared by itself at its gate.");
        routes.MapPost("allotments", AllotAsync)
            .WithName("allotRights").WithSummary("Gives rights free of charge, if the network can carry them beside those that are held.");
        routes.MapGet("{id}", async (MarketCall call, string id) => (await Grain(call).CatchUpAsync()).Get(MarketCall.Unescape(id)))
            .WithName("getRightsIssue").WithSummary("Gives an auction or an allotment, and how far it has got.");
        routes.MapPost("{id}/close", CloseAsync)
            .WithName("closeRightsAuction").WithSummary("Closes an auction ahead of its gate.");
        routes.MapPost("{id}/cancel", CancelAsync)
            .WithName("cancelRightsAuction").WithSummary("Cancels an auction that has not issued its rights.");
        routes.MapPost("{id}/retry", RetryAsync)
            .WithName("retryRightsAuction")
            .WithSummary("Clears a held auction again, without the bids of any coordinators that are named.");
        routes.MapPost("{id}/end", EndAsync)
            .WithName("endRights")
            .WithSummary("Ends or voids an issue's rights and their charges, and bills again the days that it changes.");
        routes.MapGet("{id}/case", async (MarketCall call, RightsArchive archive, string id) =>
                (await archive.ReadSealedAsync(call.Id, MarketCall.Unescape(id))).Case)
            .WithName("getRightsCase").WithSummary("Gives a sealed auction's network, bids and rights already held.");
        routes.MapGet("{id}/result", (MarketCall call, RightsArchive archive, string id) =>
                archive.ReadResultAsync(call.Id, MarketCall.Unescape(id)))
            .WithName("getRightsResult").WithSummary("Gives an auction's result, under the ids of its case.");
        routes.MapGet("{id}/awards", AwardsAsync)
            .WithName("listRightsAwards").WithSummary("Lists every bid of an auction that has issued its rights, with its award.");
        routes.MapGet("{id}/explanation", ExplainAsync)
            .WithName("explainRightsBid").WithSummary("Says why a coordinator's bid has its award and its price.");
        market.MapGet("days/{day}/rights", InForceAsync).WithTags("Transmission rights")
            .WithName("listRightsInForce").WithSummary("Lists who holds which rights in which hours of a day, less what is sold back.");
    }

    private static IRightsGrain Grain(MarketCall call) => call.Grains.Rights(call.Id);

    private static Task<NoContent> OpenAsync(MarketCall call, Body<RightsAuctionRequest> body)
    {
        var (id, term, gate, limitShare, reason) = body.Value;
        var offering = new RightsOffering(term, gate, limitShare);
        return call.ChangeAsync("open-rights-auction", reason, new { id, offering }, () => Grain(call).OpenAsync(id, offering));
    }

    private static Task<NoContent> AllotAsync(MarketCall call, Body<RightsAllotmentRequest> body)
    {
        var (id, term, rights, reason) = body.Value;
        return call.ChangeAsync(
            "allot-rights", MarketCall.Required(reason), new { id, term, rights }, () => Grain(call).AllotAsync(id, new(term, rights)));
    }

    private static Task<NoContent> CloseAsync(MarketCall call, string id, Body<Intervention> body) =>
        ActAsync(call, "close-rights-auction", id, body.Value.Reason, null, Grain(call).CloseAsync);

    private static Task<NoContent> CancelAsync(MarketCall call, string id, Body<Intervention> body) =>
        ActAsync(call, "cancel-rights-auction", id, body.Value.Reason, null, Grain(call).CancelAsync);

    private static Task<NoContent> RetryAsync(MarketCall call, string id, Body<RightsRetryRequest> body) => ActAsync(
        call, "retry-rights-auction", id, body.Value.Reason, body.Value.LeftOut,
        own => Grain(call).RetryAsync(own, [.. body.Value.LeftOut ?? []]));

    private static Task<NoContent> EndAsync(MarketCall call, string id, Body<RightsEndRequest> body) =>
        ActAsync(call, "end-rights", id, body.Value.Reason, body.Value.LastDay, own => Grain(call).EndAsync(own, body.Value.LastDay));

    private static Task<NoContent> ActAsync(
        MarketCall call, string action, string id, string? reason, object? detail, Func<string, Task> act)
    {
        id = MarketCall.Unescape(id);
        return call.ChangeAsync(action, MarketCall.Required(reason), new { id, detail }, () => act(id));
    }

    private static async Task<IEnumerable<RightOutcome>> AwardsAsync(MarketCall call, RightsArchive archive, string id)
    {
        var result = await archive.ReadResultAsync(call.Id, MarketCall.Unescape(id));
        return (await archive.ReadSealedAsync(call.Id, MarketCall.Unescape(id))).Outcomes(result);
    }

    private static async Task<IReadOnlyList<Answer>> ExplainAsync(
        MarketCall call, RightsArchive archive, string id, string coordinator, string bid)
    {
        var result = await archive.ReadResultAsync(call.Id, MarketCall.Unescape(id));
        return (await archive.ReadSealedAsync(call.Id, MarketCall.Unescape(id))).Explain(result, coordinator, bid);
    }

    private static async Task<IReadOnlyList<RightInForce>> InForceAsync(MarketCall call, RightsArchive archive, DateOnly day)
    {
        RunRoutes.Checked(day);
        return (await archive.ReadHoldingsAsync(call.Id, day, day)).InForce((await call.RegisterAsync()).RulebookOn(day), day);
    }
}
