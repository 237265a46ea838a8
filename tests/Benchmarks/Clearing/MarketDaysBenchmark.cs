using System.Diagnostics;
using System.Text.Json;
using Headroom.Formats;
using Headroom.Market;

namespace Headroom.Benchmarks;

/// <summary>Clears whole market days on the public grids, and a plain dispatch at two sizes.</summary>
internal static class MarketDaysBenchmark
{
    private static readonly (string Grid, double Gap)[] Grids =
        [("case1354pegase", 0.001), ("case2868rte", 0.001), ("case6468rte", 0.001), ("case13659pegase", 0.01)];

    /// <summary>
    /// Settings: <c>only</c>, part of a row's name; <c>seed</c> (1); <c>window</c>, seconds (1,200); <c>file</c>, a case to clear to
    /// <c>gap</c> in place of these; <c>one-core</c>, 1 to clear each again on one; <c>baseline</c>, another build's executable to run too.
    /// </summary>
    public static async Task RunAsync(string[] arguments)
    {
        var settings = new Settings(arguments);
        var window = settings["window", 1200];
        var only = settings.Text("only") ?? "";
        var scratch = Directory.CreateTempSubdirectory();
        Console.WriteLine("| Day | Seconds | Cost | Gap | MB | On one core, s | Ratio | Baseline, s | Cost | Ratio |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|");
        foreach (var (name, gap, make) in Days(settings).Where(day => day.Name.Contains(only, StringComparison.Ordinal)))
        {
            var path = Path.Combine(scratch.FullName, "day.json");
            await File.WriteAllTextAsync(path, CaseJson.Write(make()));
            var trial = new Trial(Contender.Headroom, path, gap, window, Environment.ProcessorCount);
            var ours = await trial.RunAsync();
            var alone = settings["one-core", 0] > 0 ? await (trial with { Threads = 1 }).RunAsync() : null;
            var theirs = settings.Text("baseline") is { } program ? await ClearWithAsync(program, trial) : null;
            Console.WriteLine($"| {name} | {(ours.Proven ? "" : "limit ")}{ours.Seconds:0.0} | {ours.Cost:N0} | {ours.Gap} | {ours.PeakMb} "
                + $"| {alone?.Seconds:0.0} | {alone?.Seconds / ours.Seconds:0.00×} "
                + $"| {theirs?.Seconds:0.0} | {theirs?.Cost:N0} | {theirs?.Seconds / ours.Seconds:0.0×} |");
        }

        scratch.Delete(recursive: true);
    }

    private static IEnumerable<(string Name, double Gap, Func<MarketCase> Make)> Days(Settings settings)
    {
        if (settings.Text("file") is { } file)
        {
            return [(Path.GetFileName(file), settings["gap", 0.001], () => InputFile.Read(file).Case)];
        }

        MarketCase Day(string grid) =>
            MarketDay.Of(InputFile.Read(Path.Combine(Paths.Data, "scuc", $"{grid}-2017-02-01.json.gz")).Case, (int)settings["seed", 1]);
        return
        [
            .. Grids.Select(each => (each.Grid, each.Gap, (Func<MarketCase>)(() => Day(each.Grid)))),
            ("zones and outages", Grids[0].Gap, () => MarketDay.WithZonesAndOutages(Day(Grids[0].Grid))),
            ("dispatch of 1,000", 0, () => Dispatch(1_000)),
            ("dispatch of 10,000", 0, () => Dispatch(10_000)),
        ];
    }

    /// <summary>A day on one bus with no commitment, in which each resource offers energy and a reserve at its own prices.</summary>
    private static MarketCase Dispatch(int resources)
    {
        var hour = ReserveMarket.Of(seed: 1, resources, zones: 1, products: 1);
        var load = hour.Loads[0];
        return hour with
        {
            Periods = 24,
            Loads = [load with { Mw = Series.From(24, t => load.Mw[0] * (1 - (0.3 * Math.Cos(t * Math.PI / 12)))) }],
        };
    }

    private static async Task<Outcome> ClearWithAsync(string program, Trial trial)
    {
        string[] command = ["clear", trial.Path, "--json", "--gap", $"{trial.Gap}", "--time-limit", $"{trial.LimitSeconds}"];
        using var process = Process.Start(new ProcessStartInfo(program, command) { RedirectStandardOutput = true })!;
        using var result = await JsonDocument.ParseAsync(process.StandardOutput.BaseStream);
        double Figure(string name) => result.RootElement.GetProperty(name).GetDouble();
        var isProven = result.RootElement.GetProperty("status").ValueEquals("optimal");
        return new Outcome(Figure("seconds"), isProven, Figure("cost"), Figure("bound"));
    }
}
