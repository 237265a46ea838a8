using Headroom.Admin;
using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Headroom.Server;

public static class RequirementRoutes
{
    public static void Map(RouteGroupBuilder market)
    {
        var routes = market.MapGroup("requirements").WithTags("Requirements");
        routes.MapGet("", ListAsync)
            .WithName("listRequirements")
            .WithSummary("Lists what staff have entered. Of two entries with one id, the first listed stands.");
        routes.MapPost("", AddAsync)
            .WithName("addRequirements")
            .WithSummary("Enters requirements and zone events, which override the rulebook's. It needs a reason.");
        routes.MapDelete("{id}", RemoveAsync)
            .WithName("removeRequirement").WithSummary("Removes every entry with an id, so that the rulebook's formula applies again.");
    }

    public static async Task<IReadOnlyList<RequirementView>> ListAsync(MarketCall call)
    {
        var regions =
            await Fan.OutAsync((await call.RegisterAsync()).RegionIds(), region => call.Grains.Region(call.Id, region).GetAsync());
        return [.. regions.SelectMany(
            region => region.Requirements.Select(RequirementView.Of).Concat(region.ZoneEvents.Select(RequirementView.Of)))];
    }

    private static async Task<NoContent> AddAsync(MarketCall call, Body<RequirementsRequest> body)
    {
        var request = body.Value;
        var entries = request.From(new RequirementSet(request.Requirements, request.ZoneEvents), request.End);
        (await call.RegisterAsync()).Check(entries.Value, request.Periods);
        var inUse = (await ListAsync(call)).Select(entry => entry.Requirement?.Id ?? entry.ZoneEvent!.Id).ToList();
        var check = new FieldChecks([], Periods: 1);
        check.NewIds("requirements", entries.Value.Ids(), inUse);
        check.ThrowIfAny();
        NewOnly.Require(call.OnlyNew, "requirement", entries.Value.Ids(), inUse);
        return await call.InterveneAsync(
            "add-requirements", request.Reason, request with { Reason = null },
            () => call.Grain.PutRequirementsAsync(entries, request.Periods, call.OnlyNew));
    }

    private static async Task<NoContent> RemoveAsync(MarketCall call, string id, string? reason)
    {
        id = MarketCall.Unescape(id);
        var entry = (await ListAsync(call)).FirstOrDefault(entry => (entry.Requirement?.Id ?? entry.ZoneEvent!.Id) == id)
            ?? throw new RefusalException(Refusal.NotFound, $"Staff have entered no requirement '{id}'.");
        var region = call.Grains.Region(call.Id, entry.Requirement?.Region ?? entry.ZoneEvent!.Zone);
        return await call.InterveneAsync("remove-requirement", reason, new { id }, () => region.RemoveAsync(id));
    }
}
