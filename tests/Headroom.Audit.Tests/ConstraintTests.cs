using Headroom.Clearing;
using Headroom.Formats;
using Headroom.Market;

namespace Headroom.Audit.Tests;

/// <summary>Reserve steps, separate headroom, largest risks, the operator's constraints, and the passes that go with them.</summary>
public sealed class ConstraintTests
{
    private const string RoughBand = "../constraints/rough-band";

    [Fact]
    public void The_example_gives_the_figures_that_were_worked_out_by_hand() =>
        ExpectedResult.AssertMatches(RoughBand, ResultJson.Write(Markets.Audited(Markets.Example(RoughBand))));

    [Fact]
    public void Every_random_case_with_reserve_terms_passes_the_audit_and_is_explained() =>
        Markets.ForSeeds(40, seed => RandomCase.Of(seed).WithReserveTerms(seed), IsAuditedAndExplained);

    [Fact]
    public void Every_random_case_with_constraints_passes_the_audit_and_is_explained() =>
        Markets.ForSeeds(40, seed => RandomCase.Of(seed).WithLineOutages(seed).WithConstraints(seed), IsAuditedAndExplained);

    [Fact]
    public void Every_random_case_in_passes_passes_the_audit_and_is_explained() => Markets.ForSeeds(
        30,
        seed => RandomCase.Of(seed).WithRunLimits(seed).WithLineOutages(seed).WithNodes(seed).WithConstraints(seed).InPasses(seed),
        IsAuditedAndExplained);

    [Fact]
    public void The_binaries_that_are_chosen_cost_as_little_as_the_best_of_all_choices() => Markets.ForSeeds(
        40, seed => RandomCase.Of(seed).WithConstraints(seed), (market, _) =>
        {
            var choices = market.Variables.Count(variable => variable.Binary) * market.Periods;
            if (choices is 0 or > 3)
            {
                return true;
            }

            MarketCase Held(int bits) => market with
            {
                Variables = [.. market.Variables.Select((variable, i) =>
                {
                    var values = Series.From(market.Periods, t => (bits >> (((i - 1) * market.Periods) + t)) & 1);
                    return variable.Binary ? variable with { Min = values, Max = values } : variable;
                })],
            };

            Assert.Equal(Enumerable.Range(0, 1 << choices).Min(bits => Markets.Clear(Held(bits)).Cost), Markets.Clear(market).Cost, 0.02);
            return true;
        });

    [Fact]
    public void The_audit_notices_a_result_that_was_cleared_without_one_of_the_terms()
    {
        var market = Markets.Example(RoughBand);
        MarketCase Steps(Func<ReserveStep, ReserveStep> change) => market.With("Hydro", unit => unit with
        {
            Reserves = unit.Reserves.ToDictionary(
                offer => offer.Key, offer => offer.Value with { Steps = [.. offer.Value.Steps.Select(change)] }),
        });
        MarketCase[] misread =
        [
            Steps(step => step with { OutputShare = null }),
            Steps(step => step with { Price = step.Price[0] + 1 }),
            market with { Requirements = [market.Requirements[0] with { LargestRisk = new() { OffsetMw = 5 } }] },
            market with { Constraints = [market.Constraints[0] with { Max = 65 }, market.Constraints[1]] },
            market with { Variables = [market.Variables[0] with { Binary = false, Max = 1 }] },
        ];

        Assert.All(misread, other => Assert.NotEmpty(ResultAudit.Check(market, Markets.Clear(other))));
    }

    [Fact]
    public void The_audit_notices_a_changed_figure()
    {
        var market = Markets.Example(RoughBand) with
        {
            Rules = new() { PeriodsSingly = true },
            LoadTotals = [new() { Id = "all", Loads = ["Town"], TotalMw = 100 }],
        };
        var result = Markets.Audited(market);
        var period = result.Periods[0];
        PeriodResult[] changed =
        [
            period with { Cost = period.Cost - 1 },
            period with { LoadsMw = new Dictionary<string, double> { ["Town"] = 99 } },
            period with { Variables = period.Variables!.ToDictionary(each => each.Key, each => 1 - each.Value) },
            period with { Constraints = period.Constraints!.ToDictionary(each => each.Key, each => each.Value with { Price = 0 }) },
            period with
            {
                RegionPrices = period.RegionPrices!.ToDictionary(
                    each => each.Key, IReadOnlyDictionary<string, double> (_) => new Dictionary<string, double> { ["spin"] = 1 }),
            },
        ];

        Assert.All(changed, other => Assert.NotEmpty(ResultAudit.Check(market, result with { Periods = [other] })));
        Assert.NotEmpty(ResultAudit.Check(market, result with { LossRun = null }));
        Assert.NotEmpty(ResultAudit.Check(market with { LoadTotals = [market.LoadTotals[0] with { TotalMw = 101 }] }, result));
        Assert.NotEmpty(ResultAudit.Check(market with { Rules = new() }, result));
    }

    [Fact]
    public void An_explanation_names_a_constraint_only_to_those_whom_it_is_about()
    {
        var market = Markets.Example(RoughBand);
        var result = Markets.Clear(market);
        string Said(string resource, string coordinator) =>
            string.Join('\n', ResultExplainer.Explain(market, result, new() { Resource = resource, Coordinator = coordinator }).Lines());

        Assert.Contains("constraint below-rough-band is at its maximum", Said("Coal", "A"));
        Assert.Contains("for the spin that each MW of output lets it sell", Said("Hydro", "B"));
        Assert.DoesNotContain("Coal", Said("Hydro", "B"));
    }

    [Fact]
    public void A_rule_that_cannot_honour_a_term_refuses_the_case()
    {
        var market = Markets.Example(RoughBand);
        string[] Refused(MarketRules rules) =>
            [.. Assert.Throws<InputException>(() => MarketClearing.Clear(market with { Rules = rules }))
                .Problems.Select(each => each.Field)];

        Assert.Equal(
            ["constraints", "variables", "requirements[spin].largestRisk", "resources[Hydro].reserves.spin.steps"],
            Refused(new() { Design = AuctionDesign.Sequential }));
        Assert.Equal(["variables"], Refused(new() { Pricing = PricingMethod.ConvexHull }));
        Assert.Equal(["rules.periodsSingly"], Refused(new() { Pricing = PricingMethod.Extended, PeriodsSingly = true }));
        Assert.Throws<InputException>(() => MarketClearing.ClearEachDesign(market, null, TestContext.Current.CancellationToken));
    }

    private static bool IsAuditedAndExplained(MarketCase market, int seed)
    {
        CaseValidation.Check(market);
        var result = Markets.Audited(market);
        foreach (var resource in market.Resources)
        {
            var question = new Question { Resource = resource.Id, Period = market.Periods };
            Assert.Equal(market.Periods, ResultExplainer.Explain(market, result, question).Period);
        }

        return true;
    }
}
