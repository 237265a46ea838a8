using Headroom.Market;

namespace Headroom.Audit.Tests;

public sealed class ExplanationTests
{
    /// <summary>Zheng and Litvinov, case 1.</summary>
    [Fact]
    public void An_LMP_is_the_marginal_offer_plus_the_shortage()
    {
        var answer = Explain("zonal-local-shortage", new() { Bus = "B" }).Answers[0];

        Assert.Equal("Why is the LMP at B $75.00?", answer.Question);
        Assert.StartsWith("B is marginal at B: $25.00 as it offered + $50.00 for the operating", answer.Text);
        Assert.Contains("zone-b is 200 MW short", answer.Text);
        Assert.Equal(
            [(20, null), (50, "zone-b-event"), (5, "A-B")], answer.Terms.Select(term => (Math.Round(term.Dollars, 4), term.Subject)));
    }

    /// <summary>Wu et al., table II: the effective spin price at G1 is −$12.50.</summary>
    [Fact]
    public void An_import_sells_no_spin_because_of_the_tie()
    {
        var answer = Explain("regional-import", new() { Resource = "G1" }).Answers.Single(each => each.Question.Contains("sell"));

        Assert.Equal("Why did G1 sell no spin at $15.00 when it asked $5.00?", answer.Question);
        Assert.Contains("$27.50 because intertie 1-4 is at its import limit of 40 MW", answer.Text);
        Assert.Equal([15, -5, -27.5], answer.Terms.Select(term => Math.Round(term.Dollars, 4)));
    }

    /// <summary>Zheng and Litvinov §VI: B is content from 100 to 900 MW in case 1, and A from 0 to 1,550 MW in case 2.</summary>
    [Theory]
    [InlineData("zonal-local-shortage", "A", new double[] { 0, 1800, 20 })]
    [InlineData("zonal-local-shortage", "B", new double[] { 0, 100, 25, 100, 900, 75 })]
    [InlineData("zonal-system-shortage", "A", new double[] { 0, 1550, 20, 1550, 1800, 165 })]
    [InlineData("zonal-system-shortage", "B", new double[] { 0, 1000, 25, 1000, 1200, 175 })]
    public void The_all_in_offer_is_that_of_the_paper(string name, string resource, double[] steps) => Assert.Equal(
        steps, Explain(name, new() { Resource = resource }).AllInOffer.SelectMany(
            step => new[] { step.FromMw, step.ToMw, Math.Round(step.Price, 4) }));

    [Fact]
    public void A_unit_is_not_committed_because_its_best_run_would_lose()
    {
        // Two hours of 50 MW at $40 − $30 earn $1,000, against $200 of no-load cost and a $900 start.
        var answer = Explain(Peaker(new() { StartupCost = 900, NoLoadCost = 100 }), new() { Resource = "peaker" }).Answers[0];

        Assert.Equal("Why was peaker not committed in period 1?", answer.Question);
        Assert.Contains("would lose $100.00", answer.Text);
        Assert.Equal([1000, -200, -900], answer.Terms.Select(term => Math.Round(term.Dollars, 4)));
    }

    [Fact]
    public void A_committed_unit_is_told_what_its_run_earns()
    {
        var answer = Explain(Peaker(new() { StartupCost = 700, NoLoadCost = 100 }), new() { Resource = "peaker", Period = 2 }).Answers[0];

        Assert.Equal("Its run earns $100.00 more than it costs.", answer.Text);
        Assert.Equal([4000, -3200, -700], answer.Terms.Select(term => Math.Round(term.Dollars, 4)));
    }

    [Fact]
    public void A_unit_within_its_minimum_down_time_is_told_so() => Assert.Equal(
        "It has been offline for 1 h of its minimum down time of 4 h.",
        Explain(Peaker(new() { InitialHours = -1, MinDownHours = 4 }), new() { Resource = "peaker" }).Answers[0].Text);

    [Fact]
    public void Another_coordinators_resource_is_refused_as_one_that_does_not_exist()
    {
        string Refusal(string resource) => Assert.Throws<InputException>(
            () => Explain("regional-import", new() { Resource = resource, Coordinator = "SC-G1" })).Message.Replace(resource, "");

        Assert.Equal(Refusal("nothing"), Refusal("G2"));
    }

    [Fact]
    public void A_coordinators_view_does_not_depend_on_anyone_elses_offer_or_award() => Markets.ForSeeds(40, (random, _) =>
    {
        var market = random with { Rules = random.Rules with { Pricing = PricingMethod.Marginal } };
        var result = Markets.Clear(market);
        var own = market.Resources[0];
        var alone = market with { Resources = [.. market.Resources.Where(each => each.Coordinator == own.Coordinator)] };
        var question = new Question { Resource = own.Id, Coordinator = own.Coordinator, Period = market.Periods };

        Assert.Equal(ResultExplainer.Explain(alone, result, question).Lines(), ResultExplainer.Explain(market, result, question).Lines());
        return alone.Resources.Count < market.Resources.Count;
    });

