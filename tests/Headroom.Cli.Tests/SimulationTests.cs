using System.Text.Json.Nodes;
using Headroom.Clearing;
using Headroom.Formats;
using Headroom.Market;
using Headroom.Operations;
using Headroom.Server;
using Headroom.Settlement;
using Headroom.Simulation;

namespace Headroom.Cli.Tests;

/// <summary>Simulations in this process, which spares each one the start of a runtime.</summary>
public sealed class SimulationTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 8)];

    /// <summary>In every figure but the time taken.</summary>
    internal static void AssertSame(MarketResult expected, MarketResult actual)
    {
        static IEnumerable<string> Leaves(JsonNode? node) => node switch
        {
            JsonObject fields => fields.Where(field => field.Key != "seconds").SelectMany(field => Leaves(field.Value)),
            JsonArray items => items.SelectMany(Leaves),
            _ => [$"{node?.GetPath()} = {node}"],
        };
        static List<string> Of(MarketResult result) => [.. Leaves(JsonNode.Parse(ResultJson.Write(result)))];
        Assert.Equal(Of(expected).Order(StringComparer.Ordinal), Of(actual).Order(StringComparer.Ordinal));
    }

    [Theory]
    [InlineData("regional-import")]
    [InlineData("regional-export")]
    [InlineData("zonal-local-shortage")]
    [InlineData("zonal-system-shortage")]
    public async Task A_case_from_the_papers_gives_its_expected_result(string name) =>
        ExpectedResult.AssertMatches(name, ResultJson.Write(await PlayAsync(Of(InputFile.Read(ExpectedResult.CasePath(name)).Case))));

    /// <summary>But for make-whole in the owners' own time, which the platform records in the case that it seals.</summary>
    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task The_platform_agrees_with_clear_on_a_random_case(int seed)
    {
        var market = RandomCase.Of(seed);

        var (sealedCase, played) = await PlaySealedAsync(Of(market));

        var recorded = market with { Settlement = sealedCase.Settlement };
        AssertSame(DayAheadSettlement.Settle(recorded, MarketClearing.Clear(market, new() { Gap = 0 })), played);
        Assert.All(market.Resources.Where(unit => recorded.Settlement!.Commitments.ContainsKey(unit.Id)), unit => Assert.True(
            unit.SelfScheduleMw != 0 || unit.InitialMw > 0
            || unit.Commitment is { MustRun: true } or { FixedOnline: not null } or { InitialHours: > 0, MinUpHours: > 0 }));
    }

    [Fact]
    public async Task Any_printable_ids_and_any_period_length_that_a_case_may_have_can_be_traded()
    {
        static Resource Unit(string id, string owner) =>
            new() { Id = id, Bus = "a/b", Coordinator = owner, MaxMw = 100, Energy = [new() { UpToMw = 100, Price = 2_000 }] };
        var market = new MarketCase
        {
            Periods = 3,
            PeriodMinutes = 7.3,
            Buses = ["a/b", "é ü"],
            Branches = [new() { Id = "l/1", From = "a/b", To = "é ü", Reactance = 0.1, LimitMw = Series.Of([5, 50, 500]) }],
            Loads = [new() { Id = "g/1", Bus = "é ü", Coordinator = Accounts.Congestion, Mw = Series.Of([10, 20, 30]) }],
            Resources = [Unit("g/1", "A/B %2F"), Unit("G/1", "a/b %2f"), Unit("standing", "two  words")],
        };

        AssertSame(DayAheadSettlement.Settle(market, MarketClearing.Clear(market, new() { Gap = 0 })), await PlayAsync(Of(market)));
    }

    [Fact]
    public async Task Days_that_go_just_as_forecast_are_each_billed_as_day_ahead_cleared_them()
    {
        var market = InputFile.Read(ExpectedResult.CasePath("regional-import")).Case;
        var rulebook = Rulebooks.Shipped() with { RealTime = new() { PeriodMinutes = 60 }, HourAhead = null, Settlement = new() };
        var oneHour = DayAheadSettlement.Settle(market, MarketClearing.Clear(market, new()));

        var result = await PlayAsync(Scenario.Of(rulebook, market, new DateOnly(2026, 10, 31)), days: 2);

        Assert.Equal(new RunCounts(2, 0, 49), result.Runs);
        Assert.All(oneHour.Statements, own => Assert.Equal(49 * own.Value[Charges.Energy], result.Statements[own.Key][Charges.Energy]));
        Assert.Equal(49 * oneHour.Accounts[Accounts.Congestion], result.Accounts[Accounts.Congestion]);
    }

    /// <summary>
    /// Real time runs hourly here, to save time, and any deviation calls a deviation market. A run that failed its audit would be held, or
    /// would warn of its fallback.
    /// </summary>
    [Theory]
    [InlineData("nodal", 24)]
    [InlineData("new-england", 0)]
    [InlineData("new-york", 24)]
    [InlineData("california-1999", 24)]
    [InlineData("spain", 7 + 24)]
    [InlineData("sweden", 0)]
    [InlineData("england-wales", 0)]
    [InlineData("czech", 0)]
    public async Task A_rulebook_runs_the_same_day_on_a_server_and_in_memory(string id, int hourAhead)
    {
        var shipped = Rulebooks.Shipped(id);
        var example = new ExampleMarket(shipped with
        {
            Intraday = shipped.Intraday is { } intraday ? intraday with { DeviationMarket = new() { ThresholdMw = 0 } } : null,
            RealTime = shipped.RealTime! with { PeriodMinutes = 60, OpenMinutes = 60 },
        });

        var scenario = Scenario.Of(example, Scenario.DefaultDay) with { Solver = new() { Gap = 0.01 } };
        var simulation = new FullDaySimulation(scenario, days: 1, (_, _) => { });

        var result = await PlayAsync(scenario, days: 1);
        var (_, inMemory) = await simulation.PlayAsync(new InMemoryPlatform(simulation.Start), TestContext.Current.CancellationToken);

        Assert.Equal(result.Statements, inMemory.Statements);
        Assert.Equal(result.Accounts, inMemory.Accounts);
        Assert.Equal(result.Runs, inMemory.Runs);
        Assert.All([result, inMemory], played => Assert.Equal(
            shipped.Credit is not null && shipped.Offers.VirtualBids,
            played.Warnings.Contains("A submission of 'border-trading' was refused for want of credit.")));
        Assert.Equal(new RunCounts(1, hourAhead, 24), result.Runs);
        Assert.DoesNotContain(result.Warnings, warning => warning.Contains("fell back", StringComparison.Ordinal));
        Assert.Equal(0, result.Statements.Values.SelectMany(charges => charges.Values).Concat(result.Accounts.Values).Sum());
        Assert.Contains(result.Statements.Values, charges => charges.GetValueOrDefault(Charges.InstructedEnergy) != 0);
        Assert.Equal(shipped.Rights is not null, result.Statements["summit-generation"].GetValueOrDefault(Charges.Right) > 0);
        Assert.Equal(id == "california-1999", result.Statements["coast-electric"].GetValueOrDefault(Charges.EnergyTrade) > 0);

        // The importer sells reserve under each, but Spain's tertiary reserve is paid only for its energy, and New England prices it
        // at $0 beyond the tie on this day, as 0.1.0 does.
        Assert.Equal(id is not ("spain" or "new-england"), result.Statements["border-trading"][Charges.Reserve] > 0);
    }

    private static Scenario Of(MarketCase market) =>
        Scenario.Of(Rulebooks.Shipped() with { Rules = market.Rules, Settlement = new() }, market, Scenario.DefaultDay) with
        {
            Solver = new() { Gap = 0 },
        };

    internal static async Task<MarketResult> PlayAsync(Scenario scenario, int days = 0) => (await PlaySealedAsync(scenario, days)).Result;

    private static async Task<(MarketCase Case, MarketResult Result)> PlaySealedAsync(Scenario scenario, int days = 0)
    {
        ISimulation simulation = days == 0 ? new DayAheadSimulation(scenario) : new FullDaySimulation(scenario, days, (_, _) => { });
        await using var server =
            await SimulationServer.StartAsync(ServerOptions.Temporary(), SimulationClock.Open(null, "", simulation.Start), null);
        return await server.PlayAsync(simulation, TestContext.Current.CancellationToken);
    }
}
