using Headroom.Audit;
using Headroom.Market;

namespace Headroom.Clearing.Tests;

public sealed class LossTests
{
    private const string Segments = "'lossSegments': [{'upToMw': 50, 'lossFactor': 0.02}, {'lossFactor': 0.1}]";

    /// <summary>Sending 50 MW delivers 49, and the other 45 take 50 more.</summary>
    [Theory]
    [InlineData("'branches': [{'id': 'line', 'from': 'A', 'to': 'B', 'reactance': 0.1, " + Segments + "}]", 100)]
    [InlineData("'branches': [{'id': 'line', 'from': 'B', 'to': 'A', 'reactance': 0.1, " + Segments + "}]", -100)]
    [InlineData("'dcLines': [{'id': 'line', 'from': 'A', 'to': 'B', 'maxMw': 500, " + Segments + "}]", 100)]
    [InlineData("'dcLines': [{'id': 'line', 'from': 'B', 'to': 'A', 'maxMw': 500, " + Segments + "}]", -100)]
    public void A_line_loses_the_same_either_way_and_burns_nothing_at_a_negative_price(string line, double flowMw)
    {
        foreach (var price in new[] { 18, 0, -18 })
        {
            var result = Audited.Clear(Remote(line, price, loadMw: 94));

            var flow = result.Periods[0].Branches.Concat(result.Periods[0].DcLines).Single().Value;
            Assert.Equal((flowMw, 6.0), (flow.FlowMw, flow.LossMw));
            Assert.Equal([100], result.Mw("far"));
            Assert.Equal([price / 0.9], result.Lmp("B"));
            Assert.Equal(ClearingStatus.Optimal, result.Status);
        }
    }

    /// <summary>Load pays 94 × $20 and the generator gets 101 × $18. Nothing is congested, so the rest is the surplus on losses.</summary>
    [Fact]
    public void The_surplus_on_a_branch_s_losses_goes_to_the_losses_account()
    {
        var line = $"'branches': [{{'id': 'line', 'from': 'A', 'to': 'B', 'reactance': 0.1, 'noLoadLossMw': 2, {Segments}}}]";

        var result = Audited.Clear(Remote(line, price: 18, loadMw: 93));

        Assert.Equal([101], result.Mw("far"));
        Assert.Equal(new BusPrice(20, 18, 0, 2), result.Periods[0].Buses["B"]);
        Assert.Equal(8, result.Periods[0].LossesMw);
        Assert.Equal(((93 * 20m) - (101 * 18m), 0m), (result.Accounts[Accounts.Losses], result.Accounts[Accounts.Congestion]));
    }

    /// <summary>If the line could burn its surplus, the unit would stay on at its minimum and earn $5 a MW.</summary>
    [Fact]
    public void The_commitment_does_not_count_on_burning_energy()
    {
        var result = Audited.Clear($$"""
            'buses': ['A', 'B'], 'branches': [{'id': 'line', 'from': 'A', 'to': 'B', 'reactance': 0.1, {{Segments}}}],
            'loads': [{'id': 'town', 'bus': 'B', 'mw': 49}],
            'resources': [
              {'id': 'big', 'bus': 'A', 'minMw': 80, 'maxMw': 90, 'energy': [{'upToMw': 90, 'price': -5}],
                'commitment': {'initialHours': 5} },
              {'id': 'small', 'bus': 'A', 'maxMw': 90, 'energy': [{'upToMw': 90, 'price': 30}]}]
            """);

        Assert.Equal((ClearingStatus.Optimal, 1500), (result.Status, result.Cost));
    }

    [Theory]
    [InlineData("'from': 'A', 'to': 'B', 'limitMw': 70, 'reverseLimitMw': 30", 70)]
    [InlineData("'from': 'B', 'to': 'A', 'limitMw': 70, 'reverseLimitMw': 30", 30)]
    public void Each_direction_has_its_own_limit(string fields, double limitMw) =>
        Assert.Equal([limitMw], Audited.Clear(Remote($"'branches': [{{'id': 'line', 'reactance': 0.1, {fields}}}]", 18, 94)).Mw("far"));

    [Theory]
    [InlineData("'emergencyLimitMw': 10", 60)]
    [InlineData("'reverseEmergencyLimitMw': 75", 75)]
    public void Each_direction_has_its_own_limit_after_an_outage(string emergency, double limitMw)
    {
        var result = Audited.Clear(Remote(
            $$"""
            'branches': [{'id': 'one', 'from': 'B', 'to': 'A', 'reactance': 0.1, 'limitMw': 5, 'reverseLimitMw': 60, {{emergency}}},
              {'id': 'two', 'from': 'A', 'to': 'B', 'reactance': 0.1}],
            'contingencies': [{'id': 'lose-two', 'branches': ['two']}]
            """, 18, 94));

        Assert.Equal([limitMw], result.Mw("far"));
    }

    [Theory]
    [InlineData("'from': 'A', 'to': 'B'", 18 + 2)]
    [InlineData("'from': 'B', 'to': 'A'", 18 + 3)]
    public void A_DC_line_charges_a_toll_in_each_direction(string ends, double delivered)
    {
        var result = Audited.Clear(Remote($"'dcLines': [{{'id': 'dc', {ends}, 'maxMw': 500, 'price': 2, 'reversePrice': 3}}]", 18, 94));

        Assert.Equal([delivered], result.Lmp("B"));
        Assert.Equal(94 * delivered, result.Cost);
    }