    [Fact]
    public void The_terms_of_an_LMP_start_from_the_balance_price_and_add_up_to_it() => Markets.ForSeeds(60, (market, _) =>
    {
        var result = Markets.Clear(market);
        var period = result.Periods[^1];
        foreach (var bus in market.Buses)
        {
            var terms = ResultExplainer.Explain(market, result, new() { Bus = bus, Period = market.Periods })
                .Answers.Single(answer => answer.Question.StartsWith("Why is the LMP", StringComparison.Ordinal)).Terms;
            var balance = period.ShadowPrices.Where(
                row => row.Kind == ConstraintKind.Balance && terms[0].Reason.EndsWith($" {row.Subject}", StringComparison.Ordinal));

            Assert.Equal(balance.Sum(row => row.Price), terms[0].Dollars, 0.001);
            Assert.Equal(period.Buses[bus].Lmp, terms.Sum(term => term.Dollars), 0.05);
        }

        return true;
    });

    [Fact]
    public void An_award_lies_where_the_all_in_offer_meets_the_LMP() => Markets.ForSeeds(60, (random, _) =>
    {
        // The curve leaves out ramps between periods, and the energy that must back a store's reserves.
        var market = random with { Rules = random.Rules with { Pricing = PricingMethod.Marginal } };
        var result = Markets.Clear(market);
        var coupled = result.Periods.SelectMany(period => period.ShadowPrices).Where(row => row.Kind >= ConstraintKind.RampUp)
            .Select(row => row.Subject);
        var plain = market.Resources.Where(each => each is { Storage: null, Commitment: null } && each.SelfScheduleMw == 0)
            .ExceptBy(coupled, each => each.Id);
        foreach (var resource in plain)
        {
            var mw = result.Periods[0].Resources[resource.Id].EnergyMw;
            var lmp = result.Periods[0].Buses[resource.Bus].Lmp;
            var steps = ResultExplainer.Explain(market, result, new() { Resource = resource.Id }).AllInOffer;
            var sign = resource.Kind == ResourceKind.Demand ? -1 : 1;

            Assert.All(steps.Where(step => step.ToMw < mw + 0.001), step =>
                Assert.True(sign * (step.EndPrice - lmp) < 0.01, $"{resource.Id} {step}"));
            Assert.All(steps.Where(step => step.FromMw > mw - 0.001), step =>
                Assert.True(sign * (step.Price - lmp) > -0.01, $"{resource.Id} {step}"));
        }

        return true;
    });

    [Fact]
    public void Every_resource_is_explained_and_each_reserve_margin_agrees_with_its_award() => Markets.ForSeeds(60, (market, _) =>
    {
        var result = Markets.Clear(market);
        foreach (var (resource, period) in
            market.Resources.SelectMany(each => Enumerable.Range(1, market.Periods).Select(period => (each, period))))
        {
            var explanation = ResultExplainer.Explain(market, result, new() { Resource = resource.Id, Period = period });

            Assert.DoesNotContain(explanation.Lines(), line => line.Contains("NaN") || line.Contains("Infinity"));
            Assert.All(explanation.Answers.Where(answer => answer.Text.Contains("It would lose")), answer =>
                Assert.Contains("sell no", answer.Question));
            Assert.All(explanation.Answers.Where(answer => answer.Text.Contains("It gains")), answer =>
                Assert.DoesNotContain("sell no", answer.Question));
        }

        return true;
    });

    [Fact]
    public void A_sequential_auction_is_explained_by_its_own_prices()
    {
        var market = Markets.Example("auctions/price-reversal") with { Rules = new() { Design = AuctionDesign.Sequential } };
        var result = Markets.Audited(market);

        foreach (var resource in market.Resources)
        {
            var answers = ResultExplainer.Explain(market, result, new() { Resource = resource.Id }).Answers;
            Assert.Contains("one product at a time", answers[0].Text);
            foreach (var (product, award) in result.Periods[0].Resources[resource.Id].Reserves)
            {
                var price = answers.Single(answer => answer.Question.StartsWith($"Why is {product} at", StringComparison.Ordinal));
                Assert.Equal(award.Price, price.Terms.Sum(term => term.Dollars), 0.001);
            }
        }
    }

    [Fact]
    public void Every_sale_in_an_auction_is_explained() => Markets.ForSeeds(40, RandomCase.Auctioned, (market, _) =>
    {
        var result = Markets.Clear(market);
        foreach (var resource in market.Resources)
        {
            var answers = ResultExplainer.Explain(market, result, new() { Resource = resource.Id, Period = market.Periods }).Answers;

            Assert.Equal(resource.Reserves.Count, answers.Count(answer => answer.Question.Contains(" sell ")));
            Assert.All(
                answers.Where(answer => answer.Text.Contains("It would lose")), answer => Assert.Contains("sell no", answer.Question));
            Assert.All(
                answers.Where(answer => answer.Text.Contains("It gains")), answer => Assert.DoesNotContain("sell no", answer.Question));
        }

        return true;
    });

    private static Explanation Explain(string example, Question question) => Explain(Markets.Example(example), question);

    private static Explanation Explain(MarketCase market, Question question) =>
        ResultExplainer.Explain(market, Markets.Audited(market), question);

    private static MarketCase Peaker(Commitment commitment) => new()
    {
        Periods = 2,
        Buses = ["hub"],
        Loads = [new() { Id = "town", Bus = "hub", Coordinator = "utility", Mw = 100 }],
        Resources =
        [
            new() { Id = "base", Bus = "hub", Coordinator = "utility", MaxMw = 200, Energy = [new() { UpToMw = 200, Price = 40 }] },
            new()
            {
                Id = "peaker",
                Bus = "hub",
                Coordinator = "merchant",
                MaxMw = 50,
                Energy = [new() { UpToMw = 50, Price = 30 }],
                Commitment = commitment,
            },
        ],
    };
}
