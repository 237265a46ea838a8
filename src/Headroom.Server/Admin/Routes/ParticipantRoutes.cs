using Headroom.Admin;
using Headroom.Grains;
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
        coordinators.MapGet("", async (MarketCall call) => (await call.RegisterNowAsync()).Coordinators)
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

        var changes = market.MapGroup("register-changes").WithTags("Resources");
        changes.MapGet("", async (MarketCall call) => (await call.RegisterAsync()).Changes)
            .WithName("listRegisterChanges").WithSummary("Lists the moves, transfers and retirements of resources and loads.");
        changes.MapPost("", ChangeAsync)
            .WithName("addRegisterChange")
            .WithSummary("Moves, transfers or retires a resource or a load from a day of which no run has closed.");
        changes.MapDelete("", WithdrawChangeAsync)
            .WithName("removeRegisterChange")
            .WithSummary("Withdraws the change of a resource or a load from such a day. It needs a reason.");
    }

    public static async Task<IEnumerable<Registration>> ListResourcesAsync(MarketCall call) => (await call.RegisterNowAsync())
            .Resources.Where(resource => call.Caller.Role != Role.Participant || resource.Coordinator == call.Caller.Coordinator);

    private static Task<NoContent> AddCoordinatorsAsync(MarketCall call, Body<CoordinatorsRequest> body) => call.ChangeAsync(
        "add-coordinators", body.Value.Reason, new { body.Value.Coordinators },
        () => call.Grain.PutCoordinatorsAsync([.. body.Value.Coordinators], call.OnlyNew));

    private static async Task<NoContent> AddResourcesAsync(MarketCall call, Body<ResourcesRequest> body)
    {
        var resources = body.Value.Resources;
        var done = await call.ChangeAsync(
            "add-resources", body.Value.Reason, new { resources }, () => call.Grain.PutResourcesAsync([.. resources], call.OnlyNew));
        if (resources.Where(one => one.Certifications.Values.Any(certified => certified.Mw > one.RangeMw()))
            .ToList() is [var first, ..] all)
        {
            call.Warn($"'{first.Id}' is certified for more than the {first.RangeMw()} MW that it can move by. {all.Count} resources are.");
        }

        return done;
    }

    private static async Task<NoContent> ChangeAsync(MarketCall call, ContractBook contracts, Body<RegisterChangeRequest> body)
    {
        var (change, reason) = body.Value;
        _ = (await call.RegisterAsync()).With(change, firstUnsealed: DateOnly.MinValue);
        var done = await call.ChangeAsync(
            "change-register", MarketCall.Required(reason), change, () => call.Grain.ChangeRegisterAsync(change, withdraw: false));
        if ((await contracts.ListAsync(call.Id))
            .FirstOrDefault(one => one.Resource == change.Resource && one.LastDay >= change.From) is { } held)
        {
            call.Warn($"Contract '{held.Id}' goes on paying '{held.Coordinator}' for this resource until you end it.");
        }

        return done;
    }

    private static async Task<NoContent> WithdrawChangeAsync(MarketCall call, DateOnly from, string? resource, string? load, string? reason)
    {
        var change = (await call.RegisterAsync())
            .Changes.FirstOrDefault(one => (one.Resource, one.Load, one.From) == (resource, load, from))
            ?? throw new RefusalException(Refusal.NotFound, $"There is no change of '{resource ?? load}' from {from:O}.");
        return await call.ChangeAsync(
            "withdraw-register-change", MarketCall.Required(reason), change, () => call.Grain.ChangeRegisterAsync(change, withdraw: true));
    }

    private static async Task<NoContent> CertifyAsync(MarketCall call, string resource, string product, Body<CertificationRequest> body)
    {
        (resource, product) = (MarketCall.Unescape(resource), MarketCall.Unescape(product));
        var register = await call.RegisterAsync();
        var request = body.Value;
        var lapses = register.Resources.Any(one => one.Id == resource && one.Kind == ResourceKind.Demand);
        var months = register.RulebookOn(register.DayOf(call.Now)).Offers.CertificationMonths;
        var certification = new Certification(request.Mw, request.Until ?? (lapses ? call.Now.AddMonths(months) : null));
        var registration = register.Resources.FirstOrDefault(one => one.Id == resource);
        if (request.Mw > registration?.RangeMw())
        {
            throw new InputException("mw", $"{request.Mw} is above the {registration.RangeMw()} MW that '{resource}' can move by.");
        }

        var detail = new { resource, product, certification.Mw, certification.Until };
        return await call.ChangeAsync("certify", request.Reason, detail, () => call.Grain.CertifyAsync(resource, product, certification));
    }

    private static Task<NoContent> DecertifyAsync(MarketCall call, string resource, string product, string? reason)
    {
        (resource, product) = (MarketCall.Unescape(resource), MarketCall.Unescape(product));
        return call.ChangeAsync("decertify", reason, new { resource, product }, () => call.Grain.CertifyAsync(resource, product, null));
    }
}
