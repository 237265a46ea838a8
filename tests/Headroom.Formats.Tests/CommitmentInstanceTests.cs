using Headroom.Market;
using static Headroom.Formats.Tests.Imported;

namespace Headroom.Formats.Tests;

/// <summary>The pglib-uc and UnitCommitment.jl readers, on cases that are small enough to work out on paper.</summary>
public class CommitmentInstanceTests
{
    // In hour 2 coal can reach 90 MW with its reserve, so it makes 80 and the block starts cold: 800 + (1000 + 1000 + 80) + 650.
    [Fact]
    public void In_pglib_uc_reserve_counts_against_the_ramp_and_a_start_costs_more_after_longer_offline()
    {
        var result = From(Sample.PglibUc).Case.Clear();

        Assert.Equal([60, 80, 45], result.Periods.Select(period => period.Resources["coal"].EnergyMw));
        Assert.Equal(3530, result.Cost, 0.001);
    }

    // 900 in hour 1. In hour 2 the reserve and the line leave 105 MW, for 2,200, and 25 MW are shed at $1,000.
    [Fact]
    public void In_UnitCommitment_jl_a_field_is_a_number_or_a_series_and_shedding_has_its_default_price()
    {
        var market = From(Sample.UnitCommitment).Case;

        Assert.Equal(28_100, market.Clear().Cost, 0.001);
        Assert.Equal(5000, market.Penalties.Overload);
    }

    [Fact]
    public void Format_0_1_has_one_reserve_that_every_unit_may_hold()
    {
        var text = Sample.UnitCommitment.With("\"Version\": \"0.4\", \"Time horizon (h)\"", "\"Time (h)\"")
            .With("{\"r1\": {\"Type\": \"spinning\", \"Amount (MW)\": 5}}", "{\"Spinning (MW)\": 20}")
            .With("\"Reserve eligibility\": [\"r1\"]", "\"Shutdown limit (MW)\": 30");

        var (market, warnings) = From(text);

        Assert.Empty(warnings);
        Assert.Equal(90, market.Clear().Periods[1].Resources["steam"].EnergyMw);
        Assert.Equal((30, null), (market.Resources[0].Commitment!.ShutdownRampMw, market.Resources[0].Commitment!.ShutdownMaxMw));
    }

    [Theory]
    [InlineData("\"Bus\": \"west\"", "\"Bus\": \"west\", \"Colour\": 3", "not modelled: 'Colour'")]
    [InlineData("spinning", "flexiramp", "left out: r1 (flexiramp)")]
    [InlineData("[\"r1\"]", "[\"r1\", \"r9\"]", "left out: r9")]
    [InlineData("\"Reserves\"", "\"Contingencies\": {\"c1\": {\"Affected generators\": [\"steam\"]}}, \"Reserves\"", "Generator outages")]
    public void What_cannot_be_modelled_is_a_warning(string part, string replacement, string warning) =>
        Assert.Contains(
            From(Sample.UnitCommitment.With(part, replacement)).Warnings, text => text.Contains(warning, StringComparison.Ordinal));

    [Fact]
    public void A_cost_curve_that_is_not_convex_is_replaced_with_a_warning()
    {
        var (market, warnings) = From(Sample.PglibUc.With("600}, ", "600}, {\"mw\": 70, \"cost\": 1100}, "));

        Assert.Equal(new EnergyStep { UpToMw = 100, Price = 10 }, Assert.Single(market.Resources[0].Energy));
        Assert.EndsWith("convex hulls: coal.", Assert.Single(warnings), StringComparison.Ordinal);
    }

    // The segments cost $30, $10 and $35 a MW. The second is raised to $30, where a convex hull would lower the first.
    [Fact]
    public void A_UnitCommitment_jl_unit_is_mended_as_that_library_mends_it()
    {
        var text = Sample.UnitCommitment.With("[10, [100, 110]]", "[10, 50, 80, 100]").With("[300, [2100, 2300]]", """
            [300, 1500, 1800, 2500], "Startup delays (h)": [2, 2, 1], "Startup costs ($)": [100, 90, 400], "Startup limit (MW)": 5
            """);

        var (market, warnings) = From(text);

        var unit = market.Resources[0];
        Assert.Equal([(80, 30), (100, 35)], unit.Energy.Select(step => (step.UpToMw[0], step.Price[0])));
        Assert.Equal([(3, 100), (4, 400)], unit.Commitment!.StartupTiers.Select(tier => (tier.OfflineHours, tier.Cost[0])));
        Assert.Equal(10, unit.Commitment.StartupMaxMw);
        Assert.Equal(4, warnings.Count);
    }

    [Theory]
    [InlineData("0.4", "0.5", "Parameters.Version: \"0.5\" must be one from 0.1 to 0.4")]
    [InlineData("[40, 130]", "[40]", "Buses.east.Load (MW): lists 1 figures, but there are 2 periods")]
    [InlineData("(S)\": 20", "(S)\": 0", "path.Susceptance (S): 0 must be other than zero")]
    [InlineData("\"Bus\": \"west\"", "\"Bus\": \"north\"", "unknown bus 'north'")]
    public void A_bad_field_is_refused_by_name(string part, string replacement, string message) =>
        AssertRefused(() => From(Sample.UnitCommitment.With(part, replacement)), message);
}
