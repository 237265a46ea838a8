using Headroom.Admin;
using Headroom.Grains;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Headroom.Server;

internal static class TenderRoutes
{
    public static void Map(RouteGroupBuilder market)
    {
        var routes = market.MapGroup("tenders").WithTags("Contracts");
        routes.MapGet("", (MarketCall call) => call.Grains.Contracts(call.Id).ListTendersAsync())
            .WithName("listTenders").WithSummary("Lists open and closed tenders with their bids and winners.");
        routes.MapPost("", OpenAsync)
            .WithName("openTender")
            .WithSummary("Calls for bids for black start or voltage support. It is awarded by itself when it closes.");
        routes.MapPost("{id}/cancel", CancelAsync)
            .WithName("cancelTender").WithSummary("Cancels a tender that is still open.");
    }

    private static Task<NoContent> OpenAsync(MarketCall call, Body<TenderRequest> body)
    {
        var (id, tender, reason) = body.Value;
        return call.ChangeAsync(
            "open-tender", reason, new { id, tender }, () => call.Grains.Contracts(call.Id).OpenTenderAsync(id, tender));
    }

    private static Task<NoContent> CancelAsync(MarketCall call, string id, Body<Intervention> body)
    {
        id = MarketCall.Unescape(id);
        return call.ChangeAsync("cancel-tender", body.Value.Reason, new { id }, () => call.Grains.Contracts(call.Id).CancelTenderAsync(id));
    }
}
