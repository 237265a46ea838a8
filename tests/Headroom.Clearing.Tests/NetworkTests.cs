using Headroom.Formats;
using Headroom.Market;

namespace Headroom.Clearing.Tests;

/// <summary>Each figure is worked out in the comment above its test. A $10 unit at A and a $30 unit at B serve 100 MW at B.</summary>
public sealed class NetworkTests
{
    private const string Line = "'from': 'A', 'to': 'B', 'reactance': 0.1";

    /// <summary>5% of what A sends is lost, so it sends 100 ÷ 0.95, and a MW at B costs 10 ÷ 0.95.</summary>
    [Fact]
    public void Losses_are_bought_and_show_in_the_LMP()
    {
        var period = TwoBuses($"'branches': [{{'id': 'ab', {Line}}}], 'losses': {{'factors': {{'A': 0.05}}}}").Periods[0];

        Assert.Equal(105.263158, period.Resources["cheap"].EnergyMw, 1e-5);
        Assert.Equal(5.263158, period.LossesMw, 1e-5);
        Assert.Equal(10.526316, period.Buses["B"].Lmp, 1e-5);
        Assert.Equal(-0.526316, period.Buses["A"].Loss, 1e-5);
        Assert.Equal(0, period.Buses["A"].Congestion, 1e-6);
    }

    /// <summary>r = 0.02 loses 0.02 × 100² ÷ 100 = 2 MW at 100 MW, and 4% of the next MW. Its tangent gives 0.96 p + 2 = 100.</summary>
    [Fact]
    public void Loss_factors_are_the_tangent_of_the_resistive_loss()
    {
        var market = LossFactors.Derive(
            Case($"'branches': [{{'id': 'ab', {Line}, 'resistance': 0.02}}]"), cancellation: TestContext.Current.CancellationToken);

        Assert.Equal(0.04, market.Losses!.Factors["A"][0], 1e-9);
        Assert.Equal(98 / 0.96, Audited.Clear(market).Mw("cheap")[0], 1e-5);
    }

    [Fact]
    public void Loss_factors_do_not_depend_on_the_gap_the_clock_or_the_solver()
    {
        var market = RtsGmlc.DayAhead(PublicData.Require("rts-gmlc"), new(2020, 7, 15)).Case;
        Losses Derive(ClearingOptions? options) => LossFactors.Derive(market, options, TestContext.Current.CancellationToken).Losses!;

        Assert.Equal(Derive(null).Factors, Derive(new() { Gap = 0.5, TimeLimit = TimeSpan.Zero, Solver = SolverKind.OrTools }).Factors);
    }

    /// <summary>
    /// A shift of 0.02 rad drives 100 × 0.02 ÷ (0.1 + 0.1) = 10 MW round the loop, so the plain line is full at 2 × (50 − 10).
    /// </summary>
    [Fact]
    public void A_phase_shift_pushes_flow_onto_the_parallel_line()
    {
        var period = TwoBuses($$"""
            'branches': [{'id': 'plain', {{Line}}, 'limitMw': 50}, {'id': 'shifter', {{Line}}, 'phaseShiftDegrees': 1.1459155902616465}]
            """).Periods[0];

        Assert.Equal((80, 30), (period.Resources["cheap"].EnergyMw, period.Branches["shifter"].FlowMw));
        Assert.Equal(new LineFlow(50, 40), period.Branches["plain"]);
    }

    /// <summary>3° across x = 0.1 is 100 × 0.0523599 ÷ 0.1 MW.</summary>
    [Fact]
    public void An_angle_limit_bounds_the_flow()
    {
        var result = TwoBuses($"'branches': [{{'id': 'ab', {Line}, 'maxAngleDegrees': 3}}]");

        Assert.Equal(52.359878, result.Mw("cheap")[0], 1e-5);
        Assert.Contains(new ShadowPrice(ConstraintKind.Angle, "ab", -20), result.Periods[0].ShadowPrices);
    }

    /// <summary>One line is written backwards, so its weight of −1 makes the interface the whole transfer.</summary>
    [Fact]
    public void An_interface_limits_the_sum_of_its_branches()
    {
        var result = TwoBuses($$"""
            'branches': [{'id': 'ab', {{Line}}}, {'id': 'ba', 'from': 'B', 'to': 'A', 'reactance': 0.3}],
            'interfaces': [{'id': 'path', 'branches': {'ab': 1, 'ba': -1}, 'maxMw': 60}]
            """);

        Assert.Equal(new LineFlow(60, 20), result.Periods[0].Interfaces["path"]);
        Assert.Equal((45, -15), (result.Periods[0].Branches["ab"].FlowMw, result.Periods[0].Branches["ba"].FlowMw));
    }

    /// <summary>50 MW deliver 50 × 0.96 − 1 = 47. One more is worth 0.96 × 30 − 10 − 2.</summary>
    [Fact]
    public void A_DC_line_joins_two_islands_at_its_losses_and_its_price()
    {
        var result =
            TwoBuses("'dcLines': [{'id': 'dc', 'from': 'A', 'to': 'B', 'maxMw': 50, 'lossFactor': 0.04, 'fixedLossMw': 1, 'price': 2}]");

        Assert.Equal(new LineFlow(50, 16.8), result.Periods[0].DcLines["dc"]);
        Assert.Equal((53, (50 * 12) + (53 * 30)), (result.Mw("dear")[0], result.Cost));
    }

    /// <summary>Either line alone may carry 70 MW. The spur to C has no second path.</summary>
    [Fact]
    public void Every_outage_is_secured_and_one_that_splits_the_grid_is_skipped()
    {
        var market = Case($$"""
            'branches': [{'id': 'one', {{Line}}, 'limitMw': 60, 'emergencyLimitMw': 70},
              {'id': 'two', {{Line}}, 'limitMw': 60, 'emergencyLimitMw': 70},
                         {'id': 'spur', 'from': 'B', 'to': 'C', 'reactance': 0.1}]
            """);

        var secured = Audited.Clear(market with { Rules = new() { EveryOutage = true } });

        Assert.Equal((100, 70), (Audited.Clear(market).Mw("cheap")[0], secured.Mw("cheap")[0]));
        Assert.Equal((10, 30), (secured.Lmp("A")[0], secured.Lmp("C")[0]));
        Assert.Contains("outage:spur", Assert.Single(secured.Warnings));
    }

    /// <summary>The line is exactly full, so any price from $10 to $30 would clear B. The least shadow price is 0.</summary>
    [Fact]
    public void A_limit_that_is_only_just_met_has_no_price() =>
        Assert.Equal([10], TwoBuses($"'branches': [{{'id': 'ab', {Line}, 'limitMw': 100}}]").Lmp("B"));

    private static MarketResult TwoBuses(string grid) => Audited.Clear(Case(grid));

    private static MarketCase Case(string grid) => Audited.Case($$"""
        'buses': ['B', 'A', 'C'], {{grid}}, 'loads': [{'id': 'town', 'bus': 'B', 'mw': 100}],
        'resources': [{'id': 'cheap', 'bus': 'A', 'maxMw': 200, 'energy': [{'upToMw': 200, 'price': 10}]},
                      {'id': 'dear', 'bus': 'B', 'maxMw': 200, 'energy': [{'upToMw': 200, 'price': 30}]}]
        """);
}
