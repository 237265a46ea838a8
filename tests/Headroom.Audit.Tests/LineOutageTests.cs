using Headroom.Clearing;
using Headroom.Market;

namespace Headroom.Audit.Tests;

/// <summary>Branches that are out of service in some periods.</summary>
public sealed class LineOutageTests
{
    private static readonly MarketCase Example = Markets.Example("planned-outage");

    [Fact]
    public void Every_random_case_passes_the_audit_under_every_design()
    {
        Markets.ForSeeds(60, seed => RandomCase.Of(seed).WithLineOutages(seed), Markets.PassesAudit);
        Markets.ForSeeds(25, seed => RandomCase.Auctioned(seed).WithLineOutages(seed), Markets.PassesAudit);
        Markets.ForSeeds(40, seed => MeritOrderTests.Random(seed).WithLineOutages(seed), Markets.PassesAudit);
    }

    /// <summary>With nothing to tie periods together, each must clear as the case does with that period's branches deleted.</summary>
    [Fact]
    public void Each_period_clears_as_if_its_branches_were_deleted() => Markets.ForSeeds(20, Uncoupled, (market, seed) =>
    {
        var derived = seed % 2 == 0;
        MarketResult Clear(MarketCase each) => Markets.Audited(derived ? WithFixedLossFactors(each) : each);
        foreach (var (t, period) in Clear(market).Periods.Index())
        {
            var expected = Clear(WithoutBranchesOutIn(market, t)).Periods[t];

            Assert.Equal(expected.LossesMw, period.LossesMw, 0.01);
            Assert.All(market.Buses, bus => Assert.Equal(expected.Buses[bus].Lmp, period.Buses[bus].Lmp, 0.01));
            Assert.All(period.Branches, line =>
                Assert.Equal(expected.Branches.GetValueOrDefault(line.Key)?.FlowMw ?? 0, line.Value.FlowMw, 0.01));
        }

        return market.Branches.Any(branch => branch.InService is not null);
    });

    [Fact]
    public void A_result_that_uses_a_line_while_it_is_out_fails_the_audit()
    {
        var intact = Example with { Branches = [.. Example.Branches.Select(branch => branch with { InService = null })] };

        var findings = ResultAudit.Check(Example, Markets.Clear(intact));

        Assert.Contains(findings, finding => finding is { Kind: FindingKind.Quantity, Subject: "south", Period: 2 });
        Assert.DoesNotContain(findings, finding => finding.Period == 1);
    }

    [Fact]
    public void A_contingency_is_skipped_only_in_the_periods_in_which_it_splits_the_grid()
    {
        var secured = Example with { Contingencies = [new() { Id = "storm", Branches = ["north"] }] };

        Assert.Equal(["Contingency storm splits the grid and was skipped in period 2."], Markets.Audited(secured).Warnings);
    }

    [Theory]
    [InlineData(AuctionDesign.CoOptimised)]
    [InlineData(AuctionDesign.Sequential)]
    public void No_reserve_is_imported_over_a_tie_that_is_out(AuctionDesign design)
    {
        var result = Markets.Audited(Example with { Rules = new() { Design = design } });

        Assert.Equal([10, 10, 0], result.Periods.Select(period => period.Resources["import"].Reserves["spin"].Mw));
    }

    [Fact]
    public void An_explanation_names_the_line_that_is_out()
    {
        string Explained(int period) => string.Join(
            '\n', ResultExplainer.Explain(Example, Markets.Clear(Example), new() { Bus = "east", Period = period }).Lines());

        Assert.DoesNotContain("Out of service", Explained(1));
        Assert.Contains("Out of service in this period: south.", Explained(2));
    }

    [Fact]
    public void A_study_sees_the_grid_of_its_period()
    {
        var study = ContingencyStudy.Run(Example, new() { Period = 2 }, TestContext.Current.CancellationToken);

        Assert.Equal(60, study.Dispatches[0].Mw["coal"]);
    }

    private static MarketCase Uncoupled(int seed)
    {
        var market = RandomCase.Of(seed, periods: 3).WithLineOutages(seed);
        return market with
        {
            Rules = new() { EveryOutage = seed % 3 == 0 },
            Losses = null,
            Interfaces = [],
            Branches = [.. market.Branches.Select(branch => branch with { Intertie = null })],
            Resources = [.. market.Resources.Where(each => each.Storage is null)
                .Select(each => each with { Commitment = null, RampMwPerMinute = null, RampDownMwPerMinute = null })],
        };
    }

    private static MarketCase WithoutBranchesOutIn(MarketCase market, int t)
    {
        var left =
            market.Branches.Where(branch => branch.InService?[t] != false).Select(branch => branch with { InService = null }).ToList();
        return market with
        {
            Branches = left,
            Contingencies = [.. market.Contingencies
                .Select(each => each with { Branches = [.. each.Branches.Intersect(left.Select(branch => branch.Id))] })
                .Where(each => each.Branches.Count > 0)],
        };
    }

    /// <summary>Losses that follow the flows have no proven optimum at a negative price, so two such clearings need not agree.</summary>
    private static MarketCase WithFixedLossFactors(MarketCase market)
    {
        var derived = LossFactors.Derive(market);
        return derived with { Losses = derived.Losses! with { FromResistance = false } };
    }
}