    /// <summary>The line's old rule, which a case can still ask for, serves the load by running the line backwards round a loop.</summary>
    [Fact]
    public void The_audit_finds_a_DC_line_that_makes_energy()
    {
        var market = Formats.InputFile.Read(ExpectedResult.CasePath("pitfalls/dc-loop-makes-energy")).Case;
        var free = Audited.Clear(market with { DcLines = [market.DcLines[0] with { SignedLoss = true }] });

        Assert.Equal([0], free.Mw("gas"));
        Assert.Contains(ResultAudit.Check(market, free), finding => finding.Message.Contains("balance", StringComparison.Ordinal));
    }

    /// <summary>MATPOWER limits what To receives to −50 MW: 0.9 × flow − 4 = −50, so From gets 51.11 MW out of those 50.</summary>
    [Fact]
    public void A_MATPOWER_file_keeps_its_own_rule_for_a_DC_line_with_a_warning()
    {
        var path = Path.Combine(Path.GetTempPath(), $"{Guid.NewGuid()}.m");
        File.WriteAllText(path, """
            function mpc = backwards
            mpc.version = '2';
            mpc.baseMVA = 100;
            mpc.bus = [1 3 90 0 0 0 1 1 0 230 1 1.1 0.9; 2 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 3 1 0 0 0 0 1 1 0 230 1 1.1 0.9];
            mpc.gen = [1 0 0 0 0 1 100 1 300 0; 2 0 0 0 0 1 100 1 300 0];
            mpc.branch = [1 3 0 0.1 0 0 0 0 0 0 1 -360 360];
            mpc.gencost = [2 0 0 2 80 0; 2 0 0 2 20 0];
            mpc.dcline = [1 2 1 0 0 0 0 1 1 -50 50 0 0 0 0 4 0.1];
            """);
        var (market, warnings) = Formats.InputFile.Read(path);
        File.Delete(path);

        var result = Audited.Clear(market);

        Assert.Equal(50, result.Mw("g2")[0], 1e-5);
        Assert.Equal(90 - (46 / 0.9), result.Mw("g1")[0], 1e-5);
        Assert.Contains(warnings, warning => warning.Contains("make energy", StringComparison.Ordinal));
    }

    [Fact]
    public void The_audit_finds_losses_that_are_not_those_of_the_flow()
    {
        var market = Remote($"'branches': [{{'id': 'line', 'from': 'A', 'to': 'B', 'reactance': 0.1, {Segments}}}]", -18, 94);
        var steeper = market.Branches[0] with { LossSegments = [new LossSegment { LossFactor = 0.1 }] };

        var outOfOrder = Audited.Clear(market with { Branches = [steeper] });

        Assert.Contains(ResultAudit.Check(market, outOfOrder), finding => finding.Message.StartsWith("lossMw", StringComparison.Ordinal));
    }

    /// <summary>One lossless clearing sends 200 MW, and the tangent there reports −20 MW of losses once the dispatch has flipped.</summary>
    [Fact]
    public void The_audit_takes_a_result_on_fixed_factors_only_if_its_flows_lose_what_it_says()
    {
        IReadOnlyList<Finding> OnFirstTangent(MarketCase market)
        {
            var factors = LossFactors.AtLosslessFlows(market, options: null, TestContext.Current.CancellationToken);
            var result = Audited.Clear(market with { Losses = factors });
            return ResultAudit.Check(market with { Losses = factors with { FromResistance = true } }, result);
        }

        var flipping = Formats.InputFile.Read(ExpectedResult.CasePath("pitfalls/losses-flip-dispatch")).Case;

        Assert.Contains(OnFirstTangent(flipping), finding => finding.Message.Contains("the flows lose", StringComparison.Ordinal));
        Assert.True(LossFactors.Derive(flipping, cancellation: TestContext.Current.CancellationToken).Losses!.FromResistance);
        Assert.Empty(OnFirstTangent(flipping with { Resources = [flipping.Resources[0]] }));
    }

    /// <summary>94 MW lose 0.05 × 94² ÷ 100, and one more MW loses 2 × 0.05 × 94 ÷ 100.</summary>
    [Theory]
    [InlineData(18)]
    [InlineData(-18)]
    public void Losses_from_resistance_are_those_of_the_flow_at_any_price(double price)
    {
        var line = "'branches': [{'id': 'line', 'from': 'A', 'to': 'B', 'reactance': 0.1, 'resistance': 0.05}]";

        var result = Audited.Clear(Remote(line + ", 'losses': {'fromResistance': true}", price, 94));

        Assert.Equal(4.418, result.Periods[0].LossesMw, 0.001);
        Assert.Equal(price * 1.094, result.Lmp("B")[0], 0.001);
    }

    [Theory]
    [InlineData("'rules': {'pricing': 'convex-hull'}", "convex-hull pricing")]
    [InlineData("'rules': {'design': 'sequential', 'energy': 'exchange'}", "an exchange")]
    public void Rules_that_have_no_place_for_loss_segments_refuse_them(string rules, string words)
    {
        var line = $"{rules}, 'branches': [{{'id': 'line', 'from': 'A', 'to': 'B', 'reactance': 0.1, {Segments}}}]";

        Assert.Contains(words, Assert.Throws<InputException>(() => Audited.Clear(Remote(line, 18, 94))).Message, StringComparison.Ordinal);
    }

    /// <summary>A generator at A, and at B a load and a dear generator.</summary>
    private static MarketCase Remote(string lines, double price, double loadMw) => Audited.Case(FormattableString.Invariant($$"""
        'buses': ['A', 'B'], {{lines}}, 'loads': [{'id': 'town', 'bus': 'B', 'mw': {{loadMw}}}],
        'resources': [
          {'id': 'far', 'bus': 'A', 'maxMw': 300, 'energy': [{'upToMw': 300, 'price': {{price}}}]},
          {'id': 'near', 'bus': 'B', 'maxMw': 300, 'energy': [{'upToMw': 300, 'price': 90}]}]
        """));
}
