using Headroom.Admin;
using Headroom.Clearing;
using Headroom.Market;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Headroom.Server;

internal static class NetworkRoutes
{
    public static void Map(RouteGroupBuilder market)
    {
        var routes = market.MapGroup("").WithTags("Network");
        routes.MapGet("network", GetAsync)
            .WithName("getNetwork").WithSummary("Reads the network in effect now, or at an instant to come.");
        routes.MapPut("network", PutAsync)
            .WithName("putNetwork").WithSummary("Replaces the network from an instant on, along with any version due to follow it.");
        routes.MapGet("regions", ListRegionsAsync)
            .WithName("listRegions").WithSummary("Lists the reserve regions, other than system.");
        routes.MapPost("regions", AddRegionsAsync)
            .WithName("addRegions").WithSummary("Adds reserve regions, each in place of any with its id.");
    }

    private static async Task<NetworkView> GetAsync(MarketCall call, DateTimeOffset? at) =>
        (await call.RegisterAsync()).NetworkAt(at ?? call.Now) is { } version
            ? new NetworkView(version.Value, version.PeriodMinutes, TimedRequest.Shown(version.Start))
            : throw new RefusalException(Refusal.NotFound, $"Market '{call.Id}' has no network yet.");

    private static async Task<NoContent> PutAsync(MarketCall call, Body<NetworkRequest> body)
    {
        var request = body.Value;
        var network = body.Value.Network;

        // Negative reactances can cancel, which only factorising the network shows. Found at a gate, it would cost that run.
        if (network.Branches.Any(branch => branch.Reactance < 0))
        {
            _ = (await call.RegisterAsync()).With(request.From(network), request.Periods, firstInUse: DateOnly.MaxValue);
            var bare = network.Branches.Select(one => new Branch { Id = one.Id, From = one.From, To = one.To, Reactance = one.Reactance });
            await Task.Run(() => MarketClearing.Clear(new() { Buses = network.Buses, Branches = [.. bare] }));
        }

        var detail = new { request.Start, buses = network.Buses.Count, branches = network.Branches.Count };
        return await call.ChangeAsync(
            "put-network", request.Reason, detail, () => call.Grain.PutNetworkAsync(request.From(network), request.Periods));
    }

    private static async Task<IEnumerable<RegionView>> ListRegionsAsync(MarketCall call) =>
        (await call.RegisterAsync()).Regions.Select(
            region => new RegionView(region.Value, region.PeriodMinutes, TimedRequest.Shown(region.Start)));

    private static Task<NoContent> AddRegionsAsync(MarketCall call, Body<RegionsRequest> body)
    {
        var request = body.Value;
        return call.ChangeAsync(
            "add-regions",
            request.Reason,
            request with { Reason = null },
            () => call.Grain.PutRegionsAsync(request.From(request.Regions), request.Periods, call.OnlyNew));
    }
}
