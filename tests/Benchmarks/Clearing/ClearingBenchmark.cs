using System.Globalization;

namespace Headroom.Benchmarks;

/// <summary>Clears the public instances beside a baseline that hands the whole model to the same HiGHS.</summary>
internal static class ClearingBenchmark
{
    private const double Window = 20 * 60;

    /// <summary>
    /// Arguments, each NAME=VALUE: <c>cap</c>, the baseline's seconds (120), or 0 for none; <c>window</c>, Headroom's (1,200);
    /// <c>only</c>, part of a file's name; <c>jobs</c>, how many solves run at once, sharing the cores (1).
    /// </summary>
    public static async Task RunAsync(string[] arguments)
    {
        var settings = new Settings(arguments);
        var cap = settings["cap", 120];
        var window = settings["window", Window];
        var jobs = (int)settings["jobs", 1];
        using var slots = new SemaphoreSlim(jobs);
        async Task<Outcome> Run(Contender contender, string file, double gap, double limit)
        {
            await slots.WaitAsync();
            try
            {
                var cores = Math.Max(1, Environment.ProcessorCount / jobs);
                var outcome = await new Trial(contender, Path.Combine(Paths.Data, file), gap, limit, cores).RunAsync();
                Console.Error.WriteLine($"{file} {contender} {gap}: {outcome}");
                return outcome;
            }
            finally
            {
                slots.Release();
            }
        }

        bool Wanted(string file) => file.Contains(settings.Text("only") ?? "", StringComparison.Ordinal);
        var instances = Published("pglib-uc").Concat(Published("scuc")).Where(instance => Wanted(instance.File)).ToArray();
        var longer = Published("long-horizon").Where(instance => Wanted(instance.File));
        var tight = instances.Concat(longer)
            .Select(instance => Run(Contender.Headroom, instance.File, instance.Largest ? 0.01 : 0.001, window)).ToArray();
        var loose = instances.Where(instance => cap > 0 && !instance.Largest).Select(instance => (
            instance,
            Run(Contender.Headroom, instance.File, 0.005, window),
            Run(Contender.ReferenceCommitment, instance.File, 0.005, cap))).ToArray();
        await PrintBesideBaselineAsync(loose, cap);
        PrintBesidePublished(instances.Concat(longer).Zip(await Task.WhenAll(tight)));

        Console.WriteLine("\n| Dispatch | Seconds | Cost | MB | Baseline seconds | Cost | MB | Ratio |\n|---|--:|--:|--:|--:|--:|--:|--:|");
        if ("pglib-opf/pglib_opf_case9241_pegase__api.m" is var pegase && Wanted(pegase))
        {
            var (ours, theirs) = (await Run(Contender.Headroom, pegase, 0, window), await Run(Contender.BusAngles, pegase, 0, cap));
            Console.WriteLine($"| 9,241 buses | {ours.Seconds:0.00} | {ours.Cost:N0} | {ours.PeakMb} "
                + $"| {theirs.Seconds:0.00} | {theirs.Cost:N0} | {theirs.PeakMb} | {theirs.Seconds / ours.Seconds:0.0}× |");
        }

        Console.WriteLine("\n| Real time | Seconds | MB | Next interval, seconds | Ratio |\n|---|--:|--:|--:|--:|");
        if ("pglib-opf/pglib_opf_case10000_goc.m" is var goc && Wanted(goc))
        {
            var ours = await Run(Contender.RealTime, goc, 0, window);
            Console.WriteLine($"| 10,000 buses | {ours.Seconds:0.00} | {ours.PeakMb} | {ours.NextSeconds:0.00} "
                + $"| {ours.Seconds / ours.NextSeconds:0.0}× |");
        }
    }

    private static async Task PrintBesideBaselineAsync((Instance Instance, Task<Outcome> Ours, Task<Outcome> Theirs)[] rows, double cap)
    {
        Console.WriteLine("| To 0.5% | Seconds | Cost | Gap | MB | Baseline seconds | Cost | Gap | MB | Ratio |\n"
            + "|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|");
        var logs = new List<double>();
        foreach (var row in rows)
        {
            var (ours, theirs) = (await row.Ours, await row.Theirs);
            var seconds = theirs.Proven ? theirs.Seconds : cap;
            logs.Add(Math.Log(seconds / ours.Seconds));
            Console.WriteLine($"| {row.Instance.Name} | {ours.Seconds:0.0} | {ours.Cost:N0} | {ours.Gap} | {ours.PeakMb} "
                + $"| {(theirs.Proven ? "" : "cap ")}{seconds:0.0} | {theirs.Cost:N0} | {theirs.Gap} | {theirs.PeakMb} "
                + $"| {seconds / ours.Seconds:0.0}× |");
        }

        Console.WriteLine($"| Geometric mean | | | | | | | | | {Math.Exp(logs.DefaultIfEmpty().Average()):0.0}× |");
    }

    private static void PrintBesidePublished(IEnumerable<(Instance Instance, Outcome Ours)> rows)
    {
        Console.WriteLine("\n| To 0.1% (6,468 buses: 1%) | Seconds | Cost | Gap | MB | Gurobi seconds | Cost | Bound |\n"
            + "|---|--:|--:|--:|--:|--:|--:|--:|");
        foreach (var (instance, ours) in rows)
        {
            Console.WriteLine($"| {instance.Name} | {(ours.Proven ? "" : "limit ")}{ours.Seconds:0.0} | {ours.Cost:N0} | {ours.Gap} "
                + $"| {ours.PeakMb} | {instance.Seconds:0.0} | {instance.Cost:N0} | {instance.Bound:N0} |");
        }
    }

    private static IEnumerable<Instance> Published(string library) =>
        File.ReadLines(Path.Combine(Paths.Data, library, "published.csv")).Skip(1)
        .Select(line => line.Split(','))
        .Select(cells => new Instance($"{library}/{cells[0]}", Number(cells[1]), Number(cells[2]), Number(cells[3])));

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private sealed record Instance(string File, double Cost, double Bound, double Seconds)
    {
        public string Name => File[(File.IndexOf('/', StringComparison.Ordinal) + 1)..].Split('.')[0];

        /// <summary>Its target is 1%, and it has no baseline.</summary>
        public bool Largest => File.Contains("6468", StringComparison.Ordinal);
    }
}
