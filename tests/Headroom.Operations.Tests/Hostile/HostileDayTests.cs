using System.Globalization;

namespace Headroom.Operations.Tests;

/// <summary>
/// Participants send anything that the platform accepts, and staff do anything that it allows. <c>HEADROOM_HOSTILE=FIRST,COUNT</c> plays
/// other seeds, of two days each, and <c>FIRST,COUNT,spain</c> only those of them under the rulebooks named. A failure is shrunk to the few
/// moves that cause it, and a run's case is saved in <c>hostile/</c> beside the tests.
/// </summary>
public class HostileDayTests(ITestOutputHelper output)
{
    /// <summary>Shrinking plays the days again many times, so only the first few failures of each promise are shrunk.</summary>
    private const int MostShrunk = 1;

    [Fact]
    public void Every_promise_holds_on_hostile_days()
    {
        var seeds = Environment.GetEnvironmentVariable("HEADROOM_HOSTILE")?.Split(',') is [var first, var count, .. var rulebooks]
            ? Enumerable.Range(int.Parse(first, CultureInfo.InvariantCulture), int.Parse(count, CultureInfo.InvariantCulture))
                .Where(seed => rulebooks is [] || rulebooks.Contains(HostileMarket.RulebookOf(seed)))
            : Enumerable.Range(0, 150).Concat(HostileMarket.SeedsThatFoundFaults.Keys);
        var failed = new List<(int Seed, string Promise)>();
        foreach (var seed in seeds)
        {
            var script = Move.Script(seed, new HostileMarket(seed).Offers.Keys);
            if (Promises.FirstBroken(seed, script) is { } breach)
            {
                failed.Add((seed, breach.Promise));
                var shrinks = failed.Count(one => one.Promise == breach.Promise) <= MostShrunk;
                var small = shrinks ? Promises.FirstBroken(seed, Shrink(script, moves => Breaks(seed, moves, breach.Promise)))! : breach;
                output.WriteLine($"Seed {seed} breaks \"{breach.Promise}\". {(shrinks ? small.Detail : small.Detail.Split('\n')[0])}");
                if (small.Case is { } marketCase)
                {
                    var folder = Directory.CreateDirectory(Path.Join(AppContext.BaseDirectory, "hostile")).FullName;
                    File.WriteAllBytes(Path.Join(folder, $"{seed}.json"), StoredJson.Write(marketCase));
                }
            }
        }

        output.WriteLine(string.Join(", ", Promises.Occasions.Select(occasion => $"{occasion.Value} {occasion.Key}")));
        Assert.Empty(failed);
        string[] exercised =
        [
            "runs that shed load", "instructions ignored", "make-whole twins", "runs of a deviation market",
            "refusals for credit", "shared defaults",
            "regulation not followed", "voltage support lines",
            "offers mitigated", "intervals of added units",
            "rights paid", "months closed",
        ];
        var playedEveryRulebook = seeds.Select(HostileMarket.RulebookOf).Distinct().Count() == Rulebooks.ShippedIds.Count;
        Assert.All(exercised.Where(_ => playedEveryRulebook), what => Assert.True(Promises.Occasions.GetValueOrDefault(what) > 0, what));
    }

    [Fact]
    public void A_failure_shrinks_to_the_moves_that_cause_it()
    {
        var script = Move.Script(1, ["slow"]);

        var shrunk = Shrink(script, moves => moves.Contains(script[1]) && moves.Contains(script[^1]));

        Assert.Equal([script[1], script[^1]], shrunk);
    }

    private static bool Breaks(int seed, List<Move> moves, string promise) => Promises.FirstBroken(seed, moves)?.Promise == promise;

    /// <summary>Drops stretches of the script, ever shorter ones, for as long as what is left still fails.</summary>
    private static List<Move> Shrink(List<Move> script, Func<List<Move>, bool> fails)
    {
        for (var length = Math.Max(1, script.Count / 2); length > 0; length /= 2)
        {
            for (var start = 0; start < script.Count;)
            {
                List<Move> shorter = [.. script[..start], .. script.Skip(start + length)];
                (script, start) = fails(shorter) ? (shorter, start) : (script, start + length);
            }
        }

        return script;
    }
}
