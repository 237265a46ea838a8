using Headroom.Admin;
using Headroom.Grains;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Headroom.Server;

internal static class AggregationRoutes
{
    public static void Map(RouteGroupBuilder market)
    {
        var routes = market.MapGroup("aggregations").WithTags("Resources");
        routes.MapGet("", (MarketCall call, ContractBook book) => book.Aggregations.ListAsync(call.Id))
            .WithName("listAggregations").WithSummary("Lists the aggregations of loads with their members and tests.");
        routes.MapPut("{resource}", PutAsync)
            .WithName("putAggregation")
            .WithSummary("Says which loads make up a demand resource. Its certifications are cut to the members that stay.");
        routes.MapPost("{resource}/tests", TestAsync)
            .WithName("addAggregationTest").WithSummary("Records a test, and certifies what it delivered until the certification lapses.");
    }

    private static Task<NoContent> PutAsync(MarketCall call, string resource, Body<MembersRequest> body)
    {
        (resource, var (members, reason)) = (MarketCall.Unescape(resource), body.Value);
        return call.ChangeAsync(
            "put-aggregation", reason, new { resource, Members = members.Count },
            () => call.Grains.Aggregations(call.Id).PutMembersAsync(null, resource, [.. members]));
    }

    private static Task<NoContent> TestAsync(MarketCall call, string resource, Body<AggregationTestRequest> body)
    {
        (resource, var (test, reason)) = (MarketCall.Unescape(resource), body.Value);
        return call.ChangeAsync(
            "test-aggregation", reason, new { resource, test }, () => call.Grains.Aggregations(call.Id).AddTestAsync(resource, test));
    }
}
