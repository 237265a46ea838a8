using Headroom.Formats;
using Headroom.Market;

namespace Headroom.Clearing.Tests;

/// <summary>Worked examples of docs/designs.md.</summary>
public class DesignTests
{
    public static TheoryData<string> Designs => ["sequential", "smart-buyer", "rational-buyer", "option"];

    [Theory]
    [InlineData("sequential", SolverKind.Highs)]
    [InlineData("smart-buyer", SolverKind.Highs)]
    [InlineData("rational-buyer", SolverKind.Highs)]
    [InlineData("smart-buyer", SolverKind.OrTools)]
    [InlineData("rational-buyer", SolverKind.OrTools)]
    public void The_price_reversal_case_gives_its_expected_result(string design, SolverKind solver)
    {
        var result = Audited.Clear(Example("auctions/price-reversal", design), new ClearingOptions { Solver = solver });

        ExpectedResult.AssertMatches($"auctions/price-reversal.{design}", ResultJson.Write(result));
    }

    /// <summary>The forum's 500 MW unit wins 20, 20 and 10 MW. Each row asks for all that it then has of one product.</summary>
    [Theory]
    [InlineData(999, 0, 0, 0, "reg", 60)]
    [InlineData(20, 999, 0, 0, "spin", 40)]
    [InlineData(20, 40, 999, 0, "nonSpin", 20)]
    [InlineData(20, 40, 50, 999, "replacement", 250)]
    public void What_a_unit_has_won_is_taken_from_what_it_can_offer_next(
        int reg, int spin, int nonSpin, int replacement, string product, double mw)
    {
        var result = Audited.Clear($$$"""
            'rules': {'design': 'sequential'}, 'loads': [{'id': 'L', 'mw': 200}],
            'products': [{'id': 'reg', 'responseMinutes': 10}, {'id': 'spin', 'responseMinutes': 10},
                         {'id': 'nonSpin', 'responseMinutes': 10}, {'id': 'replacement', 'responseMinutes': 60}],
            'resources': [{'id': 'G', 'maxMw': 500, 'rampMwPerMinute': 6, 'energy': [{'upToMw': 500, 'price': 20}], 'reserves': {
                'reg': {'mw': 60, 'price': 4}, 'spin': {'mw': 60, 'price': 3}, 'nonSpin': {'mw': 60, 'price': 2},
                  'replacement': {'mw': 300} } }],
            'requirements': [{'id': 'a', 'product': 'reg', 'minMw': {{{reg}}} }, {'id': 'b', 'product': 'spin', 'minMw': {{{spin}}} },
                             {'id': 'c', 'product': 'nonSpin', 'minMw': {{{nonSpin}}} }, {'id': 'd', 'product': 'replacement',
                               'minMw': {{{replacement}}} }]
            """);

        Assert.Equal(mw, result.Periods[0].Resources["G"].Reserves[product].Mw);
    }

    [Fact]
    public void A_worse_product_that_is_dearer_in_another_region_is_no_reversal()
    {
        var market = Audited.Case("""
            'buses': ['hub', 'city'], 'regions': [{'id': 'city', 'buses': ['city']}],
            'products': [{'id': 'spin', 'responseMinutes': 10}, {'id': 'slow', 'responseMinutes': 30}],
            'resources': [
              {'id': 'A', 'maxMw': 50, 'energy': [{'upToMw': 50, 'price': 20}], 'reserves': {'spin': {'mw': 50, 'price': 3}}},
              {'id': 'B', 'bus': 'city', 'maxMw': 50, 'energy': [{'upToMw': 50, 'price': 20}],
                'reserves': {'slow': {'mw': 50, 'price': 9}}}],
            'requirements': [{'id': 'a', 'product': 'spin', 'minMw': 10}, {'id': 'b', 'region': 'city', 'product': 'slow', 'minMw': 10}]
            """);

        var summary = DesignSummary.Of(market, Audited.Clear(market));

        Assert.Equal((3, 9), (summary.Prices["spin"], summary.Prices["slow"]));
        Assert.Empty(summary.Reversals);
    }

    // A, B and C ask 2, 5 and 9 for capacity, and 60, 40 and 10 for energy. 150 MW are needed, and each has 100.
    [Theory]
    [InlineData(0, new[] { 100.0, 50, 0 }, new[] { 5.0, 5, 5 })]
    [InlineData(0.1, new[] { 100.0, 50, 0 }, new[] { 3.0, 5, 8 })]
    [InlineData(0.5, new[] { 0.0, 50, 100 }, new[] { 0.0, 5, 20 })]
    [InlineData(1, new[] { 0.0, 50, 100 }, new[] { 0.0, 5, 35 })]
    public void The_option_auction_pays_the_highest_accepted_score_less_x_times_the_energy_price(double x, double[] mw, double[] prices)
    {
        var awards = Spin(Audited.Clear(ThreeSellers($"'design': 'option', 'callProbability': {x}")));

        Assert.Equal(mw, awards.Select(award => award.Mw));
        Assert.Equal(prices, awards.Select(award => award.Price));
    }

    [Theory]
    [MemberData(nameof(Designs))]
    public void A_cost_based_resource_is_paid_its_offer(string design)
    {
        var market = ThreeSellers($"'design': '{design}'");

        var result =
            Audited.Clear(market with { Resources = [market.Resources[0] with { CostBased = true }, .. market.Resources.Skip(1)] });

        Assert.Equal([new(100, 2), new(50, 5), new(0, 5)], Spin(result));
        Assert.Equal(450, result.Statements["SC"]["reserve"]);
    }

