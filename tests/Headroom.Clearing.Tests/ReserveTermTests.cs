namespace Headroom.Clearing.Tests;

/// <summary>Each expected figure is worked out by hand.</summary>
public sealed class ReserveTermTests
{
    private const string Spin = "'products': [{'id': 'spin', 'responseMinutes': 10}]";

    [Fact]
    public void Only_the_steps_below_the_price_are_sold()
    {
        var result = Audited.Clear(Spin + """
            , 'loads': [{'id': 'L', 'mw': 50}], 'requirements': [{'id': 'spin', 'product': 'spin', 'minMw': 30}],
            'resources': [
                {'id': 'A', 'maxMw': 100, 'energy': [{'upToMw': 100, 'price': 10}],
                    'reserves': {'spin': {'steps': [{'mw': 10, 'price': 8}, {'mw': 10, 'price': 2}]}}},
                {'id': 'B', 'maxMw': 100, 'energy': [{'upToMw': 100, 'price': 50}], 'reserves': {'spin': {'mw': 50, 'price': 5}}}]
            """);

        Assert.Equal(10, result.Periods[0].Resources["A"].Reserves["spin"].Mw);
        Assert.Equal(5, result.Periods[0].RegionPrices!["system"]["spin"]);
        Assert.Equal(500 + 20 + 100, result.Cost);
    }

    [Theory]
    [InlineData(true, 50, 31)]
    [InlineData(false, 70, 1)]
    public void Products_that_do_not_share_headroom_sell_the_same_MW_twice(bool shares, double outputMw, double fastPrice)
    {
        var result = Audited.Clear($$$$"""
            'products': [
                {'id': 'fast', 'responseMinutes': 0.1, 'sharesHeadroom': {{{{(shares ? "true" : "false")}}}}, 'limitedByRamp': false},
                {'id': 'slow', 'responseMinutes': 10}],
            'loads': [{'id': 'L', 'mw': 100}],
            'requirements': [{'id': 'f', 'product': 'fast', 'minMw': 20}, {'id': 's', 'product': 'slow', 'minMw': 30, 'counts': ['slow']}],
            'resources': [
                {'id': 'A', 'maxMw': 100, 'rampMwPerMinute': 4, 'energy': [{'upToMw': 100, 'price': 10}],
                    'reserves': {'fast': {'mw': 40, 'price': 1}, 'slow': {'mw': 40, 'price': 1}}},
                {'id': 'B', 'maxMw': 100, 'energy': [{'upToMw': 100, 'price': 40}]}]
            """);

        Assert.Equal([outputMw], result.Mw("A"));
        Assert.Equal(fastPrice, result.Periods[0].RegionPrices!["system"]["fast"]);
        Assert.Equal(31, result.Periods[0].RegionPrices!["system"]["slow"]);
    }

    [Fact]
    public void The_largest_unit_is_held_to_the_reserve_that_others_can_hold()
    {
        var result = Audited.Clear(Spin + """
            , 'loads': [{'id': 'L', 'mw': 100}], 'requirements': [{'id': 'spin', 'product': 'spin', 'largestRisk': {}}],
            'resources': [
                {'id': 'A', 'maxMw': 100, 'energy': [{'upToMw': 100, 'price': 10}], 'reserves': {'spin': {'mw': 50, 'price': 6}}},
                {'id': 'B', 'maxMw': 100, 'energy': [{'upToMw': 100, 'price': 30}]},
                {'id': 'C', 'maxMw': 100, 'energy': [{'upToMw': 100, 'price': 90}], 'reserves': {'spin': {'mw': 60, 'price': 5}}}]
            """);

        Assert.Equal([60], result.Mw("A"));
        Assert.Equal(30 - 10, result.Periods[0].Requirements["spin"].Price);
        Assert.Equal(600 + 1200 + 300, result.Cost);
    }

    [Theory]
    [InlineData("true", 0, 2200)]
    [InlineData("false", 10, 1500)]
    public void A_period_that_is_cleared_singly_does_not_prepare_for_the_next(string singly, double firstMw, double cost)
    {
        var result = Audited.Clear($$"""
            'periods': 2, 'rules': {'periodsSingly': {{singly}} }, 'loads': [{'id': 'L', 'mw': [50, 70]}],
            'resources': [
                {'id': 'A', 'maxMw': 50, 'energy': [{'upToMw': 50, 'price': 10}]},
                {'id': 'B', 'maxMw': 50, 'initialMw': 0, 'rampMwPerMinute': 0.16666666666666667, 'energy': [{'upToMw': 50, 'price': 20}]},
                {'id': 'C', 'maxMw': 50, 'energy': [{'upToMw': 50, 'price': 100}]}]
            """);

        Assert.Equal([firstMw, firstMw + 10], result.Mw("B"));
        Assert.Equal(cost, result.Cost);
    }

    /// <summary>The first pass serves 110 − 20 MW and loses 10, so the second serves 100.</summary>
    [Fact]
    public void Loads_are_scaled_to_their_total_less_the_first_pass_losses_and_billed_on_that()
    {
        var result = Audited.Clear("""
            'buses': ['hub', 'far'], 'dcLines': [{'id': 'D', 'from': 'hub', 'to': 'far', 'minMw': 0, 'maxMw': 200, 'lossFactor': 0.1}],
            'loads': [{'id': 'L', 'bus': 'far', 'mw': 1, 'coordinator': 'town'}, {'id': 'M', 'bus': 'far', 'mw': 3}],
            'loadTotals': [{'id': 'all', 'loads': ['L', 'M'], 'totalMw': 110, 'lossesMw': 20}],
            'resources': [{'id': 'A', 'maxMw': 200, 'energy': [{'upToMw': 200, 'price': 9}]}]
            """);

        Assert.Equal([100], result.LossRun!.Mw("A"));
        Assert.Equal([25, 75], result.Periods[0].LoadsMw!.Values);
        Assert.Equal(-250, result.Statements["town"]["energy"]);
    }
}
