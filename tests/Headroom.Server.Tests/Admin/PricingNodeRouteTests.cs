using System.Net;
using Headroom.Admin;
using Headroom.Clearing;
using Headroom.Market;
using static Headroom.Server.Tests.PaperMarket;

namespace Headroom.Server.Tests;

public sealed class PricingNodeRouteTests(AdminServer server) : IClassFixture<AdminServer>
{
    /// <summary>The zone is a quarter A, at $20, and three quarters B, at $50 and then at a corrected $40.</summary>
    [Fact]
    public async Task A_load_zone_is_published_corrected_and_billed()
    {
        var market = await server.MarketAsync(Example("load-zone"));
        await market.ClearAsync();
        var key = await server.Test.KeyAsync(Role.Participant, market.Id, "town");
        var town = new V1.MarketService.MarketServiceClient(server.Test.Channel(key));
        var stop = TestContext.Current.CancellationToken;
        async Task<V1.PeriodPrices> PricesAsync() =>
            (await town.GetPricesAsync(new() { RunId = RunId }, cancellationToken: stop)).Periods[0];

        var listed = Assert.Single((await town.ListPricingNodesAsync(new(), cancellationToken: stop)).Nodes);
        var solved = await PricesAsync();
        var books = await market.Admin.GetBooksAsync(Day);
        var correction = new PriceCorrectionRequest { Period = 1, Bus = "B", Price = 40, Reason = "A wrong limit" };
        await market.Admin.CorrectPriceAsync(RunId, correction);
        var corrected = await PricesAsync();

        Assert.Equal(("zone", 0.75), (listed.NodeId, listed.Weights["B"]));
        Assert.Equal((42.5, false), (solved.Nodes["zone"].Lmp, solved.Nodes["zone"].Corrected));
        Assert.Equal(-8500, books.Statements["town"]["energy"]);
        Assert.Equal((35, true), (corrected.Nodes["zone"].Lmp, corrected.Nodes["zone"].Corrected));
        var refusal = await Assert.ThrowsAnyAsync<Exception>(() => market.Admin.CorrectPriceAsync(RunId, correction with { Bus = "zone" }));
        Assert.Contains("follows its buses", refusal.Message, StringComparison.Ordinal);
        await server.Test.Admin.GetAsync(market.Url($"runs/{RunId}/power-flow"), stop).ProblemAsync(HttpStatusCode.Conflict);
    }

    /// <summary>100 MW arrive at unity power factor over 0.1 per unit, so sin 2δ = 0.2 and the sending end carries 100 ÷ cos δ.</summary>
    [Fact]
    public async Task A_stored_run_is_checked_with_the_AC_power_flow()
    {
        var market = await server.MarketAsync(Example("load-zone") with
        {
            Ac = new()
            {
                Buses = [new() { Id = "A", Swing = true }, new() { Id = "B" }],
                Branches = [new() { Id = "line", From = "A", To = "B", Reactance = 0.1, LimitMva = 100 }],
                Generators = [new() { Bus = "A", Resource = "Far", VoltagePu = 1 }],
            },
        });
        await market.ClearAsync();

        var overload = Assert.Single((await market.Admin.GetAsync<PowerFlowResult>($"runs/{RunId}/power-flow")).Violations);

        Assert.Equal((AcLimit.Overload, "line"), (overload.Kind, overload.Subject));
        Assert.Equal(100 / Math.Cos(Math.Asin(0.2) / 2), overload.Value, 1e-4);
    }
}
