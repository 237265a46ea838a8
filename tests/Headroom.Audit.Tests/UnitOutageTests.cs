using Headroom.Clearing;
using Headroom.Market;

namespace Headroom.Audit.Tests;

public sealed class UnitOutageTests
{
    private static readonly MarketCase Example = Markets.Example("unit-outage");

    [Fact]
    public void Every_random_case_with_unit_outages_passes_the_audit() =>
        Markets.ForSeeds(40, seed => RandomCase.Of(seed).WithUnitOutages(seed), Markets.PassesAudit);

    [Fact]
    public void A_day_long_random_case_with_unit_outages_passes_the_audit() =>
        Markets.ForSeeds(1, seed => RandomCase.Of(seed, periods: 24).WithUnitOutages(seed), (market, _) =>
        {
            var result = MarketClearing.Clear(market, new() { Gap = 0.01, Threads = 1 }, TestContext.Current.CancellationToken);
            Assert.Empty(ResultAudit.Check(market, result));
            return true;
        });

    /// <summary>Each of Near's 50 MW needs a MW of Peaker's $5 reserve, so it keeps $25 − $5, which is its offer.</summary>
    [Fact]
    public void A_unit_is_charged_the_shadow_price_of_its_own_loss()
    {
        var result = Markets.Audited(Example);

        Assert.Equal(5, result.Periods[0].Resources["Near"].ContingencyPrice!.Value, 1e-6);
        Assert.Equal(-250, result.Statements["near"][Charges.Contingency]);
        Assert.Equal(250, result.Statements["peaker"][Charges.Reserve]);
    }

    /// <summary>With room for 30 MW more after the trip, Far holds 30 MW at $1 and Peaker 20 at $5.</summary>
    [Theory]
    [InlineData(null, 2250)]
    [InlineData(130.0, 2130)]
    public void An_interface_limits_what_is_delivered(double? emergencyMw, double cost)
    {
        var path = new BranchInterface
        {
            Id = "path",
            Branches = new Dictionary<string, double> { ["line"] = 1 },
            MaxMw = 100,
            EmergencyMaxMw = emergencyMw is { } mw ? mw : default(Series?),
        };
        var market = Example with { Branches = [Example.Branches[0] with { LimitMw = null }], Interfaces = [path] };

        Assert.Equal(cost, Markets.Audited(market).Cost, 0.001);
    }

    /// <summary>Far's $10 and Peaker's $5 reserve beat Near's $20, so the line is full, and only its own island can cover it.</summary>
    [Fact]
    public void The_loss_of_a_DC_line_is_made_up_where_it_delivers()
    {
        var market = Example with
        {
            Branches = [],
            DcLines = [new DcLine { Id = "link", From = "A", To = "B", MaxMw = 80 }],
            Contingencies = [new Contingency { Id = "pole", DcLines = ["link"] }],
        };

        var result = Markets.Audited(market);

        Assert.Equal(80, result.Periods[0].Resources["Peaker"].Reserves["spin"].Mw, 0.001);
        Assert.Equal((80 * 15) + (70 * 20), result.Cost, 0.001);
    }

    [Fact]
    public void The_audit_finds_reserve_that_is_held_behind_a_full_line()
    {
        var generous = Example with { Branches = [Example.Branches[0] with { EmergencyLimitMw = 500 }] };

        var findings = ResultAudit.Check(Example, Markets.Audited(generous));

        Assert.Contains(findings, finding => finding is { Kind: FindingKind.Limit, Subject: "line" });
    }

    [Fact]
    public void A_design_that_buys_reserve_after_energy_refuses_the_loss_of_a_unit()
    {
        var problems = CaseValidation.Problems(Example with { Rules = new MarketRules { Design = AuctionDesign.Sequential } });

        Assert.Contains("co-optimised", Assert.Single(problems).ToString(), StringComparison.Ordinal);
    }
}
