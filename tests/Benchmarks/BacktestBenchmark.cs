using System.Globalization;
using Headroom.Cli;
using Headroom.Market;
using Headroom.Server;
using Headroom.Simulation;

namespace Headroom.Benchmarks;

/// <summary>Sets a backtest's processor time beside that of a simulation on a server, and shows its memory from day to day.</summary>
internal static class BacktestBenchmark
{
    private const int ComparedDays = 2;

    /// <param name="arguments">Minutes in a real-time interval (default: 60), and days for the memory (default: 12).</param>
    public static async Task RunAsync(string[] arguments)
    {
        int Argument(int index, int otherwise) =>
            index < arguments.Length ? int.Parse(arguments[index], CultureInfo.InvariantCulture) : otherwise;
        var minutes = Argument(0, 60);
        var nodal = Rulebooks.Shipped();
        var realTime = nodal.RealTime! with { PeriodMinutes = minutes, GateMinutes = minutes, OpenMinutes = minutes };
        var example = new ExampleMarket(nodal with { RealTime = realTime });
        var scenario = Scenario.Of(example, Scenario.DefaultDay) with { Solver = new() { Gap = 0.01 } };

        // This comes first, so that both of the timed runs find the market's code compiled.
        await ShowMemoryAsync(scenario, days: Argument(1, 12));
        var (backtestSeconds, inMemory) = await TimedAsync(() => BacktestAsync(scenario, ComparedDays, _ => { }));
        var (serverSeconds, served) = await TimedAsync(() => SimulateAsync(scenario));
        var sameBills = served.Statements.All(own => own.Value.All(charge => inMemory.Statements[own.Key][charge.Key] == charge.Value));
        Console.WriteLine();
        Console.WriteLine("| Days | `simulate`, CPU s | `backtest`, CPU s | × faster | Statements |");
        Console.WriteLine("|--:|--:|--:|--:|---|");
        Console.WriteLine($"| {ComparedDays} | {serverSeconds:0.0} | {backtestSeconds:0.0} | {serverSeconds / backtestSeconds:0.0} "
            + $"| {(sameBills ? "equal" : "DIFFERENT")} |");
    }

    private static async Task ShowMemoryAsync(Scenario scenario, int days)
    {
        Console.WriteLine("| Day | Live heap MB | × day 2 |");
        Console.WriteLine("|--:|--:|--:|");
        var day = 2;
        var baseline = default(double?);
        await BacktestAsync(scenario, days, now =>
        {
            if (now == scenario.Rulebook.Day(scenario.FirstDay.AddDays(day - 1)).End)
            {
                var heap = GC.GetTotalMemory(forceFullCollection: true) / 1e6;
                baseline ??= heap;
                Console.WriteLine($"| {day++} | {heap:0.0} | {heap / baseline:0.00} |");
            }
        });
    }

    private static async Task<(double CpuSeconds, MarketResult Result)> TimedAsync(Func<Task<MarketResult>> play)
    {
        var before = Environment.CpuUsage.TotalTime;
        var result = await play();
        return ((Environment.CpuUsage.TotalTime - before).TotalSeconds, result);
    }

    private static async Task<MarketResult> BacktestAsync(Scenario scenario, int days, Action<DateTimeOffset> reached)
    {
        using var folder = BacktestFolder.Open(null, "");
        var backtest = new Backtest([new("base", scenario)], days, folder, withTables: false) { Progress = (now, _) => reached(now) };
        return (await backtest.PlayAsync(CancellationToken.None))[0].Result;
    }

    private static async Task<MarketResult> SimulateAsync(Scenario scenario)
    {
        var simulation = new FullDaySimulation(scenario, ComparedDays, (_, _) => { });
        await using var server =
            await SimulationServer.StartAsync(ServerOptions.Temporary(), SimulationClock.Open(null, "", simulation.Start), null);
        return (await server.PlayAsync(simulation, CancellationToken.None)).Result;
    }
}
