using Headroom.Clearing;
using Headroom.Market;

namespace Headroom.Audit.Tests;

public sealed class PropertyTests
{
    private const int Cases = 120;
    private const int LimitedCases = 60;

    [Fact]
    public void Every_random_case_passes_the_audit() => Markets.ForSeeds(Cases, Markets.PassesAudit);

    [Theory]
    [InlineData(511, "rounding leaves a millionth of a MW in a product's pool")]
    [InlineData(573, "a demand commits itself by providing an offline product")]
    public void A_rare_case_passes_the_audit(int seed, string rarity)
    {
        var market = RandomCase.Of(seed);

        Assert.True(ResultAudit.CheckSettled(market, Markets.Clear(market)) is [], rarity);
    }

    [Fact]
    public void Every_random_auction_passes_the_audit() => Markets.ForSeeds(50, RandomCase.Auctioned, Markets.PassesAudit);

    [Fact]
    public void Every_random_case_with_limits_over_the_run_passes_the_audit()
    {
        Markets.ForSeeds(LimitedCases, Limited, Markets.PassesAudit);
        Markets.ForSeeds(20, seed => RandomCase.Auctioned(seed).WithRunLimits(seed), Markets.PassesAudit);
        Markets.ForSeeds(40, seed => MeritOrderTests.Random(seed).WithRunLimits(seed), Markets.PassesAudit);
    }

    /// <summary>A DC line's two ends leave 1e-16 in one row. Scaled by that, CLP stops short of the optimum.</summary>
    [Fact]
    public void Both_solvers_agree_where_two_shift_factors_cancel()
    {
        var market = RandomCase.Of(187);

        Assert.Equal(Markets.Audited(market).Cost, Markets.Audited(market, SolverKind.OrTools).Cost, 0.01);
    }

    [Fact]
    public void Both_solvers_pass_the_audit_and_agree_on_the_cost() => Markets.ForSeeds(40, (market, _) =>
    {
        var cost = Markets.Clear(market).Cost;
        Assert.Equal(cost, Markets.Audited(market, SolverKind.OrTools).Cost, CostTolerance(cost));
        return true;
    });

    /// <summary>The solvers reach different corners of a tie, so they agree only if the rules for ties really pick one answer.</summary>
    [Fact]
    public void With_the_commitment_fixed_both_solvers_publish_the_same_prices_and_awards() => Markets.ForSeeds(30, (random, _) =>
    {
        var market = WithCommitmentFixed(random);
        var (one, other) = (Markets.Clear(market), Markets.Clear(market, SolverKind.OrTools));
        if (HasModes(one) || HasModes(other))
        {
            return false;
        }

        static IEnumerable<(string, double)> Awards(MarketResult result) =>
            from period in result.Periods.Index()
            from award in period.Item.Resources
            from mw in award.Value.Reserves.Select(held => (held.Key, held.Value.Mw)).Append((Key: "energy", Mw: award.Value.EnergyMw))
            select ($"{award.Key} {mw.Key} in period {period.Index + 1}", mw.Mw);

        AssertSameLmps(one, other);
        Assert.Equal(Awards(one), Awards(other), (left, right) => Math.Abs(left.Item2 - right.Item2) < 0.01);
        return true;
    });

    [Fact]
    public void A_day_long_random_case_passes_the_audit() => Markets.ForSeeds(2, seed => RandomCase.Of(seed, periods: 24), (market, _) =>
    {
        var result = MarketClearing.Clear(market, new() { Gap = 0.01, Threads = 1 }, TestContext.Current.CancellationToken);
        Assert.Equal(ClearingStatus.Optimal, result.Status);
        Assert.Empty(ResultAudit.Check(market, result));
        return true;
    });

    [Fact]
    public void An_LMP_lies_between_the_cost_of_one_MW_less_and_one_MW_more() => Markets.ForSeeds(50, (random, seed) =>
    {
        var market = WithCommitmentFixed(random);
        var (result, dice) = (Markets.Clear(market), new Dice(seed, coarse: false));
        var (bus, t) = (dice.Pick(market.Buses), dice.Whole(0, market.Periods - 1));
        var lmp = result.Periods[t].Buses[bus].Lmp;

        // Another MW may change a store's mode or a line's direction. At a bus that is wholly shed or spilled it costs only the penalty.
        var hasChoices = HasModes(result) || ChoosesDirection(market, result.Periods[t], t);
        if (hasChoices || lmp > market.Penalties.UnservedEnergy[t] || -lmp > market.Penalties.SurplusEnergy[t])
        {
            return false;
        }

        double CostOf(double mw)
        {
            var probe =
                new Load { Id = "probe", Bus = bus, Coordinator = "sc0", Mw = Series.From(market.Periods, each => each == t ? mw : 0) };
            return (Markets.Clear(market with { Loads = [.. market.Loads, probe] }).Cost - result.Cost) * 60 / market.PeriodMinutes;
        }

        var tolerance = CostTolerance(result.Cost) * 60 / market.PeriodMinutes;
        Assert.InRange(lmp, -CostOf(-1) - tolerance, CostOf(1) + tolerance);
        return true;
    });

