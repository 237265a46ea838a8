using System.Text.Json.Nodes;
using Headroom.Formats;
using Headroom.Market;
using Headroom.Operations;
using Headroom.Simulation;

namespace Headroom.Cli.Tests;

public sealed class BacktestTests : IDisposable
{
    private static readonly string TwoTowns = Path.Join(Paths.Examples, "backtests", "two-towns.json");
    private static readonly string Scenarios = Path.Join(Paths.Examples, "backtests", "scenarios.json");

    private readonly DirectoryInfo scratch = Directory.CreateTempSubdirectory("headroom-backtest-");

    private static CancellationToken Stop => TestContext.Current.CancellationToken;

    public void Dispose() => scratch.Delete(recursive: true);

    // In the four half-days the tie carries 50, 40, 50 and 50 MW of the wind's 90, 40, 70 and 110, and gas makes the other 250 MW × 12 h.
    // Doubled, it carries 90, 40, 70 and 100, which leaves gas 140. With a tenth more load gas makes 484 − 190, at $60.
    [Fact]
    public async Task Scenarios_of_a_long_case_come_to_what_they_do_on_paper()
    {
        var output = await HeadroomCommand.RunAsync(
            "backtest", TwoTowns, "--days", "2", "--day-ahead-only", "--scenarios", Scenarios, "--json",
            "--out", scratch.FullName, "--report", Scratch("report.html"));

        var scenarios = JsonNode.Parse(output.Succeeded())!["scenarios"]!.AsArray();
        IEnumerable<double> Figures(Measure measure) => scenarios.Select(one => (double)one!["measures"]![measure.Id]!);
        Assert.Equal([250 * 12 * 40, 140 * 12 * 40, 294 * 12 * 60], Figures(Measure.ProductionCost));
        Assert.Equal(Figures(Measure.ProductionCost), Figures(Measure.DayAheadCost));
        Assert.Equal([120 * 12, 10 * 12, 120 * 12], Figures(Measure.Curtailed));
        Assert.Equal([1200, 672, 1411.2], Figures(Measure.Co2));
        Assert.Equal([150 * 12 * 40, 100 * 12 * 40, 150 * 12 * 60], Figures(Measure.CongestionRent));
        Assert.Equal([40, 40, 60], Figures(Measure.FinalPrice));

        var prices = File.ReadAllLines(Scratch("prices.csv"));
        Assert.Equal(1 + (3 * 48 * 2), prices.Length);
        Assert.Contains("double-tie,2026-07-16,da-20260716T0700Z,dayAhead,2026-07-16T07:00:00Z,60.0,hills,40.0,40.0,0.0,0.0", prices);
        Assert.Contains("base,2026-07-16,gas-co,energy,57600.00", File.ReadAllLines(Scratch("statements.csv")));
        Assert.StartsWith("PAR1", File.ReadAllText(Scratch("prices.parquet")), StringComparison.Ordinal);
        Assert.Contains(
            "tie</th><td>36.0</td><td>1,440.00</td>", File.ReadAllText(Scratch("report.html")), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_backtest_that_was_cut_short_goes_on_to_the_statements_of_a_simulation_on_a_server()
    {
        var scenario = WithMemory();
        var served = await SimulationTests.PlayAsync(scenario, days: 2);
        using var cut = new CancellationTokenSource();
        var afterFirstBill = scenario.Rulebook.Day(scenario.FirstDay).End.AddHours(5);
        var moments = new List<DateTimeOffset>();
        void CutShort(DateTimeOffset now)
        {
            if (now >= afterFirstBill)
            {
                cut.Cancel();
            }
        }

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => PlayAsync(scenario, 2, CutShort, cut.Token));
        var resumed = await PlayAsync(scenario, 2, moments.Add, Stop);

        Assert.Equal(afterFirstBill.AddHours(-3), moments[0]);
        Assert.Equal(served.Statements, resumed.Result.Statements);
        Assert.Equal(served.Accounts, resumed.Result.Accounts);
        Assert.Equal(new RunCounts(2, 0, 48), resumed.Result.Runs);

        // All that is left of the two days is their totals.
        var kept = InMemoryMarket.Restore(File.ReadAllBytes(Scratch("scenario-0/checkpoint.json")));
        Assert.Empty(kept.Reports);
        Assert.Equal([false], kept.Feed("gas-co").Select(message => message.Awards is not null).Distinct());
    }

    [Fact]
    public async Task A_stored_day_is_replayed_under_its_own_rules_and_under_others()
    {
        var market = InputFile.Read(ExpectedResult.CasePath("auctions/price-reversal")).Case;
        var rulebook = Hourly() with { Rules = market.Rules.Under(AuctionDesign.Sequential), Settlement = new() };
        var forecast = Scenario.Of(rulebook, market, Scenario.DefaultDay);
        var simulation = new FullDaySimulation(forecast with { Actual = _ => WithMoreLoad(market) }, days: 1, (_, _) => { });
        var platform = new InMemoryPlatform(simulation.Start);
        var (_, stored) = await simulation.PlayAsync(platform, Stop);
        using (var file = File.Create(Scratch("day.json")))
        {
            DayJson.Write(new() { Record = platform.Market.ReadDay(Scenario.DefaultDay).ToRecord(), Lines = [] }, file);
        }

        var replay = new Replay(Scratch("day.json"), Hourly()).From(Scenario.DefaultDay);
        var changes = new ScenarioFile { Scenarios = [new() { Id = "together", Design = AuctionDesign.CoOptimised }] };
        using var folder = BacktestFolder.Open(null, "");
        var outcomes = await new Backtest(changes.Apply(replay, _ => replay), 1, folder, withTables: false).PlayAsync(Stop);

        Assert.Equal(stored.Statements, outcomes[0].Result.Statements);
        Assert.Contains(stored.Statements.Values, charges => charges.GetValueOrDefault(Charges.InstructedEnergy) != 0);
        var together = Clearing.MarketClearing.Clear(market with { Rules = market.Rules.Under(AuctionDesign.CoOptimised) }, new(), Stop);
        Assert.Equal(24 * together.Cost, outcomes[1].Figure(Measure.DayAheadCost)!.Value, 0.01);
    }

    [Theory]
    [InlineData(99, true)]
    [InlineData(101, false)]
    public void A_difference_within_the_gap_is_said_to_be_and_ids_stay_text(double saving, bool isWithin)
    {
        static ScenarioOutcome Outcome(string id, double cost, double gap)
        {
            var sums = Measure.All.ToDictionary(measure => measure.Id, _ => 0.0);
            sums[Measure.DayAheadCost.Id] = cost;
            sums[Measure.DayAheadGap.Id] = gap;
            var day = new DaySummary(
                Scenario.DefaultDay, sums, new Dictionary<string, double> { [id] = 1 }, [new(id, 1, 1)], [new(1, 1, 1)], []);
            var result = new MarketResult { Status = ClearingStatus.Optimal, Cost = cost, Bound = cost - gap, Periods = [] };
            return new(id, new() { Buses = [] }, result, [day with { FinalPrices = day.DayAheadPrices }]);
        }

        var comparison = new Comparison([Outcome("base", 1000, gap: 100), Outcome("<script>", 1000 - saving, gap: 5)]);

        var page = BacktestReport.Write(comparison);
        Assert.Equal(isWithin, page.Contains("gap of $100.00", StringComparison.Ordinal));
        Assert.Equal(isWithin ? ["dayAheadCost"] : [], comparison.Figures[1].WithinGap);
        Assert.DoesNotContain("<script>", page, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("""{"id": "a", "lines": {"tye": {"out": true}}}""", "unknown line 'tye'")]
    [InlineData("""{"id": "a", "fuels": {"coal": {"out": true}}}""", "unknown fuel 'coal'")]
    [InlineData("""{"id": "a", "loadFactor": 110}""", "scenario 'a': loadFactor")]
    [InlineData("""{"id": "a", "loadFacter": 1.1}""", "unknown field 'loadFacter'")]
    [InlineData("""{"id": "base"}""", "'base' is taken")]
    public void A_scenario_that_would_not_do_what_it_says_is_refused(string change, string words)
    {
        File.WriteAllText(Scratch("file.json"), $$"""{"scenarios": [{{change}}]}""");
        var scenario = Scenario.Of(Hourly(), InputFile.Read(TwoTowns).Case, Scenario.DefaultDay);

        var error = Assert.Throws<InputException>(() => ScenarioFile.Read(Scratch("file.json")).Apply(scenario, _ => scenario));

        Assert.Contains(words, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Every_shipped_rulebook_can_do_without_its_later_markets() => Assert.All(Rulebooks.ShippedIds, id =>
    {
        var rulebook = Scenario.Of(Rulebooks.Shipped(id), InputFile.Read(TwoTowns).Case, Scenario.DefaultDay).DayAheadOnly().Rulebook;

        RulebookValidation.Check(rulebook);
        Assert.Equal(Timeframe.DayAhead, Assert.Single(rulebook.Runs(Scenario.DefaultDay)).Timeframe);
    });

    [Fact]
    public void A_folder_serves_one_backtest_only()
    {
        using (BacktestFolder.Open(Scratch("kept"), "one"))
        {
            Assert.Throws<InputException>(() => BacktestFolder.Open(Scratch("kept"), "one"));
        }

        Assert.Contains("other input", Refusal(Scratch("kept")), StringComparison.Ordinal);
        Assert.Contains("no backtest made", Refusal(scratch.FullName), StringComparison.Ordinal);
        static string Refusal(string path) => Assert.Throws<InputException>(() => BacktestFolder.Open(path, "another")).Message;
    }

    // By hand from gen.csv: 101_STEAM_3 burns 30 × 13.27 MMBtu an hour at its minimum, and 6.713 for each of the next 15 MW, at 210 lb.
    [Fact]
    public void Emissions_follow_the_heat_curve()
    {
        var market = InputFile.Read(PublicData.Require("rts-gmlc"), new() { Day = new(2020, 7, 15) }).Case;

        var coal = Scenario.Of(Hourly(), market, new(2020, 7, 15)).FromRtsGmlc(PublicData.Require("rts-gmlc")).Fuels["101_STEAM_3"];

        Assert.Equal("Coal", coal.Name);
        Assert.Equal(((30 * 13.27) + (10 * 6.713)) * 210 / 2204.6226, coal.Co2TonnesPerHour!(40), 0.001);
    }

    private static Rulebook Hourly() =>
        Rulebooks.Shipped() with { HourAhead = null, RealTime = new() { PeriodMinutes = 60, OpenMinutes = 60 } };

    /// <summary>The two towns with a battery and a slow unit, whose state carries over midnight, and more load than forecast.</summary>
    private static Scenario WithMemory()
    {
        var towns = InputFile.Read(TwoTowns).Case;
        var (wind, gas) = (towns.Resources[0], towns.Resources[1]);
        var steam = gas with
        {
            Id = "steam",
            MinMw = 40,
            RampMwPerMinute = 0.5,
            Energy = [new() { UpToMw = 200, Price = 25 }],
            Commitment = new() { InitialHours = -2, MinDownHours = 5, MinUpHours = 30, StartupCost = 900, NoLoadCost = 100 },
        };
        var battery = wind with
        {
            Id = "battery",
            Kind = ResourceKind.Storage,
            MaxMw = 10,
            Storage = new() { MaxMwh = 90, MaxChargeMw = 10, ChargeEfficiency = 0.9 },
        };
        var market = towns with { Resources = [wind, gas, steam, battery] };
        var scenario = Scenario.Of(Hourly(), market, Scenario.DefaultDay).Through(market);
        return scenario with { Actual = day => WithMoreLoad(scenario.Actual(day)) };
    }

    private static MarketCase WithMoreLoad(MarketCase market) =>
        market with { Loads = [.. market.Loads.Select(load => load with { Mw = Series.From(market.Periods, t => load.Mw[t] + 1) })] };

    private async Task<ScenarioOutcome> PlayAsync(Scenario scenario, int days, Action<DateTimeOffset> reached, CancellationToken stop)
    {
        using var folder = BacktestFolder.Open(scratch.FullName, "the same");
        var backtest = new Backtest([new("base", scenario)], days, folder, withTables: false) { Progress = (now, _) => reached(now) };
        return Assert.Single(await backtest.PlayAsync(stop));
    }

    private string Scratch(string name) => Path.Join(scratch.FullName, name);
}