    [Theory]
    [InlineData("sequential", 6)]
    [InlineData("smart-buyer", 6)]
    [InlineData("rational-buyer", 5)]
    public void A_cap_passes_over_dearer_offers_and_bounds_the_price_of_a_shortage(string design, double price)
    {
        var result = Audited.Clear(ThreeSellers($"'design': '{design}', 'reservePriceCap': 6", "'minMw': 250"));

        Assert.Equal([new(100, price), new(100, price), new(0, price)], Spin(result));
        Assert.Equal(new Violation(ConstraintKind.Requirement, "spin", 1, 50, 50_000), Assert.Single(result.Violations));
        Assert.Equal(200 + 500 + 50_000, result.Cost);
    }

    // The rational buyer sees that B's 50 MW at $5 would also raise the price of A's 100 by $3, which is dearer than 50 short at $7.
    [Theory]
    [InlineData("sequential", 0, 5)]
    [InlineData("smart-buyer", 0, 5)]
    [InlineData("rational-buyer", 50, 2)]
    public void A_requirement_bends_to_price(string design, double shortage, double price)
    {
        var market = ThreeSellers($"'design': '{design}'", "'minMw': 150, 'shortage': [{'upToMw': 60, 'price': 7}, {'price': 500}]");

        Assert.Equal(new RequirementResult(shortage, price), Audited.Clear(market).Periods[0].Requirements["spin"]);
    }

    [Theory]
    [MemberData(nameof(Designs))]
    public void Equal_offers_share_pro_rata_what_self_provision_leaves(string design)
    {
        var result = Audited.Clear($$"""
            'rules': {'design': '{{design}}'}, 'products': [{'id': 'spin', 'responseMinutes': 10}],
            'requirements': [{'id': 'spin', 'product': 'spin', 'minMw': 50}],
            'resources': [
              {'id': 'A', 'maxMw': 200, 'energy': [{'upToMw': 200, 'price': 1}],
                'reserves': {'spin': {'mw': 30, 'price': 4, 'selfProvidedMw': 10} } },
              {'id': 'B', 'maxMw': 200, 'energy': [{'upToMw': 200, 'price': 1}], 'reserves': {'spin': {'mw': 90, 'price': 4} } }]
            """);

        Assert.Equal([new(20, 4, 0, 10), new(30, 4)], Spin(result));
    }

    // Energy alone fills the tie with G1's 40 MW, so its cheap spin cannot come in, and the pocket's 85 MW have their own price.
    [Theory]
    [MemberData(nameof(Designs))]
    public void Regions_have_their_own_prices_and_imports_need_room_on_the_tie(string design)
    {
        var awards = Spin(Audited.Clear(Example("regional-import", design)));

        Assert.Equal([0, 15, 85], awards.Select(award => award.Mw));
        Assert.Equal([15, 35], awards.Skip(1).Select(award => award.Price));
        Assert.Equal(design == "rational-buyer" ? 0 : 10, awards[0].CongestionPrice);
    }

    [Theory]
    [MemberData(nameof(Designs))]
    public void An_import_share_limits_what_is_bought_from_outside(string design)
    {
        var market = Example("regional-import", design);

        var awards = Spin(Audited.Clear(market with
        {
            Branches = [.. market.Branches.Select(branch => branch with { LimitMw = 500 })],
            Loads = [market.Loads[0]],
            Requirements = [.. market.Requirements.Take(2)],
        }));

        Assert.Equal([new(50, 5), new(50, 15), new(0, 15)], awards);
    }

    [Fact]
    public void Comparing_shows_the_reversal_and_what_each_design_pays()
    {
        var market = Example("auctions/price-reversal", "co-optimised");

        var designs = MarketClearing.ClearEachDesign(market, cancellation: TestContext.Current.CancellationToken)
            .Select(result => DesignSummary.Of(market, Settlement.DayAheadSettlement.Settle(market, result)))
            .ToList();

        Assert.Equal([1275, 12_700, 1275, 1155, 12_700], designs.Select(design => design.ReservePayment));
        Assert.Equal([0, 2, 0, 0, 2], designs.Select(design => design.Reversals.Count));
        Assert.Contains(new PriceReversal(1, "spin", 8, "replacement", 240), designs[1].Reversals);
    }

    private static MarketCase Example(string name, string design) => InputFile.Read(ExpectedResult.CasePath(name)).Case with
    {
        Rules = new() { Design = (AuctionDesign)EnumNames.MembersOf(typeof(AuctionDesign))[design] },
    };

    private static List<ReserveAward> Spin(MarketResult result) =>
        [.. result.Periods[0].Resources.Values.Select(award => award.Reserves["spin"])];

    private static MarketCase ThreeSellers(string rules, string need = "'minMw': 150") => Audited.Case($$"""
        'rules': { {{rules}} }, 'products': [{'id': 'spin', 'responseMinutes': 10}],
        'requirements': [{'id': 'spin', 'product': 'spin', {{need}} }],
        'resources': [
          {'id': 'A', 'maxMw': 100, 'energy': [{'upToMw': 100, 'price': 60}], 'reserves': {'spin': {'mw': 100, 'price': 2} } },
          {'id': 'B', 'maxMw': 100, 'energy': [{'upToMw': 100, 'price': 40}], 'reserves': {'spin': {'mw': 100, 'price': 5} } },
          {'id': 'C', 'maxMw': 100, 'energy': [{'upToMw': 100, 'price': 99}],
            'reserves': {'spin': {'mw': 100, 'price': 9, 'energyPrice': 10} } }]
        """);
}
