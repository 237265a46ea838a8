using Headroom.Admin;
using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Headroom.Server;

internal static class ContractRoutes
{
    public static void Map(RouteGroupBuilder market)
    {
        var routes = market.MapGroup("").WithTags("Contracts");
        routes.MapGet(
            "contracts", async (MarketCall call, ContractBook book) => await book.StandingsAsync(call.Id, await call.RegisterAsync()))
            .WithName("listContracts").WithSummary("Lists the contracts, each with the tests that stop its payment today.");
        routes.MapPost("contracts", AddAsync)
            .WithName("addContract").WithSummary("Enters a contract that was agreed without a tender, as a must-run contract is.");
        routes.MapPost("contracts/{id}/end", EndAsync)
            .WithName("endContract").WithSummary("Ends a contract early.");
        routes.MapGet("contract-tests", (MarketCall call, ContractBook book) => book.ListTestsAsync(call.Id))
            .WithName("listContractTests").WithSummary("Lists the test records, oldest first.");
        routes.MapPost("contract-tests", AddTestAsync)
            .WithName("addContractTest").WithSummary("Records a test of a resource, in place of any with its id.");
        routes.MapDelete("contract-tests/{id}", RemoveTestAsync)
            .WithName("removeContractTest").WithSummary("Withdraws a test record. It needs a reason.");
    }

    private static Task<NoContent> AddAsync(MarketCall call, Body<ContractRequest> body) => call.ChangeAsync(
        "add-contract", body.Value.Reason, body.Value.Contract, () => call.Grains.Contracts(call.Id).AddContractAsync(body.Value.Contract));

    private static Task<NoContent> EndAsync(MarketCall call, string id, Body<ContractEndRequest> body)
    {
        (id, var (lastDay, reason)) = (MarketCall.Unescape(id), body.Value);
        return call.ChangeAsync(
            "end-contract", reason, new { id, lastDay }, () => call.Grains.Contracts(call.Id).EndContractAsync(id, lastDay));
    }

    private static async Task<NoContent> AddTestAsync(MarketCall call, ContractBook book, Body<ContractTestRequest> body)
    {
        var (id, test, reason) = body.Value;
        NewOnly.Require(call.OnlyNew, "test record", [id], await book.Tests.FindAsync(call.Id, id) is null ? [] : [id]);
        return await call.ChangeAsync(
            "add-contract-test", reason, new { id, test }, () => call.Grains.Contracts(call.Id).PutTestAsync(id, test));
    }

    private static async Task<NoContent> RemoveTestAsync(MarketCall call, ContractBook book, string id, string? reason) =>
        await book.Tests.FindAsync(call.Id, MarketCall.Unescape(id)) is { } known
            ? await call.InterveneAsync(
                "remove-contract-test", reason, known, () => call.Grains.Contracts(call.Id).PutTestAsync(known.Id, null))
            : throw new RefusalException(Refusal.NotFound, $"There is no test record '{id}'.");
}
