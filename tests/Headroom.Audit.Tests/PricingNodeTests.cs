using Headroom.Clearing;
using Headroom.Market;

namespace Headroom.Audit.Tests;

public sealed class PricingNodeTests
{
    private static readonly MarketCase Zone = Markets.Example("load-zone");

    [Fact]
    public void Every_random_case_with_nodes_passes_the_audit() =>
        Markets.ForSeeds(40, seed => RandomCase.Of(seed).WithNodes(seed), Markets.PassesAudit);

    [Fact]
    public void Every_random_auction_with_nodes_passes_the_audit() =>
        Markets.ForSeeds(30, seed => RandomCase.Auctioned(seed).WithNodes(seed), Markets.PassesAudit);

    [Fact]
    public void Nodes_pass_the_audit_beside_losses_outages_and_constraints() => Markets.ForSeeds(
        18,
        seed => (seed % 3) switch
        {
            0 => RandomCase.Of(seed).WithLineLosses(seed).WithNodes(seed),
            1 => RandomCase.Of(seed).WithLineOutages(seed).WithNodes(seed),
            _ => RandomCase.Of(seed).WithConstraints(seed).WithNodes(seed),
        },
        Markets.PassesAudit);

    [Fact]
    public void A_day_long_random_case_with_nodes_passes_the_audit() =>
        Markets.ForSeeds(2, seed => RandomCase.Of(seed, periods: 24).WithNodes(seed), (market, _) =>
        {
            var result = MarketClearing.Clear(market, new() { Gap = 0.01, Threads = 1 }, TestContext.Current.CancellationToken);
            Assert.Empty(ResultAudit.Check(market, result));
            return true;
        });

    [Fact]
    public void A_load_at_a_node_costs_what_its_parts_at_the_buses_would() =>
        Markets.ForSeeds(20, seed => RandomCase.Of(seed).WithNodes(seed, moveResources: false), (market, _) =>
        {
            IEnumerable<Load> Parts(Load load) => market.Nodes.FirstOrDefault(node => node.Id == load.Bus) is { Weights: var weights }
                ? weights.Select(bus => load with
                {
                    Id = $"{load.Id}/{bus.Key}",
                    Bus = bus.Key,
                    Mw = Series.From(market.Periods, t => load.Mw[t] * bus.Value[t] / weights.Values.Sum(weight => weight[t])),
                })
                : [load];
            var byHand = Markets.Clear(market with { Nodes = [], Loads = [.. market.Loads.SelectMany(Parts)] });

            Assert.Equal(byHand.Cost, Markets.Audited(market).Cost, 0.01 + (1e-6 * Math.Abs(byHand.Cost)));
            return true;
        });

    [Fact]
    public void Every_node_and_every_resource_at_one_is_explained_and_the_terms_add_up() => Markets.ForSeeds(
        16, seed => (seed % 4 < 2 ? RandomCase.Of(seed) : RandomCase.Auctioned(seed)).WithNodes(seed), (market, _) =>
        {
            var result = Markets.Clear(market);
            Assert.All(
                market.Resources, each => Assert.NotEmpty(ResultExplainer.Explain(market, result, new() { Resource = each.Id }).Answers));
            var answer = ResultExplainer.Explain(market, result, new() { Bus = "zone" }).Answers
                .Single(each => each.Question.StartsWith("Why is the LMP", StringComparison.Ordinal));
            if (result.Rules.Pricing == PricingMethod.ConvexHull)
            {
                return false;
            }

            Assert.Equal(result.Periods[0].PriceAt("zone").Lmp, answer.Terms.Sum(term => term.Dollars), 0.01);
            return true;
        });

    [Fact]
    public void A_study_of_a_case_with_nodes_finds_regions_of_buses() =>
        Markets.ForSeeds(6, seed => RandomCase.Of(seed).WithNodes(seed), (market, _) =>
        {
            var study = ContingencyStudy.Run(market, cancellation: TestContext.Current.CancellationToken);
            Assert.Empty(study.Regions.SelectMany(region => region.Buses).Except(market.Buses));
            return study.Requirements.Count > 0;
        });

