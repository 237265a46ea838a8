using Headroom.Admin;
using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Headroom.Server;

/// <summary>What coordinators report of their plant, for staff to see and, where a coordinator cannot, to enter.</summary>
internal static class UnitRoutes
{
    public static void Map(RouteGroupBuilder market)
    {
        var routes = market.MapGroup("").WithTags("Operations");
        routes.MapGet("telemetry", ListTelemetryAsync)
            .WithName("listTelemetry").WithSummary("Lists each resource's latest reading.");
        routes.MapPost("telemetry", EnterTelemetryAsync)
            .WithName("enterTelemetry").WithSummary("Enters readings in their owners' place. A resource's latest stands, whoever sent it.");
        routes.MapGet("resources/{resource}/outages", ListOutagesAsync)
            .WithName("listReportedOutages").WithSummary("Lists the outages that a resource's owner has reported.");
    }

    private static async Task<IEnumerable<Telemetry>> ListTelemetryAsync(MarketCall call)
    {
        var register = await call.RegisterNowAsync();
        var owners = register.Resources.ToDictionary(resource => resource.Id, resource => resource.Coordinator);
        var readings = await Fan.OutAsync(register.Coordinators, async owner =>
            (await call.Grains.Coordinator(call.Id, owner.Id).GetTelemetryAsync())
                .Where(one => owners.GetValueOrDefault(one.Resource) == owner.Id));
        return readings.SelectMany(own => own).OrderBy(reading => reading.Resource, StringComparer.Ordinal);
    }

    private static async Task<NoContent> EnterTelemetryAsync(MarketCall call, Body<TelemetryRequest> body)
    {
        var (readings, reason) = body.Value;
        var resources = (await call.RegisterNowAsync()).Resources.ToDictionary(resource => resource.Id);

        // Each owner's readings are stored by themselves, so all are checked first.
        Telemetry.Check(readings, resources.ToDictionary(one => one.Key, one => one.Value.SizeMw()), "", call.Now);
        return await call.InterveneAsync("enter-telemetry", reason, new { readings }, () => Fan.OutAsync(
            readings.GroupBy(reading => resources[reading.Resource].Coordinator),
            own => call.Grains.Coordinator(call.Id, own.Key).ReportAsync([.. own])));
    }

    private static async Task<IReadOnlyList<ResourceOutage>> ListOutagesAsync(MarketCall call, string resource)
    {
        var id = MarketCall.Unescape(resource);
        var register = await call.RegisterAsync();
        return register.Resources.Any(one => one.Id == id)
            ? await call.Grains.Resource(call.Id, id).ListOutagesAsync(null, register.DayOf(call.Now))
            : throw new RefusalException(Refusal.NotFound, $"Market '{call.Id}' has no resource '{id}'.");
    }
}
