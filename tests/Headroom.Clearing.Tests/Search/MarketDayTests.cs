using Headroom.Formats;
using Headroom.Market;

namespace Headroom.Clearing.Tests;

/// <summary>
/// The search of a day with reserves, batteries and bids, and what any search promises about gaps, threads and time limits.
/// </summary>
public sealed class MarketDayTests
{
    private static readonly ClearingOptions OnCore = new() { FewChoices = 0, SearchesPlans = false };

    /// <summary>
    /// The solver alone proves $1,105,478 within 0.5% on the first day, and a schedule of $1,580,588 is known for the second.
    /// </summary>
    [Theory]
    [InlineData("2020-03-17", 1_105_478)]
    [InlineData("2020-06-22", 1_580_588)]
    public void A_day_whose_solar_store_has_a_least_output_is_proven(string day, double knownCost)
    {
        var market = RtsGmlc.DayAhead(PublicData.Require("rts-gmlc"), DateOnly.ParseExact(day, "O")).Case;

        var result = Audited.Clear(market, new ClearingOptions { Gap = 0.005 });

        Assert.Equal(ClearingStatus.Optimal, result.Status);
        Assert.InRange(knownCost, result.Bound, result.Cost / 0.995);
    }

    /// <summary>Its 20 MWh would go out at 10 MW an hour, but it runs at 30 MW or not at all, so G makes all 200 MWh.</summary>
    [Fact]
    public void Storage_that_cannot_reach_its_least_output_is_left_idle()
    {
        var market = Audited.Case("""
            'periods': 2, 'loads': [{'id': 'L', 'mw': 100}],
            'resources': [
              {'id': 'G', 'maxMw': 200, 'energy': [{'upToMw': 200, 'price': [20, 50]}]},
              {'id': 'S', 'kind': 'storage', 'minMw': 30, 'maxMw': 50, 'energy': [{'upToMw': 50, 'price': 0}],
               'storage': {'maxMwh': 100, 'initialMwh': 20}}]
            """);
        using var search = new Incumbent(new Problem(market, new ClearingOptions()), deadline: default);

        search.Offer(new CommitmentSchedule([[true, true], [true, true]]));

        Assert.Equal((100 * 20) + (100 * 50), search.Cost, 0.01);
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(2, true)]
    public void The_core_and_the_solver_alone_agree_on_a_market_day(int seed, bool withZonesAndOutages)
    {
        var market = MarketDay.Of(Fleet.Of(seed, units: 7, periods: 6), seed);
        market = withZonesAndOutages ? MarketDay.WithZonesAndOutages(market) : market;
        var optimum = Audited.Clear(market, new ClearingOptions { Gap = 0, FewChoices = int.MaxValue }).Cost;

        // No program is too small for a dive at the margin here.
        var result = Audited.Clear(market, OnCore with { LargeProgram = 0 });

        Assert.InRange(optimum, result.Bound - 0.01, result.Cost + 0.01);
        Assert.InRange(result.Cost - result.Bound, 0, (0.001 * Math.Abs(result.Cost)) + 0.01);
    }

    /// <summary>The first of these days is short of supply.</summary>
    [Theory]
    [InlineData(4, false)]
    [InlineData(5, true)]
    [InlineData(6, true)]
    public void The_interior_bound_is_true_and_near_the_exact_one(int seed, bool withZonesAndOutages)
    {
        var market = MarketDay.Of(Fleet.Of(seed, units: 12, periods: 8), seed);
        var problem = new Problem(withZonesAndOutages ? MarketDay.WithZonesAndOutages(market) : market, OnCore);
        using var interior = new Incumbent(problem, deadline: default);
        using var simplex = new Incumbent(problem, deadline: default);
        var exact = new Decomposition(simplex, new Subproblems(problem, simplex.Tangents));

        InteriorMaster.Estimate(interior, new Subproblems(problem, interior.Tangents));
        var hull = exact.Converge(tolerance: 1e-9)!.Cost;

        Assert.InRange(interior.Bound, hull - (0.02 * Math.Abs(hull)), hull + 0.01);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_tighter_gap_never_gives_a_dearer_schedule(bool searchesPlans)
    {
        var market = Fleet.Of(seed: 7, units: 9, periods: 10);
        var options = OnCore with { SearchesPlans = searchesPlans, SmallTreeSolves = int.MaxValue };

        double[] costs = [.. new[] { 0.05, 0.01, 0.003, 0.001 }.Select(gap => Audited.Clear(market, options with { Gap = gap }).Cost)];

        Assert.Equal(costs.OrderDescending(), costs);
    }

    [Fact]
    public void The_core_gives_the_same_result_on_any_number_of_threads()
    {
        var market = MarketDay.Of(Fleet.Of(seed: 5, units: 10, periods: 8), seed: 5);
        string On(int threads) =>
            ResultJson.Write(Audited.Clear(market, OnCore with { Threads = threads, Gap = 1e-4 }) with { Seconds = 0 });

        Assert.Equal(On(1), On(3));
    }

    /// <summary>Cheap could serve all the load, but the line to the town carries only 100 MW of it.</summary>
    [Fact]
    public void With_no_time_to_search_a_schedule_still_respects_the_network()
    {
        var market = Audited.Case("""
            'periods': 3, 'buses': ['hub', 'town'],
            'branches': [{'id': 'line', 'from': 'hub', 'to': 'town', 'reactance': 0.1, 'limitMw': 100}],
            'loads': [{'id': 'L', 'bus': 'town', 'mw': 150}],
            'resources': [
              {'id': 'Cheap', 'maxMw': 400, 'energy': [{'upToMw': 400, 'price': 10}]},
              {'id': 'Local', 'bus': 'town', 'minMw': 20, 'maxMw': 80, 'energy': [{'upToMw': 80, 'price': 60}],
               'commitment': {'initialHours': -5, 'startupCost': 500}}]
            """);

        var result = Audited.Clear(market, new ClearingOptions { FewChoices = 0, TimeLimit = TimeSpan.Zero });

        Assert.Empty(result.Violations);
        Assert.Equal(500 + (3 * ((100 * 10) + (50 * 60))), result.Cost, 0.01);
    }

    /// <summary>The matrix is I + v·vᵀ, whose inverse is known (Sherman and Morrison). Its size crosses two panels.</summary>
    [Fact]
    public void The_dense_factor_solves_a_system_whose_answer_is_known()
    {
        const int Size = 150;
        double[] v = [.. Enumerable.Range(0, Size).Select(i => Math.Sin(i + 1))];
        double[] x = [.. Enumerable.Range(0, Size).Select(i => Math.Cos(3 * i))];
        var share = v.Zip(x, (a, b) => a * b).Sum() / (1 + v.Sum(a => a * a));
        double[] expected = [.. x.Zip(v, (b, a) => b - (share * a))];
        var factor = new DenseCholesky(Size);
        for (var row = 0; row < Size; row++)
        {
            Dense.AddMultiple(factor.Matrix.Row(row, Size), v[row], v);
            factor.Matrix.Row(row, Size)[row] += 1;
        }

        factor.Factor(Workers.One);
        factor.Solve(x);

        Assert.All(expected.Zip(x), pair => Assert.Equal(pair.First, pair.Second, 1e-10));
    }
}
