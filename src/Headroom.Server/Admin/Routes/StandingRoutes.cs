using Headroom.Admin;
using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;

namespace Headroom.Server;

/// <param name="Entered">By staff. They take the place of the rulebook's formulas.</param>
/// <param name="Procurements">Of the latest run in each timeframe: every requirement, with what met it and its price.</param>
internal sealed record RegionStanding(string Id, IReadOnlyList<RequirementView> Entered, IReadOnlyList<Procurement> Procurements)
{
    public static async Task<RegionStanding> ReadAsync(IGrainFactory grains, string marketId, string region)
    {
        if (!(await grains.Market(marketId).GetRegisterAsync()).RegionIds().Contains(region))
        {
            throw new RefusalException(Refusal.NotFound, $"There is no region '{region}'.");
        }

        var state = await grains.Region(marketId, region).GetAsync();
        var entered = state.Requirements.Select(RequirementView.Of).Concat(state.ZoneEvents.Select(RequirementView.Of));
        return new RegionStanding(region, [.. entered], [.. state.Procurements.OrderBy(procurement => procurement.Timeframe)]);
    }
}

/// <summary>Where a coordinator or a reserve region stands, each from its own grain.</summary>
internal static class StandingRoutes
{
    public static void Map(RouteGroupBuilder market)
    {
        market.MapGet("coordinators/{coordinator}/position", PositionAsync).AllowParticipants().WithTags("Books")
            .WithName("getPosition").WithSummary("Totals a coordinator's current awards, and the statements that are on no invoice yet.");
        market.MapGet("regions/{region}", RegionAsync).AllowParticipants().WithTags("Requirements")
            .WithName("getRegion").WithSummary("Gives a region's requirements, self-provision, procurement and reserve prices.");
    }

    private static async Task<Position> PositionAsync(MarketCall call) =>
        await call.Grains.Coordinator(call.Id, (await call.ParticipantAsync()).Coordinator).GetPositionAsync();

    private static Task<RegionStanding> RegionAsync(MarketCall call, string region) =>
        RegionStanding.ReadAsync(call.Grains, call.Id, MarketCall.Unescape(region));
}
