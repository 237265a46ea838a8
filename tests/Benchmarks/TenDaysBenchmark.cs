using System.Diagnostics;
using System.Globalization;
using Headroom.Cli;
using Headroom.Market;
using Headroom.Server;
using Headroom.Simulation;

namespace Headroom.Benchmarks;

/// <summary>Shows that a market's memory and its time per interval do not grow with its history.</summary>
internal static class TenDaysBenchmark
{
    /// <param name="arguments">Minutes in a real-time interval (default: 15), and days (default: 10).</param>
    public static async Task RunAsync(string[] arguments)
    {
        int Argument(int index, int otherwise) =>
            index < arguments.Length ? int.Parse(arguments[index], CultureInfo.InvariantCulture) : otherwise;
        var (minutes, days, nodal) = (Argument(0, 15), Argument(1, 10), Rulebooks.Shipped());
        var realTime = nodal.RealTime! with { PeriodMinutes = minutes, GateMinutes = minutes, OpenMinutes = minutes };
        var example = new ExampleMarket(nodal with { RealTime = realTime });
        var (rulebook, first) = (example.Rulebook, Scenario.DefaultDay);

        Console.WriteLine("| Day | Median ms per interval | × day 1 | Live heap MB | × day 1 | Working set MB |");
        Console.WriteLine("|--:|--:|--:|--:|--:|--:|");
        var (steps, watch, day) = (new List<double>(), new Stopwatch(), 1);
        (double Milliseconds, double Megabytes)? baseline = null;
        void Reach(DateTimeOffset now, double share)
        {
            var span = rulebook.Day(first.AddDays(day - 1));
            if (now > span.Start && (now - span.Start).TotalMinutes % minutes == 0)
            {
                // Whatever else fell between two interval boundaries counts too: bids, telemetry, an hour-ahead run.
                steps.Add(watch.Elapsed.TotalMilliseconds);
                watch.Restart();
            }
            else if (now <= span.Start)
            {
                watch.Restart();
            }

            if (now == span.End)
            {
                var (median, heap) = (steps.Order().ElementAt(steps.Count / 2), GC.GetTotalMemory(forceFullCollection: true) / 1e6);
                baseline ??= (median, heap);
                Console.WriteLine($"| {day++} | {median:0.0} | {median / baseline.Value.Milliseconds:0.00} "
                    + $"| {heap:0.0} | {heap / baseline.Value.Megabytes:0.00} | {Environment.WorkingSet / 1e6:0} |");
                steps.Clear();
                watch.Restart();
            }
        }

        var simulation = new FullDaySimulation(Scenario.Of(example, first), days, Reach);
        await using var server =
            await SimulationServer.StartAsync(ServerOptions.Temporary(), SimulationClock.Open(null, "", simulation.Start), null);
        await server.PlayAsync(simulation, CancellationToken.None);
    }
}
