using Headroom.Market;

namespace Headroom.Clearing.Tests;

/// <summary>Each figure is worked out in the comment above its test.</summary>
public sealed class OfferTests
{
    private const string Base = "{'id': 'base', 'maxMw': 500, 'energy': [{'upToMw': 500, 'price': 30}]}";

    /// <summary>10 + 0.1 a = 15 + 0.2 b with a + b = 150 gives a = 350 ÷ 3. The cost is 10 a + 0.05 a² + 15 b + 0.1 b².</summary>
    [Fact]
    public void Sloped_offers_meet_at_equal_marginal_cost()
    {
        var result = Clear("150", """
            {'id': 'a', 'maxMw': 200, 'energy': [{'upToMw': 200, 'price': 10, 'endPrice': 30}]},
            {'id': 'b', 'maxMw': 100, 'energy': [{'upToMw': 100, 'price': 15, 'endPrice': 35}]}
            """);

        Assert.Equal(350 / 3.0, result.Mw("a")[0], 0.001);
        Assert.Equal(65 / 3.0, result.Lmp()[0], 0.001);
        Assert.Equal(7375 / 3.0, result.Cost, 0.001);
    }

    /// <summary>A bid that falls from $50 by $0.50 a MW meets $30 at 40 MW, which are worth 40 × $40.</summary>
    [Fact]
    public void A_sloped_bid_buys_down_to_the_price()
    {
        var result =
            Clear("0", Base + ", {'id': 'pump', 'kind': 'demand', 'maxMw': 100, 'energy': [{'upToMw': 100, 'price': 50, 'endPrice': 0}]}");

        Assert.Equal(40, result.Mw("pump")[0], 0.001);
        Assert.Equal(1200 - 1600, result.Cost, 0.001);
    }

    [Theory]
    [InlineData(false, SolverKind.Highs)]
    [InlineData(true, SolverKind.Highs)]
    [InlineData(true, SolverKind.OrTools)]
    public void A_load_that_ends_exactly_on_a_step_pays_the_lower_price(bool reversed, SolverKind solver)
    {
        string[] units =
        [
            "{'id': 'x', 'maxMw': 100, 'energy': [{'upToMw': 100, 'price': 10}]}",
            "{'id': 'a', 'maxMw': 100, 'energy': [{'upToMw': 100, 'price': 30}]}",
        ];
        var market = Case("100", string.Join(',', reversed ? units.Reverse() : units));

        Assert.Equal([10], Audited.Clear(market, new() { Solver = solver }).Lmp());
    }

    /// <summary>Its 40 scheduled MW are free, and it sells nothing more at $80.</summary>
    [Fact]
    public void A_self_schedule_runs_whatever_the_price_and_is_not_made_whole()
    {
        var result = Clear("100", Base + """
            , {'id': 'own', 'maxMw': 90, 'selfScheduleMw': 40, 'energy': [{'upToMw': 90, 'price': 80}],
              'commitment': {'initialHours': -5, 'startupCost': 100}}
            """);

        Assert.Equal((40, 30, 100 + (60 * 30)), (result.Mw("own")[0], result.Lmp()[0], result.Cost));
        Assert.Equal(0, result.Statements["SC"][Charges.MakeWhole]);
    }

    [Fact]
    public void A_must_run_unit_stays_at_its_minimum_and_sets_no_price()
    {
        var result = Clear("100", Base
            + ", {'id': 'old', 'minMw': 25, 'maxMw': 90, 'energy': [{'upToMw': 90, 'price': 80}], 'commitment': {'mustRun': true}}");

        Assert.Equal((25, 30, (25 * 80) + (75 * 30)), (result.Mw("old")[0], result.Lmp()[0], result.Cost));
    }

    /// <summary>Virtual supply at $20 takes 50 MW from the unit, and virtual demand at $45 adds 30.</summary>
    [Fact]
    public void Virtual_bids_clear_like_real_ones()
    {
        var result = Clear("100", Base + """
            , {'id': 'inc', 'virtual': true, 'maxMw': 50, 'energy': [{'upToMw': 50, 'price': 20}]}
            , {'id': 'dec', 'virtual': true, 'kind': 'demand', 'maxMw': 30, 'energy': [{'upToMw': 30, 'price': 45}]}
            """);

        Assert.Equal((80, 50, 30), (result.Mw("base")[0], result.Mw("inc")[0], result.Mw("dec")[0]));
        Assert.Equal(2400 + 1000 - 1350, result.Cost);
    }