    /// <summary>Of 400 MW, 300 lie at B, which can be sent 100 and make 100. So the town gets 100 MW at $20 and 200 at $10,000.</summary>
    [Fact]
    public void Unserved_energy_is_credited_at_the_bus_that_goes_without()
    {
        var result = Markets.Audited(Zone with { Loads = [Zone.Loads[0] with { Mw = 400 }], Penalties = new() { Overload = 50_000 } });

        Assert.Equal(100, result.Periods[0].UnservedMw);
        Assert.Equal(-2_002_000m, result.Statements["town"]["energy"]);
        Assert.Equal(0, result.Accounts["neutrality"]);
    }

    /// <summary>
    /// B needs 50 MW that the line cannot carry, and gets half of each MW made at the node, whose other half displaces Far.
    /// </summary>
    [Fact]
    public void A_generator_at_a_node_is_marginal_at_the_mean_of_its_buses()
    {
        var market = Zone.With("Local", local => local with { Bus = "mid", MaxMw = 200, Energy = [new() { UpToMw = 200, Price = 50 }] });
        var period = Markets.Audited(market with { Nodes = [.. Zone.Nodes, Node("mid", 1, 1)] }).Periods[0];

        Assert.Equal(100, period.Resources["Local"].EnergyMw, 1e-6);
        Assert.Equal([20, 80, 50, 65], new[] { "A", "B", "mid", "zone" }.Select(id => Math.Round(period.PriceAt(id).Lmp, 6)));
    }

    [Fact]
    public void The_merit_order_clears_at_nodes()
    {
        var market = Zone.With("Local", local => local with { Bus = "east" }) with
        {
            Nodes = [.. Zone.Nodes, Node("east", 0, 1)],
            Balancing = new()
            {
                Positions = new Dictionary<string,
                BalancingPosition>
                { ["Far"] = new() { ScheduledMw = 140 }, ["Local"] = new() { ScheduledMw = 40 } },
            },
        };
        var result = MarketClearing.Clear(market, cancellation: TestContext.Current.CancellationToken);

        Assert.Empty(ResultAudit.Check(market, result));
        Assert.Equal(42.5, result.Periods[0].PriceAt("zone").Lmp, 0.001);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_audit_notices_a_wrong_or_missing_node_price(bool missing)
    {
        var result = MarketClearing.Clear(Zone, cancellation: TestContext.Current.CancellationToken);
        var nodes = missing ? null : new Dictionary<string, BusPrice> { ["zone"] = new(35, 20, 15, 0) };

        var findings = ResultAudit.Check(Zone, result with { Periods = [result.Periods[0] with { Nodes = nodes }] });

        Assert.Equal(["zone"], findings.Select(finding => finding.Subject).Distinct());
    }

    [Theory]
    [InlineData("A", 1, 1, "is also a bus")]
    [InlineData("other", 0, 0, "are all 0")]
    [InlineData("other", -1, 2, "must not be negative")]
    [InlineData("zone", 1, 1, "duplicate id")]
    public void A_bad_node_is_refused(string id, double a, double b, string why) =>
        Assert.Contains(why, Assert.Single(CaseValidation.Problems(Zone with { Nodes = [.. Zone.Nodes, Node(id, a, b)] })).Message);

    [Fact]
    public void Reserve_is_refused_at_a_node_that_a_region_splits()
    {
        var reserves = new Dictionary<string, ReserveOffer> { ["spin"] = new() { Mw = 10 } };
        var market = Zone.With("Local", local => local with { Bus = "zone", Reserves = reserves }) with
        {
            Products = [new() { Id = "spin", ResponseMinutes = 10 }],
            Regions = [new() { Id = "east", Buses = ["B"] }],
        };

        Assert.Contains("only partly in region 'east'", Assert.Single(CaseValidation.Problems(market)).Message);
    }

    private static PricingNode Node(string id, double a, double b) =>
        new() { Id = id, Weights = new Dictionary<string, Series> { ["A"] = a, ["B"] = b } };
}
