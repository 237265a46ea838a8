using Headroom.Clearing;
using Headroom.Formats;

namespace Headroom.Benchmarks;

/// <summary>The AC power flow against reading its file, in processor time, the least of five runs.</summary>
internal static class PowerFlowBenchmark
{
    private const int Runs = 5;

    public static Task RunAsync(string[] args)
    {
        Console.WriteLine("| Network | Buses | Iterations | Seconds | × reading the file |\n|---|---:|---:|---:|---:|");
        foreach (var name in new[] { "case1354_pegase", "case2869_pegase", "case10000_goc" })
        {
            var path = Path.Combine(Paths.Data, "pglib-opf", $"pglib_opf_{name}.m");
            var (marketCase, reading) = Least(() => InputFile.Read(path, new() { Ac = true }).Case);
            var (flow, solving) = Least(() => AcPowerFlow.Solve(marketCase, new() { DistributedSlack = true }));
            var iterations = flow.Converged ? $"{flow.Iterations}" : "no solution";
            Console.WriteLine($"| {name} | {marketCase.Buses.Count:N0} | {iterations} | {solving:0.00} | {solving / reading:0.0} |");
        }

        return Task.CompletedTask;
    }

    private static (T Value, double Seconds) Least<T>(Func<T> work) => Enumerable.Range(0, Runs).Select(_ =>
    {
        var before = Environment.CpuUsage.TotalTime;
        var value = work();
        return (Value: value, Seconds: (Environment.CpuUsage.TotalTime - before).TotalSeconds);
    }).MinBy(run => run.Seconds);
}
