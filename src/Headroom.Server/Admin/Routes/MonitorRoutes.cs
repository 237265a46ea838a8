using Headroom.Admin;
using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Headroom.Server;

/// <summary>The references that offers are tested against, and what the market monitor reads.</summary>
internal static class MonitorRoutes
{
    public static void Map(RouteGroupBuilder market)
    {
        var routes = market.MapGroup("").WithTags("Market power");
        routes.MapGet("references", ListAsync).AllowParticipants()
            .WithName("listReferences").WithSummary("Lists the reference offers by resource. A participant sees its own.");
        routes.MapPost("references", AddAsync)
            .WithName("addReferences").WithSummary("Registers reference offers, each in place of any that its resource has.");
        routes.MapDelete("references/{resource}", WithdrawAsync)
            .WithName("removeReference").WithSummary("Withdraws a reference, so that the resource is no longer tested. It needs a reason.");
        routes.MapGet("days/{day}/monitor", ReportAsync)
            .WithName("getMonitorReport")
            .WithSummary("Reports a day's mitigation, added units, pivotal suppliers, capacity not offered and missing references.");
    }

    private static async Task<Dictionary<string, ReferenceOffer>> ListAsync(MarketCall call)
    {
        var register = await call.RegisterAsync();
        var own = call.Caller.Role == Role.Participant
            ? register.Holdings(call.Caller.Coordinator!, register.DayOf(call.Now)).Resources.Select(resource => resource.Id).ToHashSet()
            : null;
        return register.References?.Where(one => own?.Contains(one.Key) != false).ToDictionary() ?? [];
    }

    private static async Task<NoContent> AddAsync(MarketCall call, Body<ReferencesRequest> body)
    {
        var references = body.Value.References;
        NewOnly.Require(call.OnlyNew, "reference", references.Keys, (await call.RegisterAsync()).References?.Keys ?? []);
        var done = await call.ChangeAsync(
            "add-references", body.Value.Reason, new { references }, () => call.Grain.ChangeReferencesAsync(new(references, [])));
        var register = await call.RegisterAsync();
        call.Warn(register.Rulebooks[^1].Rules.Mitigation is null ? "The rulebook has no mitigation, so no offer is tested." : null);
        return done;
    }

    private static async Task<NoContent> WithdrawAsync(MarketCall call, string resource, string? reason)
    {
        resource = MarketCall.Unescape(resource);
        var reference = (await call.RegisterAsync()).References?.GetValueOrDefault(resource)
            ?? throw new RefusalException(Refusal.NotFound, $"There is no reference for '{resource}'.");
        var change = new ReferenceChange(new Dictionary<string, ReferenceOffer>(), [resource]);
        return await call.InterveneAsync(
            "withdraw-reference", reason, new { resource, reference }, () => call.Grain.ChangeReferencesAsync(change));
    }

    private static async Task<MonitorReport> ReportAsync(MarketCall call, BillInputs inputs, DateOnly day)
    {
        RunRoutes.Checked(day);
        var register = await call.RegisterAsync();
        return MonitorReport.Of(register, day, await inputs.ReadRunsAsync(call.Id, register, day));
    }
}
