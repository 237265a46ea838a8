using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;

namespace Headroom.Server;

/// <summary>Coordinators' credit, and the entries in their accounts.</summary>
internal static class CreditRoutes
{
    public static void Map(RouteGroupBuilder market)
    {
        var routes = market.MapGroup("").WithTags("Credit");
        routes.MapGet("credit", ListAsync)
            .WithName("listCredit").WithSummary("Gives every coordinator's limit, exposure and debt.");
        routes.MapGet("coordinators/{coordinator}/credit", GetAsync).AllowParticipants()
            .WithName("getCredit").WithSummary("Gives a coordinator's limit, and its exposure in parts. Staff see its bids as one sum.");
        routes.MapGet("entries", (MarketCall call) => call.Grains.Accounts(call.Id).ListAsync(seenBy: null))
            .WithName("listEntries").WithSummary("Lists the entries in all accounts, oldest first.");
        routes.MapGet("coordinators/{coordinator}/entries", ListOwnAsync).AllowParticipants()
            .WithName("listAccountEntries").WithSummary("Lists the entries that concern a coordinator, as it sees them.");
        routes.MapPost("coordinators/{coordinator}/entries", EnterAsync)
            .WithName("addAccountEntry")
            .WithSummary("Makes an entry in a coordinator's account, such as a limit or a payment. A repeat changes nothing.");
        routes.MapGet("disputes", (MarketCall call) => call.Grains.Accounts(call.Id).ListOpenDisputesAsync())
            .WithName("listDisputes").WithSummary("Lists the disputes that await an answer, oldest first.");
    }

    private static async Task<IEnumerable<CreditReport>> ListAsync(MarketCall call) =>
        await Fan.OutAsync((await call.RegisterAsync()).Coordinators, coordinator => ReadAsync(call, coordinator.Id));

    private static async Task<CreditReport> GetAsync(MarketCall call) => await ReadAsync(call, (await call.ParticipantAsync()).Coordinator);

    private static async Task<CreditReport> ReadAsync(MarketCall call, string coordinator)
    {
        var credit = await call.Grains.Coordinator(call.Id, coordinator).GetCreditAsync();
        return call.Caller.Role == Role.Participant ? credit : credit.WithBidsSealed();
    }

    private static async Task<BookedEntry[]> ListOwnAsync(MarketCall call) =>
        await call.Grains.Accounts(call.Id).ListAsync((await call.ParticipantAsync()).Coordinator);

    private static async Task<BookedEntry> EnterAsync(MarketCall call, Body<AccountEntry> body)
    {
        var coordinator = (await call.ParticipantAsync()).Coordinator;
        var entry = body.Value.Kind != EntryKind.Dispute
            ? body.Value
            : throw new InputException("kind", "a dispute is raised by its coordinator, over gRPC.");
        BookedEntry? booked = null;
        await call.ChangeAsync("add-account-entry", entry.Reason, new { coordinator, entry }, async () =>
            booked = await call.Grains.Accounts(call.Id).EnterAsync(coordinator, entry, call.Caller.Name));
        return booked!;
    }
}
