using Headroom.Grains;
using Headroom.Operations;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Headroom.Server;

internal static class AlertRoutes
{
    private const int RecentDays = 31;

    public static void Map(RouteGroupBuilder market)
    {
        var routes = market.MapGroup("alerts").WithTags("Operations");
        routes.MapGet("", ListAsync)
            .WithName("listAlerts").WithSummary("Lists what staff should look at, latest first, since a day (default: 31 days ago).");
        routes.MapPost("{id}/acknowledge", AcknowledgeAsync)
            .WithName("acknowledgeAlert").WithSummary("Records who has taken note of an alert.");
    }

    private static Task<IReadOnlyList<Alert>> ListAsync(MarketCall call, StaffAlerts alerts, DateOnly? from) =>
        alerts.ListAsync(call.Id, RunRoutes.Checked(from) ?? DateOnly.FromDateTime(call.Now.UtcDateTime).AddDays(-RecentDays));

    private static Task<NoContent> AcknowledgeAsync(MarketCall call, StaffAlerts alerts, string id) =>
        call.ChangeAsync("acknowledge-alert", null, new { id }, () => alerts.AcknowledgeAsync(call.Id, id, call.Caller.Name));
}
