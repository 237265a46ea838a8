using System.Text.Json;
using System.Text.Json.Nodes;
using Headroom.Formats;
using Headroom.Market;

namespace Headroom.Audit.Tests;

public sealed class MutationTests
{
    [Theory]
    [InlineData("regional-import")]
    [InlineData("zonal-local-shortage")]
    [InlineData("nested-zones")]
    [InlineData("commitment")]
    [InlineData("self-provision")]
    [InlineData("line-outage")]
    [InlineData("pitfalls/short-of-energy")]
    [InlineData("pitfalls/ramp-prices")]
    public void Changing_any_figure_of_an_example_by_a_cent_is_noticed(string name) => AssertChangesAreNoticed(Markets.Example(name));

    [Theory]
    [InlineData(AuctionDesign.Sequential)]
    [InlineData(AuctionDesign.SmartBuyer)]
    [InlineData(AuctionDesign.RationalBuyer)]
    [InlineData(AuctionDesign.Option)]
    public void Changing_any_figure_of_an_auction_by_a_cent_is_noticed(AuctionDesign design) =>
        AssertChangesAreNoticed(
            Markets.Example("auctions/price-reversal") with { Rules = new() { Design = design, CallProbability = 0.1 } });

    [Theory]
    [InlineData(PricingMethod.Extended)]
    [InlineData(PricingMethod.ConvexHull)]
    public void Changing_any_figure_under_extended_pricing_by_a_cent_is_noticed(PricingMethod pricing) =>
        AssertChangesAreNoticed(Markets.Example("commitment") with { Rules = new() { Pricing = pricing } });

    [Fact]
    public void Changing_a_figure_of_a_random_case_by_a_cent_is_noticed() => Markets.ForSeeds(12, Sampled);

    [Fact]
    public void Changing_a_figure_of_a_random_auction_by_a_cent_is_noticed() => Markets.ForSeeds(8, RandomCase.Auctioned, Sampled);

    [Fact]
    public void Changing_a_figure_of_a_random_merit_order_by_a_cent_is_noticed() => Markets.ForSeeds(8, MeritOrderTests.Random, Sampled);

    [Theory]
    [InlineData(AuctionDesign.Sequential, AuctionDesign.SmartBuyer)]
    [InlineData(AuctionDesign.SmartBuyer, AuctionDesign.RationalBuyer)]
    [InlineData(AuctionDesign.Sequential, AuctionDesign.Option)]
    [InlineData(AuctionDesign.CoOptimised, AuctionDesign.Sequential)]
    public void A_result_does_not_pass_as_that_of_another_design(AuctionDesign cleared, AuctionDesign claimed)
    {
        var market = Markets.Example("auctions/price-reversal") with { Rules = new() { Design = cleared, CallProbability = 0.1 } };

        Assert.NotEmpty(ResultAudit.Check(market, Markets.Audited(market) with { Rules = market.Rules with { Design = claimed } }));
    }

    /// <summary>
    /// Each of these results is consistent in itself: only its case shows that some resource would rather have another award.
    /// </summary>
    [Theory]
    [InlineData(AuctionDesign.CoOptimised)]
    [InlineData(AuctionDesign.Sequential)]
    [InlineData(AuctionDesign.SmartBuyer)]
    [InlineData(AuctionDesign.RationalBuyer)]
    public void Passing_over_a_cheaper_reserve_offer_is_noticed(AuctionDesign design)
    {
        var market = Markets.Example("regional-import") with { Rules = new() { Design = design } };
        market = market with { Resources = [.. market.Resources, Spinning("cheap", price: 1)] };
        var result = Markets.Audited(market.With("cheap", _ => Spinning("cheap", price: 500)));

        var finding = Assert.Single(ResultAudit.Check(market, result));

        Assert.Equal((FindingKind.Optimality, "cheap"), (finding.Kind, finding.Subject));
    }

    [Fact]
    public void A_whole_days_books_must_still_sum_to_zero()
    {
        var market = Markets.Example("regional-import");
        var day = Markets.Audited(market) with { Runs = new RunCounts(1, 24, 288) };

        Assert.Empty(ResultAudit.CheckSettled(market, day));
        var finding = Assert.Single(
            ResultAudit.CheckSettled(market, day with { Accounts = day.Accounts.Append(new("other", 0.01m)).ToDictionary() }));
        Assert.Equal(FindingKind.Settlement, finding.Kind);
    }

    private static Resource Spinning(string id, double price) => new()
    {
        Id = id,
        Bus = "3",
        Coordinator = "SC-G3",
        MaxMw = 10,
        Energy = [new() { UpToMw = 10, Price = 900 }],
        Reserves = new Dictionary<string, ReserveOffer> { ["spin"] = new() { Mw = 10, Price = price } },
    };

    private static bool Sampled(MarketCase market, int seed)
    {
        AssertChangesAreNoticed(market, seed, most: 60);
        return true;
    }

    private static void AssertChangesAreNoticed(MarketCase market, int seed = 1, int most = int.MaxValue)
    {
        var root = JsonNode.Parse(ResultJson.Write(Markets.Audited(market)))!;
        var dice = new Dice(seed, coarse: false);
        var missed = new List<string>();
        foreach (var (owner, field) in dice.Shuffled(Figures(root)).Take(most))
        {
            var original = owner[field]!.GetValue<decimal>();
            owner[field] = original + Change(market, owner, field, original, dice);
            if (ResultAudit.CheckSettled(market, ResultJson.Read(root.ToJsonString())).Count == 0)
            {
                missed.Add($"{owner[field]!.GetPath()}: {original} → {owner[field]}");
            }

            owner[field] = original;
        }

        Assert.True(missed.Count == 0, string.Join('\n', missed));
    }

    private static decimal Change(MarketCase market, JsonObject owner, string field, decimal original, Dice dice) => field switch
    {
        "period" => 1,

        // Any figure below the cost is a bound, and no audit without a solver can say which one was proven.
        "bound" => owner["cost"]!.GetValue<decimal>() - original + 0.01m,

        // The price of a resource's own limit is no part of any payment, and often a whole range of them proves the same award.
        "price" when owner["kind"]?.Deserialize<ConstraintKind>() >= ConstraintKind.Maximum => -Math.Sign(original) * 1e8m,

        // A store that spills its inflow may do so sooner or later.
        "storedMwh" when market.Resources.First(each => each.Id == owner.GetPropertyName()).Storage!.InflowMw != 0 => 200,
        _ => dice.Pick(-0.01m, 0.01m),
    };

    private static IEnumerable<(JsonObject Owner, string Field)> Figures(JsonNode? node) => node switch
    {
        JsonArray items => items.SelectMany(Figures),
        JsonObject fields => fields.Where(field => field.Key is not ("seconds" or "rules"))
            .SelectMany(field => field.Value?.GetValueKind() == JsonValueKind.Number ? [(fields, field.Key)] : Figures(field.Value)),
        _ => [],
    };
}
