using Headroom.Market;

namespace Headroom.Clearing.Tests;

/// <summary>A square mesh, large enough that most outages are far from most branches.</summary>
public sealed class ContingencyScreenTests
{
    private const int Side = 12, Buses = Side * Side;

    /// <summary>
    /// Each dispatch meets what the ones before it left in memory. The reference takes each branch out of the grid in turn.
    /// </summary>
    [Fact]
    public void Whatever_it_has_seen_before_the_screen_finds_what_a_power_flow_of_each_outage_does()
    {
        var (market, random) = (Mesh(seed: 1), new Random(1));
        var grid = new Grid(market);
        var flow = new PowerFlow(grid, market.BaseMva);
        var screen = new ContingencyScreen(grid, flow, ContingencyFactors.Of(market, grid, flow), periods: [0], threads: 2);
        var without = Array.ConvertAll(grid.Branches, lost => new Grid(market with { Branches = [.. market.Branches.Except([lost])] }))
            .Select(rest => (rest.Branches, Flow: new PowerFlow(rest, market.BaseMva))).ToArray();
        var overloads = 0;

        foreach (var scale in new[] { 1, 30, 20, 5, 40, 35, 25, 200, 30, 40 })
        {
            double[] injections = [.. Enumerable.Range(0, Buses).Select(_ => scale * (random.NextDouble() - 0.5))];
            injections = Array.ConvertAll(injections, mw => mw - injections.Average());
            var expected = without.SelectMany(rest => rest.Branches.Zip(rest.Flow.Flows(injections)))
                .GroupBy(
                    after => (after.First.Id, Math.Sign(after.Second)),
                    after => Math.Abs(after.Second) - after.First.LimitMw!.Value[0])
                .Where(excess => excess.Max() > 1e-6).ToDictionary(excess => excess.Key, excess => excess.Max());

            var found = screen.Worst([flow.Flows(injections)]).ToDictionary(one => (grid.Branches[one.Branch].Id, one.Sign), one => one.Mw);

            Assert.Equal(expected.Keys.Order(), found.Keys.Order());
            Assert.All(expected, pair => Assert.Equal(pair.Value, found[pair.Key], 1e-8));
            overloads += expected.Count;
        }

        Assert.InRange(overloads, 100, 5 * grid.Branches.Length);
    }

    [Fact]
    public void A_run_after_others_on_its_grid_equals_its_cold_replay_in_every_figure()
    {
        static (double, string) Figures(MarketResult result) => (result.Cost, System.Text.Json.JsonSerializer.Serialize(result.Periods));
        var market = Mesh(seed: 2);
        MarketCase Loaded(double share) => market with { Loads = [.. market.Loads.Select(load => load with { Mw = share * load.Mw[0] })] };
        Audited.Clear(Loaded(0.2));
        Audited.Clear(Loaded(0.9));

        var warm = Audited.Clear(market);
        ScreeningCache.Forget();

        Assert.Contains(warm.Periods[0].ShadowPrices, price => price is { Kind: ConstraintKind.Flow, Detail: not null });
        Assert.Equal(Figures(Audited.Clear(market)), Figures(warm));
    }

    private static MarketCase Mesh(int seed)
    {
        var (random, buses) = (new Random(seed), Enumerable.Range(0, Buses).ToArray());
        var lines = buses.Where(bus => bus % Side > 0).Select(bus => (From: bus - 1, To: bus))
            .Concat(buses.Skip(Side).Select(bus => (From: bus - Side, To: bus)));
        return new MarketCase
        {
            Rules = new() { EveryOutage = true },
            Buses = [.. buses.Select(bus => $"b{bus}")],
            Branches = [.. lines.Select(line => new Branch
            {
                Id = $"{line.From}-{line.To}",
                From = $"b{line.From}",
                To = $"b{line.To}",
                Reactance = 0.05 + (0.1 * random.NextDouble()),
                LimitMw = 15 + (25 * random.NextDouble()),
            })],
            Loads = [.. buses.Select(bus => new Load
            {
                Id = $"d{bus}",
                Bus = $"b{bus}",
                Coordinator = "one",
                Mw = 10 * random.NextDouble(),
            })],
            Resources = [.. buses.Where(bus => bus % 5 == 0).Select(bus => new Resource
            {
                Id = $"g{bus}",
                Bus = $"b{bus}",
                Coordinator = "one",
                MaxMw = 100,
                Energy = [new() { UpToMw = 100, Price = 10 + random.Next(20), EndPrice = 30 + random.Next(20) }],
            })],
        };
    }
}
