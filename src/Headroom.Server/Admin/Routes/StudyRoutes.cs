using Headroom.Admin;
using Headroom.Market;
using Headroom.Operations;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Headroom.Server;

internal static class StudyRoutes
{
    public static void Map(RouteGroupBuilder market) => market.MapPost("studies", ApplyAsync).WithTags("Requirements")
        .WithName("applyStudy")
        .WithSummary("Enters the regions, requirements and zone events that headroom study --json prints, until they are removed.");

    private static async Task<NoContent> ApplyAsync(MarketCall call, Body<ReserveStudy> body, string reason = "A study of contingencies")
    {
        var study = body.Value;
        var standing = new RequirementsRequest();
        var regions = standing.From(study.Regions);
        var entries = standing.From(new RequirementSet(study.Requirements, study.ZoneEvents));

        // Both halves are checked before either is stored.
        (await call.RegisterAsync()).With(regions, periods: 1).Check(entries.Value, periods: 1);
        return await call.InterveneAsync("apply-study", reason, new { study.Regions, study.Requirements, study.ZoneEvents }, async () =>
        {
            await call.Grain.PutRegionsAsync(regions, periods: 1);
            await call.Grain.PutRequirementsAsync(entries, periods: 1);
        });
    }
}
