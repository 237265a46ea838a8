using System.Diagnostics;
using System.Globalization;
using Headroom.Admin;
using Headroom.Operations;
using Headroom.Server;

namespace Headroom.Benchmarks;

/// <summary>How long after one of three silos is killed every resource has taken an offer again. It needs PostgreSQL and Azurite.</summary>
internal static class RecoveryBenchmark
{
    private const int Resources = 30, FirstPort = 23_100;

    /// <param name="arguments">Cluster:ProbeSeconds. Default: 2, which is the setting's own.</param>
    public static async Task RunAsync(string[] arguments)
    {
        var probeSeconds = arguments is [var given] ? given : "2";
        Uri[] silos = [.. Enumerable.Range(0, 3).Select(index => new Uri($"http://127.0.0.1:{FirstPort + (2 * index) + 1}"))];
        Console.WriteLine(
            $"| Silo killed | {Resources} offers, undisturbed, s | The same, from the moment of the kill | × undisturbed |");
        Console.WriteLine("|--:|--:|--:|--:|");

        // Orleans decides where the grains are, and a silo may hold none of them. So each is killed, in a cluster of its own.
        for (var victim = 1; victim <= silos.Length; victim++)
        {
            var folder = Directory.CreateTempSubdirectory("headroom-benchmark-").FullName;
            await ClusterAsync("start", folder, probeSeconds);
            try
            {
                using var staff = new AdminClient(new($"http://127.0.0.1:{FirstPort}"), await File.ReadAllTextAsync($"{folder}/admin-key"));
                using var market = await LoadMarket.CreateAsync(staff, silos[0], "west", Resources, new() { OtherAddresses = silos[1..] });
                await SweepAsync(market);
                var undisturbed = await SweepAsync(market);
                var id = int.Parse(await File.ReadAllTextAsync($"{folder}/silo-{victim}.pid"), CultureInfo.InvariantCulture);
                using var silo = Process.GetProcessById(id);
                silo.Kill();
                var recovery = await SweepAsync(market);
                Console.WriteLine($"| {victim} | {undisturbed:0.00} | {recovery:0.0} | {recovery / undisturbed:0} |");
            }
            finally
            {
                await ClusterAsync("stop", folder, probeSeconds);
                Directory.Delete(folder, recursive: true);
            }
        }
    }

    private static async Task<double> SweepAsync(LoadMarket market)
    {
        var clock = Stopwatch.StartNew();
        await Task.WhenAll(Enumerable.Range(0, Resources).Select(resource =>
            market.Clients[LoadMarket.OwnerOf(resource)].Bidding.SubmitOfferAsync(market.Offer(Run.Standing, resource)).ResponseAsync));
        return clock.Elapsed.TotalSeconds;
    }

    private static async Task ClusterAsync(string verb, string folder, string probeSeconds)
    {
        var start =
            new ProcessStartInfo(Path.Combine(Paths.Repository, "deploy/local/cluster"), [verb, folder]) { RedirectStandardOutput = true };
        start.Environment["HEADROOM"] = Paths.Command;
        start.Environment["FIRST_PORT"] = $"{FirstPort}";
        start.Environment["Headroom__Cluster__ProbeSeconds"] = probeSeconds;
        using var script = Process.Start(start)!;
        await script.WaitForExitAsync();
        if (script.ExitCode != 0)
        {
            throw new InvalidOperationException($"The cluster did not {verb}.");
        }
    }
}
