using Headroom.Admin;
using Headroom.Market;
using Headroom.Operations;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Headroom.Server;

/// <summary>Who takes part in a market, and with what.</summary>
internal static class ParticipantRoutes
{
    public static void Map(RouteGroupBuilder market)
    {
        var coordinators = market.MapGroup("coordinators").WithTags("Coordinators");
        coordinators.MapGet("", async (MarketCall call) => (await call.RegisterAsync()).Coordinators)
            .WithName("listCoordinators").WithSummary("Lists the scheduling coordinators and their loads.");
        coordinators.MapPost("", AddCoordinatorsAsync)
            .WithName("addCoordinators").WithSummary("Registers coordinators, each in place of any with its id.");

        var resources = market.MapGroup("resources").WithTags("Resources");
        resources.MapGet("", ListResourcesAsync).AllowParticipants()
            .WithName("listResources").WithSummary("Lists the resources. A participant sees its own.");
        resources.MapPost("", AddResourcesAsync)
            .WithName("addResources").WithSummary("Registers resources with their certifications, each in place of any with its id.");
        resources.MapPut("{resource}/certifications/{product}", CertifyAsync)
            .WithName("certify").WithSummary("Certifies a resource for a product, or renews that.");
        resources.MapDelete("{resource}/certifications/{product}", DecertifyAsync)
            .WithName("decertify").WithSummary("Withdraws a certification.");
    }

    public static async Task<IEnumerable<Registration>> ListResourcesAsync(MarketCall call) =>
        (await call.RegisterAsync())
            .Resources.Where(resource => call.Caller.Role != Role.Participant || resource.Coordinator == call.Caller.Coordinator);

    private static Task<NoContent> AddCoordinatorsAsync(MarketCall call, Body<CoordinatorsRequest> body) => call.ChangeAsync(
        "add-coordinators", body.Value.Reason, new { body.Value.Coordinators },
        () => call.Grain.PutCoordinatorsAsync([.. body.Value.Coordinators]));

    private static Task<NoContent> AddResourcesAsync(MarketCall call, Body<ResourcesRequest> body) => call.ChangeAsync(
        "add-resources", body.Value.Reason, new { body.Value.Resources }, () => call.Grain.PutResourcesAsync([.. body.Value.Resources]));

    private static async Task<NoContent> CertifyAsync(MarketCall call, string resource, string product, Body<CertificationRequest> body)
    {
        (resource, product) = (MarketCall.Unescape(resource), MarketCall.Unescape(product));
        var register = await call.RegisterAsync();
        var request = body.Value;
        var lapses = register.Resources.Any(one => one.Id == resource && one.Kind == ResourceKind.Demand);
        var months = register.RulebookOn(register.DayOf(call.Now)).Offers.CertificationMonths;
        var certification = new Certification(request.Mw, request.Until ?? (lapses ? call.Now.AddMonths(months) : null));
        var detail = new { resource, product, certification.Mw, certification.Until };
        return await call.ChangeAsync("certify", request.Reason, detail, () => call.Grain.CertifyAsync(resource, product, certification));
    }

    private static Task<NoContent> DecertifyAsync(MarketCall call, string resource, string product, string? reason)
    {
        (resource, product) = (MarketCall.Unescape(resource), MarketCall.Unescape(product));
        return call.ChangeAsync("decertify", reason, new { resource, product }, () => call.Grain.CertifyAsync(resource, product, null));
    }
}
