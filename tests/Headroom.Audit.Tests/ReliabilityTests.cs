using Headroom.Formats;
using Headroom.Market;

namespace Headroom.Audit.Tests;

/// <summary>Load schedules 190 MW of a forecast 300. Base has 200 MW. Slow costs $2,000 to start and $2,000 at its minimum.</summary>
public sealed class ReliabilityTests
{
    private const string Slow = "Slow", Rival = "Rival";

    private static readonly MarketCase Short = Markets.Example("under-scheduled");

    [Theory]
    [InlineData(3_900, 480, Rival)]
    [InlineData(4_100, 480, Slow)]
    [InlineData(3_900, 10, null)]
    public void The_cheapest_to_have_online_is_added_whatever_its_energy_costs_unless_it_can_wait(
        double start, double minutes, string? added)
    {
        var rival = Short.Resources[1] with
        {
            Id = Rival,
            MinMw = 0,
            Energy = [new() { UpToMw = 150, Price = 900 }],
            Commitment = new() { StartupCost = start, StartMinutes = minutes },
        };

        Assert.Equal(added, Added(Short with { Resources = [.. Short.Resources, rival] }).SingleOrDefault());
    }

    [Fact]
    public void An_hourly_block_that_won_nothing_cannot_stand_in_for_a_slow_unit()
    {
        var import = Short.Resources[0] with { Id = "Import", Energy = [new() { UpToMw = 200, Price = 999 }] };

        Assert.Empty(Added(Short with { Resources = [.. Short.Resources, import] }));
        Assert.Equal([Slow], Added(Short with { Resources = [.. Short.Resources, import with { HourlyBlock = true }] }));
    }

    [Fact]
    public void Virtual_supply_delivers_nothing_and_demand_that_cleared_is_served()
    {
        var paper = Short.Resources[0] with { Id = "Paper", Virtual = true };
        var pump = paper with { Id = "Pump", Virtual = false, Kind = ResourceKind.Demand, Energy = [new() { UpToMw = 200, Price = 25 }] };

        Assert.Equal([Slow], Added(Loaded(300, 300) with { Resources = [.. Short.Resources, paper] }));
        Assert.Equal([Slow], Added(Loaded(100, 190) with { Resources = [.. Short.Resources, pump] }));
    }

    [Fact]
    public void Reserves_and_the_network_count()
    {
        var spin = new Dictionary<string, ReserveOffer> { ["spin"] = new() { Mw = 50 } };
        var withReserve = Loaded(150, 190).With("Base", unit => unit with { Reserves = spin }) with
        {
            Products = [new() { Id = "spin", ResponseMinutes = 10 }],
            Requirements = [new() { Id = "spin", Product = "spin", MinMw = 30 }],
        };
        var behindLine = Loaded(150, 190).With("Base", unit => unit with { Bus = "B" }) with
        {
            Buses = ["A", "B"],
            Branches = [new() { Id = "line", From = "B", To = "A", Reactance = 0.1, LimitMw = 160 }],
        };

        Assert.Empty(Added(Loaded(150, 190)));
        Assert.Equal([Slow], Added(withReserve));
        Assert.Equal([Slow], Added(behindLine));
    }

    [Fact]
    public void A_unit_that_asks_nothing_to_be_online_is_not_added_without_need()
    {
        var market = Loaded(150, 190).With(Slow, unit => unit with { MinMw = 0, Commitment = new() { NoLoadCost = 0.01 } })
            .With("Base", unit => unit with { Energy = [new() { UpToMw = 150, Price = 20 }, new() { UpToMw = 200, Price = 900 }] });

        Assert.Empty(Added(market));
    }

    [Fact]
    public void A_unit_that_only_this_pass_needs_cannot_name_its_price()
    {
        var market = Short.With(Slow, unit => unit with
        {
            Commitment = unit.Commitment! with { StartupCost = 900_000 },
            Reference = new() { Commitment = new() { StartupCost = 2_000 } },
        }) with
        { Rules = Short.Rules with { Mitigation = new() } };

        var result = Markets.Audited(market);
        var answers = ResultExplainer.Explain(market, result, new() { Resource = Slow }).Answers;

        Assert.Equal(MitigationCause.Reliability, Assert.Single(result.Mitigated!).Cause);
        Assert.Equal(["Why was my offer replaced?", "Why was I started?"], answers.Take(2).Select(answer => answer.Question));
        Assert.Equal(4_000, answers[1].Terms.Sum(term => term.Dollars));
        Assert.NotEmpty(ResultAudit.Check(market, result with { Mitigated = [] }));
    }

    [Fact]
    public void The_pass_is_skipped_where_the_market_met_the_forecast_and_warns_where_nothing_can()
    {
        Assert.Null(Markets.Audited(Loaded(190, 190)).ReliabilityRun);
        Assert.Contains("lacks up to 50 MW, in period 1", Assert.Single(Markets.Audited(Loaded(190, 400)).Warnings));
    }

    [Fact]
    public void The_audit_refuses_a_mark_or_a_pass_that_is_left_out_or_made_up()
    {
        var result = Markets.Audited(Short);
        var plain = Markets.Clear(Short with { Rules = new() });

        Assert.NotEmpty(ResultAudit.Check(Short, plain));
        Assert.NotEmpty(ResultAudit.Check(Short, plain with { Rules = Short.Rules }));
        Assert.NotEmpty(ResultAudit.Check(Short, result with { Periods = plain.Periods }));
        Assert.NotEmpty(ResultAudit.Check(Loaded(190, 195), result));
        Assert.NotEmpty(ResultAudit.Check(Short with { Rules = new() }, plain with { Periods = result.Periods }));
    }

    [Fact]
    public void The_pass_moves_no_award_price_or_statement() => Markets.ForSeeds(50, Random, (market, _) =>
    {
        var result = Markets.Audited(market);
        var without = Markets.Clear(market with { Rules = market.Rules with { ReliabilityCommitment = null } });
        var unmarked = result.Periods.Select(period => period with
        {
            Resources = period.Resources.ToDictionary(award => award.Key, award => award.Value with { ReliabilityCommitted = null }),
        });

        var same = without with { Periods = [.. unmarked], Cost = result.Cost, Statements = result.Statements, Accounts = result.Accounts };
        Assert.Equal(ResultJson.Write(without), ResultJson.Write(same));
        return result.ReliabilityRun is not null;
    });

    private static MarketCase Random(int seed) => (seed % 4) switch
    {
        0 => RandomCase.Auctioned(seed).WithForecast(seed),
        1 => RandomCase.Of(seed).WithForecast(seed).WithReferences(seed),
        _ => RandomCase.Of(seed).WithForecast(seed),
    };

    private static MarketCase Loaded(double mw, double forecastMw) =>
        Short with { Loads = [Short.Loads[0] with { Mw = mw, ForecastMw = forecastMw }] };

    private static IEnumerable<string> Added(MarketCase market) =>
        Markets.Audited(market).Periods[0].Resources.Where(award => award.Value.ReliabilityCommitted == true).Select(award => award.Key);
}
