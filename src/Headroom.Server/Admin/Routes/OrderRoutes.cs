using Headroom.Admin;
using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Headroom.Server;

/// <summary>The same three routes for each thing that staff tell the market about a stretch of time.</summary>
internal static class OrderRoutes
{
    public static void Map(RouteGroupBuilder market)
    {
        Map<Forecast>(market, "a load forecast, which real time is cleared against");
        Map<LineOutage>(market, "a branch's outage or, with limitMw, its derate");
        Map<ContingencyEvent>(market, "a loss of supply, which calls on contingency reserve");
        Map<ContingencySize>(market, "a loss that reserve must cover, where it is larger than any unit's or intertie's");
        Map<ConstraintSet>(market, "constraints of the operator's own over awards and flows");
        Map<UnitHold>(market, "that a unit is to be online, whatever the market would choose");
        Map<UnitOutage>(market, "a unit's outage or, with maxMw, its derate");
        Map<ManualDispatch>(market, "that a unit is to go to a MW, whatever its offer");
        Map<Exclusion>(market, "that the submissions of a resource, a load or a coordinator are to be left out of runs");
    }

    private static void Map<T>(RouteGroupBuilder market, string what) where T : StaffOrder
    {
        var routes = market.MapGroup($"{OrderNames.Of(typeof(T))}s").WithTags("Operations");
        var name = string.Concat(OrderNames.Of(typeof(T)).Split('-').Select(word => char.ToUpperInvariant(word[0]) + word[1..]));
        routes.MapGet("", async (MarketCall call) => (await call.Grain.GetOrdersAsync()).Orders.OfType<T>())
            .WithName($"list{name}s").WithSummary("Lists them, latest first. Those long past are only in the log of staff actions.");
        routes.MapPost("", (MarketCall call, Body<T> body) => AddAsync(call, body.Value))
            .WithName($"add{name}").WithSummary($"Enters {what}. It replaces any with its id.");
        routes.MapDelete("{id}", RemoveAsync<T>)
            .WithName($"remove{name}").WithSummary("Withdraws one from the runs that have not closed. It needs a reason.");
    }

    private static async Task<NoContent> AddAsync(MarketCall call, StaffOrder order)
    {
        order.Check(await call.RegisterAsync());
        var other = await FindAsync(call, order.Id);
        NewOnly.Require(call.OnlyNew, "order", [order.Id], other is null ? [] : [other.Id]);
        if (other is not null && other.GetType() != order.GetType())
        {
            throw new RefusalException(Refusal.Conflict, $"'{order.Id}' is the id of a {OrderNames.Of(other.GetType())}. Choose another.");
        }

        if (order is UnitOrder unit and not UnitOutage
            && !await call.Grains.Resource(call.Id, unit.Resource).HasOfferAsync(order.Start, order.End))
        {
            call.Warn($"'{unit.Resource}' has no offer for that time. The order has no effect until it sends one.");
        }

        return await call.InterveneAsync(
            $"add-{OrderNames.Of(order.GetType())}", order.Reason, order,
            () => call.Grain.ChangeOrdersAsync(new StaffOrders { Orders = [order] }, [], call.OnlyNew));
    }

    private static async Task<NoContent> RemoveAsync<T>(MarketCall call, string id, string? reason)
    {
        (id, var name) = (MarketCall.Unescape(id), OrderNames.Of(typeof(T)));
        return await FindAsync(call, id) is T
            ? await call.InterveneAsync($"remove-{name}", reason, new { id }, () => call.Grain.ChangeOrdersAsync(new StaffOrders(), [id]))
            : throw new RefusalException(Refusal.NotFound, $"There is no {name} '{id}'.");
    }

    private static async Task<StaffOrder?> FindAsync(MarketCall call, string id) =>
        (await call.Grain.GetOrdersAsync()).Orders.FirstOrDefault(order => order.Id == id);
}