    [Fact]
    public void Shuffling_the_input_changes_no_LMP() => Markets.ForSeeds(50, (market, seed) =>
    {
        var dice = new Dice(seed, coarse: false);
        AssertSameLmps(Markets.Clear(market), Markets.Audited(market with
        {
            // Loss factors are measured from each island's first bus.
            Buses = market.Losses is null ? dice.Shuffled(market.Buses) : market.Buses,
            Branches = dice.Shuffled(market.Branches),
            DcLines = dice.Shuffled(market.DcLines),
            Interfaces = dice.Shuffled(market.Interfaces),
            Contingencies = dice.Shuffled(market.Contingencies),
            Loads = dice.Shuffled(market.Loads),
            Resources =
                dice.Shuffled(market.Resources.Select(each => each with { Reserves = dice.Shuffled(each.Reserves).ToDictionary() })),
            Regions = dice.Shuffled(market.Regions.Select(region => region with { Buses = dice.Shuffled(region.Buses) })),
            Requirements = dice.Shuffled(market.Requirements),
            ZoneEvents = dice.Shuffled(market.ZoneEvents),
        }));
        return true;
    });

    [Fact]
    public void Moving_the_reference_bus_of_a_lossless_case_changes_no_LMP() => Markets.ForSeeds(50, (random, seed) =>
    {
        var market = random with { Losses = null };
        AssertSameLmps(
            Markets.Clear(market), Markets.Audited(market with { ReferenceBus = new Dice(seed, coarse: false).Pick(market.Buses) }));
        return true;
    });

    [Fact]
    public void A_study_of_any_case_can_be_applied_to_it() => Markets.ForSeeds(16, (market, _) =>
    {
        var study = ContingencyStudy.Run(market, cancellation: TestContext.Current.CancellationToken);
        Product[] spin = [new() { Id = "spin", ResponseMinutes = 10 }];
        CaseValidation.Check(market with
        {
            Products = market.Products.Any(product => product.Direction == ReserveDirection.Up)
                ? market.Products
                : [.. market.Products, .. spin],
            Regions = study.Regions,
            Requirements = study.Requirements,
            ZoneEvents = study.ZoneEvents,
        });
        return study.Requirements.Count > 0;
    });

    [Fact]
    public void The_random_cases_reach_every_kind_of_row()
    {
        var reached = Enumerable.Range(1, Cases).Select(seed => Markets.Clear(RandomCase.Of(seed)))
            .Concat(Enumerable.Range(1, LimitedCases).Select(seed => Markets.Clear(Limited(seed))))
            .Concat(Enumerable.Range(1, 20).Select(seed => Markets.Clear(RandomCase.Of(seed).WithReserveTerms(seed))))
            .Concat(Enumerable.Range(1, 20).Select(seed => Markets.Clear(RandomCase.Of(seed).WithConstraints(seed))))
            .Concat(Enumerable.Range(1, 16).Select(seed => Markets.Clear(RandomCase.Of(seed).WithLineLosses(seed))))
            .Concat(Enumerable.Range(1, 20).Select(seed => Markets.Clear(RandomCase.Of(seed).WithUnitOutages(seed))))
            .Append(Markets.Audited(OfflineReserveCase()))
            .SelectMany(result => result.Periods.SelectMany(period => period.ShadowPrices).Select(each => each.Kind)
                .Concat(result.Violations.Select(each => each.Kind)));

        Assert.Empty(Enum.GetValues<ConstraintKind>().Except(reached));
    }

    private static MarketCase Limited(int seed) => RandomCase.Of(seed).WithRunLimits(seed);

    /// <summary>MW are published to a millionth, and a penalty may be $100,000 for each.</summary>
    private static double CostTolerance(double cost) => 0.01 + 1e-6 * Math.Abs(cost);

    /// <summary>Few random cases price an offline unit's reach: here it can give 20 of the 30 MW that are needed.</summary>
    private static MarketCase OfflineReserveCase() => new()
    {
        Buses = ["hub"],
        Products = [new() { Id = "nonSpin", ResponseMinutes = 10, Online = false }],
        Requirements = [new() { Id = "need", Product = "nonSpin", MinMw = 30 }],
        Resources =
        [
            new()
            {
                Id = "peaker",
                Bus = "hub",
                Coordinator = "sc0",
                MaxMw = 50,
                RampMwPerMinute = 4,
                Energy = [new() { UpToMw = 50, Price = 90 }],
                Reserves = new Dictionary<string, ReserveOffer> { ["nonSpin"] = new() { Mw = 50 } },
                Commitment = new() { StartMinutes = 5, FixedOnline = [false] },
            },
        ],
    };

    private static bool HasModes(MarketResult result) =>
        result.Periods.Any(period => period.Resources.Values.Any(award => award.Mode is not null));

    /// <summary>At a negative price a lossy line would run both ways, so its direction is a choice that prices take as fixed.</summary>
    private static bool ChoosesDirection(MarketCase market, PeriodResult period, int t) => market.DcLines.Any(line =>
        line.LossFactor > 0 && !(line.MinMw?[t] >= 0) && period.Buses[line.From].Lmp + period.Buses[line.To].Lmp < 0);

    private static MarketCase WithCommitmentFixed(MarketCase random)
    {
        var market = random with { Rules = random.Rules with { Pricing = PricingMethod.Marginal } };
        var periods = Markets.Clear(market).Periods;
        return market with
        {
            Resources = [.. market.Resources.Select(each => each.Commitment is null ? each : each with
            {
                Commitment = each.Commitment with { FixedOnline = [.. periods.Select(period => (bool?)period.Resources[each.Id].Online)] },
            })],
        };
    }

    private static void AssertSameLmps(MarketResult expected, MarketResult actual)
    {
        foreach (var (one, other) in expected.Periods.Zip(actual.Periods))
        {
            foreach (var (bus, price) in one.Buses)
            {
                Assert.Equal(price.Lmp, other.Buses[bus].Lmp, 0.005);
            }
        }
    }
}
