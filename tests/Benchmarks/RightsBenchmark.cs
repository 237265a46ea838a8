using Headroom.Audit;
using Headroom.Clearing;
using Headroom.Formats;
using Headroom.Market;

namespace Headroom.Benchmarks;

/// <summary>
/// A rights auction of 20,000 bids between random buses against every single outage, in processor time. The baseline is its audit, which
/// works out every flow after every outage once.
/// </summary>
internal static class RightsBenchmark
{
    private const int Bids = 20_000;

    private static readonly (string File, double LimitShare)[] Auctions =
    [
        ("scuc/case2868rte-2017-02-01.json.gz", 1),
        ("scuc/case2868rte-2017-02-01.json.gz", 0.1),
        ("pglib-opf/pglib_opf_case2869_pegase.m", 1),
    ];

    public static Task RunAsync(string[] args)
    {
        Console.WriteLine("| Network | Share of limits | Accepted | Full limits | Seconds | Audit seconds | × the audit | Findings |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|--:|--:|");
        foreach (var (file, limitShare) in Auctions)
        {
            var marketCase = InputFile.Read(Path.Combine(Paths.Data, file), new()).Case;
            var secured = marketCase with { Rules = marketCase.Rules with { EveryOutage = true } };
            var auction = RightsCase.On(secured, limitShare) with { Bids = [.. RandomBids([.. marketCase.Buses])] };
            var (result, clearing) = Timed(() => RightsAuction.Clear(auction));
            var (findings, auditing) = Timed(() => RightsAudit.Check(auction, result));
            Console.WriteLine(
                $"| {Path.GetFileName(file)} | {limitShare} | {result.Rights.Values.Count(award => award.Mw > 0):N0} "
                + $"| {result.Limits.Count:N0} | {clearing:0.0} | {auditing:0.0} | {clearing / auditing:0.0} | {findings.Count} |");
        }

        return Task.CompletedTask;
    }

    /// <summary>Of 1 to 300 MW, at −$2 to $10.</summary>
    private static IEnumerable<RightBid> RandomBids(string[] buses)
    {
        var random = new Random(1);
        for (var bid = 0; bid < Bids; bid++)
        {
            var source = random.Next(buses.Length);
            var sink = (source + random.Next(1, buses.Length)) % buses.Length;
            yield return new($"b{bid}", $"c{bid % 50}", buses[source], buses[sink], random.Next(1, 301), random.Next(-200, 1_001) / 100.0);
        }
    }

    private static (T Value, double Seconds) Timed<T>(Func<T> work)
    {
        var before = Environment.CpuUsage.TotalTime;
        var value = work();
        return (value, (Environment.CpuUsage.TotalTime - before).TotalSeconds);
    }
}
