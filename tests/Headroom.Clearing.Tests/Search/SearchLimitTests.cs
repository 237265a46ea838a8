using Headroom.Formats;
using Headroom.Market;

namespace Headroom.Clearing.Tests;

public sealed class SearchLimitTests
{
    private static readonly MarketCase Market = Fleet.Of(seed: 5, units: 13, periods: 13);
    private static readonly Lazy<MarketResult> Unhurried = new(() => Audited.Clear(Market, new ClearingOptions { Threads = 1 }));

    [Fact]
    public void The_result_is_the_same_on_any_number_of_threads()
    {
        var parallel = Audited.Clear(Market, new ClearingOptions { Threads = 4 });

        Assert.Equal(ResultJson.Write(Unhurried.Value with { Seconds = 0 }), ResultJson.Write(parallel with { Seconds = 0 }));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(20)]
    [InlineData(200)]
    public void Wherever_the_time_limit_strikes_the_result_is_priced_and_its_bound_is_true(int milliseconds)
    {
        var best = Unhurried.Value;
        var hurried = Audited.Clear(Market, new ClearingOptions { TimeLimit = TimeSpan.FromMilliseconds(milliseconds) });

        Assert.InRange(hurried.Bound, double.MinValue, best.Cost + 0.01);
        Assert.InRange(hurried.Cost, best.Bound - 0.01, double.MaxValue);
    }

    /// <summary>Load is at most three quarters of the fleet, and after four hours no unit's first state holds it back.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void With_no_time_to_search_a_schedule_still_meets_a_load_that_can_be_met(int seed)
    {
        var hurried = Audited.Clear(Fleet.Of(seed, units: 40, periods: 24), new ClearingOptions { TimeLimit = TimeSpan.Zero });

        Assert.Equal(ClearingStatus.TimeLimit, hurried.Status);
        Assert.DoesNotContain(
            hurried.Violations, one => one is { Kind: ConstraintKind.UnservedEnergy or ConstraintKind.SurplusEnergy, Period: > 4 });
    }

    [Fact]
    public void An_error_in_watching_the_solver_reaches_the_caller()
    {
        var problem = new Problem(Market, new ClearingOptions());
        using var model = MarketModel.Of(problem, Array.ConvertAll(problem.Units, SingleUnitProblem.Required), new TangentPoints(), []);
        var search = new IntegerSearch(Gap: 0) { Watch = _ => throw new IOException("The terminal has gone.") };

        Assert.Throws<IOException>(() => model.Solver.SolveInteger(search, deadline: default));
    }

    [Fact]
    public void A_cancelled_search_returns_a_schedule_and_says_that_it_is_not_proven()
    {
        var result = MarketClearing.Clear(Market, new ClearingOptions(), new CancellationToken(canceled: true));

        Assert.Equal(ClearingStatus.TimeLimit, result.Status);
        Assert.Empty(Audit.ResultAudit.Check(Market, result));
    }
}
