using Headroom.Grains;
using Headroom.Operations;

namespace Headroom.Server;

internal static class ReadinessRoutes
{
    public static void Map(RouteGroupBuilder market) => market.MapGet("readiness", CheckAsync).WithTags("Operations")
        .WithName("getReadiness").WithSummary("Lists the safeguards, and says of each that is off why, and how to turn it on.");

    private static async Task<IReadOnlyList<Safeguard>> CheckAsync(MarketCall call) =>
        Safeguards.Of(new ReadinessFacts(await call.Grain.GetStateAsync(), call.Now)
        {
            Accounts = await call.Grains.Accounts(call.Id).GetAsync(),
            Rights = await call.Grains.Rights(call.Id).GetAsync(),
        });
}
