using Headroom.Market;

namespace Headroom.Clearing.Tests;

/// <summary>The decomposition and its tree, held against the solver's own search of the whole integer model.</summary>
public sealed class DecompositionTests
{
    private static readonly ClearingOptions Whole = new() { Gap = 0, FewChoices = int.MaxValue };

    public static TheoryData<int> Seeds(int count) => [.. Enumerable.Range(1, count)];

    [Theory]
    [MemberData(nameof(Seeds), 40)]
    public void A_units_best_plan_loses_what_its_own_integer_program_does(int seed)
    {
        var (problem, dice) = (new Problem(Fleet.Of(seed, units: 1, periods: 12), Whole), new Dice(-seed, coarse: false));
        var unit = problem.Units[0];
        double[][] prices =
            [.. Enumerable.Range(0, 12).Select(_ => (double[])[dice.Number(-10, 110), .. unit.Offers.Select(_ => dice.Number(0, 15)), 0])];

        using var model = new MarketModel(problem, new TangentPoints());
        Formulation.AddResources(model, [SingleUnitProblem.Required(unit)]);
        var v = model.Units[0]!;
        for (var t = 0; t < problem.Periods; t++)
        {
            model.Program.AddCost(v.Output[t], -prices[t][unit.Bus]);
            foreach (var (k, offer) in unit.Offers.Index())
            {
                model.Program.AddCost(v.OnlineReserve[k][t], -prices[t][offer.Commodity]);
                model.Program.AddCost(v.OfflineReserve[k][t], -prices[t][offer.Commodity]);
            }
        }

        var least = model.Program.Objective(model.Solver.SolveInteger(new IntegerSearch(Gap: 0), default).Values);
        var plan = new UnitDynamicProgram(unit, new TangentPoints()).To(prices, SingleUnitProblem.Required(unit));
        Assert.Equal(least, plan!.NetCost(prices), 1e-3);
    }

    [Theory]
    [MemberData(nameof(Seeds), 6)]
    public void The_tree_finds_and_proves_the_optimum_of_a_fleet(int seed) =>
        AssertAgrees(Fleet.Of(seed, units: 7, periods: 10), gap: seed % 2 * 0.004);

    [Theory]
    [MemberData(nameof(Seeds), 50)]
    public void The_tree_finds_and_proves_the_optimum_with_every_feature_of_the_model(int seed) =>
        AssertAgrees(RandomCase.Of(seed), gap: seed % 3 * 0.002);

    [Theory]
    [MemberData(nameof(Seeds), 30)]
    public void Both_paths_agree_on_cases_with_limits_over_the_run(int seed) =>
        AssertAgrees(RandomCase.Of(seed).WithRunLimits(seed), gap: seed % 3 * 0.002);

    [Theory]
    [MemberData(nameof(Seeds), 3)]
    public void Both_paths_agree_on_fleets_with_limits_over_the_run(int seed) =>
        AssertAgrees(Fleet.Of(seed, units: 6, periods: 8).WithRunLimits(seed), gap: seed % 2 * 0.004);

    [Theory]
    [InlineData("", "pooled")]
    [InlineData(", 'maxEnergyMwh': 400", "pooled")]
    [InlineData(", 'maxEnergyMwh': 399", "modelled")]
    [InlineData(", 'rampMwPerMinute': 1", "modelled")]
    [InlineData(", 'rampMwPerMinute': 1, 'commitment': {'maxStarts': 2}", "dynamic program")]
    [InlineData(", 'commitment': {'maxStarts': 1}", "modelled")]
    [InlineData(", 'commitment': {}, 'maxEnergyMwh': 399", "modelled")]
    [InlineData(", 'commitment': {}, 'reserves': {'spin': {'mw': 5}}", "dynamic program")]
    [InlineData(", 'commitment': {}, 'reserves': {'spin': {'selfProvidedMw': 5}}", "modelled")]
    public void A_fast_path_takes_a_unit_only_if_it_knows_every_family_that_applies(string fields, string path)
    {
        var market = Audited.Case($$"""
            'periods': 4, 'products': [{'id': 'spin', 'responseMinutes': 10}],
            'resources': [{'id': 'G', 'maxMw': 100, 'energy': [{'upToMw': 100, 'price': 20}] {{fields}} }]
            """);

        var subproblems = new Subproblems(new Problem(market, Whole), new TangentPoints());

        Assert.Equal(path, subproblems.IsModelled(0) ? "modelled" : subproblems.Programs[0] is null ? "pooled" : "dynamic program");
    }

    /// <summary>Half of Far would fill its line for $2,500. The whole of it costs $4,000, which is still less than Near's $5,000.</summary>
    [Fact]
    public void The_bound_does_not_let_a_fraction_of_a_unit_fill_its_line()
    {
        var market = Audited.Case("""
            'buses': ['hub', 'spur'], 'branches': [{'id': 'line', 'from': 'spur', 'to': 'hub', 'reactance': 0.1, 'limitMw': 100}],
            'loads': [{'id': 'L', 'mw': 150}],
            'resources': [
              {'id': 'Near', 'maxMw': 200, 'energy': [{'upToMw': 200, 'price': 50}]},
              {'id': 'Far', 'bus': 'spur', 'maxMw': 200, 'energy': [{'upToMw': 200, 'price': 10}], 'commitment': {'noLoadCost': 3000}}]
            """);
        using var search = new Incumbent(new Problem(market, Whole), deadline: default);
        var root = new Decomposition(search, new Subproblems(search.Problem, search.Tangents));

        root.Converge(tolerance: 1e-9);

        Assert.Equal(4_000 + (50 * 50), root.Bound, 0.01);
    }

    private static void AssertAgrees(MarketCase market, double gap)
    {
        var optimum = Audited.Clear(market, Whole).Cost;
        var rounding = 0.01 + (1e-7 * Math.Abs(optimum));
        foreach (var searchesPlans in new[] { true, false })
        {
            var options = new ClearingOptions { Gap = gap, FewChoices = 0, SmallTreeSolves = int.MaxValue, SearchesPlans = searchesPlans };

            // Half of these dive at the margin, as a large market would.
            var result = Audited.Clear(market, market.Resources.Count % 2 == 0 ? options with { LargeProgram = 0 } : options);

            Assert.Equal(ClearingStatus.Optimal, result.Status);
            Assert.InRange(optimum, result.Bound - rounding, result.Cost + rounding);
            Assert.InRange(result.Cost - result.Bound, 0, (gap * Math.Abs(result.Cost)) + rounding);
        }
    }
}