    /// <summary>Running for the hour saves 100 × (30 − 10) = $2,000, which pays for a start of $500 or $1,500 but not $2,500.</summary>
    [Theory]
    [InlineData(1, 1500)]
    [InlineData(4, 2500)]
    [InlineData(12, 3000)]
    public void A_start_costs_more_the_longer_the_unit_has_been_offline(double offlineHours, double cost) =>
        Assert.Equal(cost, Clear("100", Base + $$$"""
        , {'id': 'coal', 'maxMw': 100, 'energy': [{'upToMw': 100, 'price': 10}],
          'commitment': {'initialHours': {{{-offlineHours}}}, 'startupCost': 500,
           'startupTiers': [{'offlineHours': 4, 'cost': 1500}, {'offlineHours': 12, 'cost': 2500}]}}
        """).Cost);

    /// <summary>It starts at 30 MW, ramps 60 MW an hour, and must be down to 45 MW in the hour before it is taken offline.</summary>
    [Fact]
    public void Start_up_and_shut_down_ramps_bound_the_first_and_last_periods() => Assert.Equal(
        [30, 90, 105, 45, 0],
        Clear("200", Base + """
        , {'id': 'coal', 'minMw': 20, 'maxMw': 200, 'rampMwPerMinute': 1, 'energy': [{'upToMw': 200, 'price': 10}],
           'commitment': {'initialHours': -5, 'startupRampMw': 30, 'shutdownRampMw': 45, 'fixedOnline': [null, null, null, null, false]}}
        """, periods: 5).Mw("coal"));

    /// <summary>The peaker sits at its minimum, so $30 is marginal. Relaxed, its 10 MW cost 50 + (300 + 200) ÷ 100 each.</summary>
    [Theory]
    [InlineData(PricingMethod.Marginal, 30, 1300)]
    [InlineData(PricingMethod.Extended, 55, 300)]
    public void Extended_prices_carry_fixed_costs_and_shrink_make_whole(PricingMethod pricing, double lmp, int makeWhole)
    {
        var market = Case("510", Base + """
            , {'id': 'peaker', 'minMw': 40, 'maxMw': 100, 'energy': [{'upToMw': 100, 'price': 50}],
              'commitment': {'startupCost': 300, 'noLoadCost': 200}}
            """);

        var result = Audited.Clear(market with { Rules = new() { Pricing = pricing } });

        Assert.Equal((40, lmp, makeWhole), (result.Mw("peaker")[0], result.Lmp()[0], result.Statements["SC"][Charges.MakeWhole]));
    }

    /// <summary>Held on, off and on again within its 3 hours, it breaks its minimum time online once, in the hour that it is off.</summary>
    [Fact]
    public void A_second_start_within_a_broken_minimum_time_is_no_further_breach()
    {
        var result = Clear("100", Base + """
            , {'id': 'held', 'maxMw': 50, 'energy': [{'upToMw': 50, 'price': 10}],
              'commitment': {'minUpHours': 3, 'fixedOnline': [true, false, true]}}
            """, periods: 3);

        Assert.Equal(new Violation(ConstraintKind.MinimumUpTime, "held", 2, 1, 100_000), Assert.Single(result.Violations));
    }

    /// <summary>
    /// All 30 MW of free spin are designated, so the requirement is 10 MW short, although being 40 short would cost no more.
    /// </summary>
    [Fact]
    public void A_shortage_that_costs_nothing_is_only_what_is_missing() => Assert.Equal(10, Audited.Clear("""
        'rules': {'designateAllReserve': true}, 'products': [{'id': 'spin', 'responseMinutes': 10}],
        'resources': [{'id': 'unit', 'maxMw': 50, 'energy': [{'upToMw': 50, 'price': 10}], 'reserves': {'spin': {'mw': 30}}}],
        'requirements': [{'id': 'need', 'product': 'spin', 'minMw': 40, 'shortage': [{'price': 0}]}]
        """).Periods[0].Requirements["need"].ShortageMw);

    [Theory]
    [InlineData(SolverKind.Highs)]
    [InlineData(SolverKind.OrTools)]
    public void An_offer_at_exactly_the_shortage_price_is_taken(SolverKind solver)
    {
        var market = Audited.Case("""
            'products': [{'id': 'spin', 'responseMinutes': 10}],
            'resources': [{'id': 'unit', 'maxMw': 50, 'energy': [{'upToMw': 50, 'price': 10}],
              'reserves': {'spin': {'mw': 30, 'price': 25}}}],
            'requirements': [{'id': 'need', 'product': 'spin', 'minMw': 40, 'shortage': [{'price': 25}]}]
            """);

        Assert.Equal(new RequirementResult(10, 25), Audited.Clear(market, new() { Solver = solver }).Periods[0].Requirements["need"]);
    }

    private static MarketResult Clear(string load, string resources, int periods = 1) => Audited.Clear(Case(load, resources, periods));

    private static MarketCase Case(string load, string resources, int periods = 1) =>
        Audited.Case($"'periods': {periods}, 'loads': [{{'id': 'town', 'mw': {load}}}], 'resources': [{resources}]");
}
