using System.Diagnostics;
using System.Globalization;
using Headroom.Market;
using Headroom.Operations;
using Headroom.Storage;
using Microsoft.Extensions.DependencyInjection;

namespace Headroom.Benchmarks;

/// <summary>Twenty markets that close real time at the same instant, beside one alone, and what that comes to for a hundred.</summary>
internal static class MarketsBenchmark
{
    private const int Intervals = 3;

    /// <param name="arguments">The number of resources in each market. Default: 500.</param>
    public static async Task RunAsync(string[] arguments)
    {
        var resources = arguments is [var count] ? int.Parse(count, CultureInfo.InvariantCulture) : 500;
        await using var server = await LoadServer.StartAsync();
        var database = server.Server.Services.GetRequiredService<Database>();
        await MeasureAsync(server, database, "warm-up", 4, resources);
        var rows = new[]
        {
            await MeasureAsync(server, database, "one", 1, resources),
            await MeasureAsync(server, database, "twenty", 20, resources),
        };

        Console.WriteLine($"| Markets of {resources:N0} resources | Gate to all settled, s | × one market | CPU s a run | "
            + "Solve alone, s | KB archived a run |");
        Console.WriteLine("|--:|--:|--:|--:|--:|--:|");
        foreach (var row in rows)
        {
            Console.WriteLine($"| {row.Markets} | {row.Seconds:0.00} | {row.Seconds / rows[0].Seconds:0.0} | {row.Cpu:0.00} | "
                + $"{(row.Markets == 1 ? $"{row.Solve:0.00}" : "")} | {row.ArchivedBytes / 1e3:0} |");
        }

        var each = rows[^1];
        Console.WriteLine();
        Console.WriteLine("| Scaled to 100 such markets | |");
        Console.WriteLine("|---|--:|");
        Console.WriteLine($"| CPU seconds for one real-time interval | {100 * each.Cpu:N0} |");
        Console.WriteLine($"| Cores to finish it in 10 s | {Math.Ceiling(100 * each.Cpu / 10):N0} |");
        Console.WriteLine($"| Live memory between runs, GB | {100 * each.LiveBytes / 1e9:0.0} |");
        Console.WriteLine($"| Real-time cases, results and events, GB a day | {100 * 288 * each.ArchivedBytes / 1e9:0.0} |");
    }

    private static async Task<Row> MeasureAsync(LoadServer server, Database database, string name, int count, int resources)
    {
        const string Stored = "SELECT (SELECT total(length(content)) FROM documents) + (SELECT total(length(content)) FROM feed_entries)";
        async Task<double> StoredAsync() => (await database.QueryAsync<double>(Stored, null, CancellationToken.None))[0];
        var memory = GC.GetTotalMemory(forceFullCollection: true);
        var markets = await Task.WhenAll(Enumerable.Range(0, count).Select(index => server.AddMarketAsync($"{name}-{index}", resources)));
        var runs = new SortedSet<string>(StringComparer.Ordinal);
        foreach (var market in markets)
        {
            await market.BidAsync(Run.Standing);
            for (var interval = 0; interval < Intervals; interval++)
            {
                runs.Add(await market.OpenAsync(Timeframe.RealTime, interval));
            }
        }

        var (stored, cpu, solving, clock) = (await StoredAsync(), Environment.CpuUsage.TotalTime, server.Solving, Stopwatch.StartNew());
        foreach (var run in runs)
        {
            await Task.WhenAll(markets.Select(async market =>
            {
                await market.Admin.CloseRunAsync(run, "A benchmark");
                await market.SettledAsync(run);
            }));
        }

        var (seconds, used, all) = (clock.Elapsed.TotalSeconds, (Environment.CpuUsage.TotalTime - cpu).TotalSeconds, count * Intervals);
        Array.ForEach(markets, market => market.Dispose());
        return new Row(
            count, seconds / Intervals, used / all, (server.Solving - solving).TotalSeconds / all, (await StoredAsync() - stored) / all,
            (double)(GC.GetTotalMemory(forceFullCollection: true) - memory) / count);
    }

    private sealed record Row(int Markets, double Seconds, double Cpu, double Solve, double ArchivedBytes, double LiveBytes);
}
