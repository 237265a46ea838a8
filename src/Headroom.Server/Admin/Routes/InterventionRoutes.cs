using System.Text.Json;
using Headroom.Admin;
using Headroom.Market;
using Headroom.Storage;
using Microsoft.AspNetCore.Http.HttpResults;



namespace Headroom.Server;

/// <summary>Suspending a market, and the log that keeps every act of staff.</summary>
internal static class InterventionRoutes
{
    private const int MostActions = 1000;

    public static void Map(RouteGroupBuilder market)
    {
        var routes = market.MapGroup("").WithTags("Operations");
        routes.MapPost("suspend", (MarketCall call, Body<Intervention> body) => SuspendAsync(call, body.Value, suspended: true))
            .WithName("suspendMarket").WithSummary("Stops runs from opening and closing, and days from being billed.");
        routes.MapPost("resume", (MarketCall call, Body<Intervention> body) => SuspendAsync(call, body.Value, suspended: false))
            .WithName("resumeMarket")
            .WithSummary("Ends a suspension. The present is served first, and runs whose time has passed are left out.");
        routes.MapGet("actions", ListActionsAsync)
            .WithName("listActions")
            .WithSummary("Reads the log of who did what, when and why, from the sequence number after which to go on.");
    }

    private static Task<NoContent> SuspendAsync(MarketCall call, Intervention request, bool suspended) =>
        call.InterveneAsync(suspended ? "suspend" : "resume", request.Reason, new { }, () => call.Grain.SuspendAsync(suspended));

    private static async Task<IEnumerable<ActionView>> ListActionsAsync(
        MarketCall call, ActionLog log, long after = 0, int limit = MostActions) =>
        limit is < 1 or > MostActions
            ? throw new InputException("limit", $"{limit} must lie between 1 and {MostActions}.")
            : (await log.ListAsync(call.Id, after, limit)).Select(Describe);

    private static ActionView Describe(StaffAction act) =>
        new(act.Sequence, act.At, act.Who, act.Action, act.Reason, act.Detail.Length == 0 ? null : JsonElement.Parse(act.Detail));
}
