using System.Collections.Concurrent;
using Headroom.Clearing;
using Headroom.Formats;
using Headroom.Market;
using Headroom.Settlement;

namespace Headroom.Audit.Tests;

internal static class Markets
{
    private static readonly ConcurrentDictionary<(string, SolverKind), Lazy<MarketResult>> Cleared = new();

    public static MarketCase Example(string name) => InputFile.Read(ExpectedResult.CasePath(name)).Case;

    /// <summary>
    /// Clears to proven optimality, and settles. Most properties start from the same cases, so each is cleared only once.
    /// </summary>
    public static MarketResult Clear(MarketCase market, SolverKind solver = SolverKind.Highs)
    {
        MarketResult Settled() =>
            DayAheadSettlement.Settle(market, MarketClearing.Clear(market, new() { Gap = 0, Threads = 1, Solver = solver }));
        var result = Cleared.GetOrAdd((CaseJson.Write(market), solver), _ => new(Settled)).Value;
        Assert.Equal(ClearingStatus.Optimal, result.Status);
        return result;
    }

    public static MarketResult Audited(MarketCase market, SolverKind solver = SolverKind.Highs)
    {
        var result = Clear(market, solver);
        var findings = ResultAudit.CheckSettled(market, result);
        Assert.True(findings.Count == 0, string.Join('\n', findings.Take(5)));
        return result;
    }

    /// <summary>A property that applies to every case.</summary>
    public static bool PassesAudit(MarketCase market, int seed)
    {
        Audited(market);
        return true;
    }

    public static MarketCase With(this MarketCase market, string resource, Func<Resource, Resource> change) =>
        market with { Resources = [.. market.Resources.Select(each => each.Id == resource ? change(each) : each)] };

    /// <summary>From 1 to a count, or those that HEADROOM_SEEDS gives as FIRST-LAST.</summary>
    public static int[] Seeds(int count)
    {
        int[] range = [.. (Environment.GetEnvironmentVariable("HEADROOM_SEEDS") ?? $"1-{count}").Split('-').Select(int.Parse)];
        return [.. Enumerable.Range(range[0], range[^1] - range[0] + 1)];
    }

    /// <summary>
    /// Runs a property on each seed, and names those that fail. HEADROOM_SEEDS, as FIRST-LAST, takes the place of the default.
    /// </summary>
    /// <param name="property">False if it does not apply to the case.</param>
    public static void ForSeeds(int count, Func<MarketCase, int, bool> property) => ForSeeds(count, RandomCase.Of, property);

    /// <inheritdoc cref="ForSeeds(int, Func{MarketCase, int, bool})"/>
    public static void ForSeeds(int count, Func<int, MarketCase> generate, Func<MarketCase, int, bool> property)
    {
        var seeds = Seeds(count);
        var failures = new List<string>();
        var applied = 0;
        foreach (var seed in seeds)
        {
            var market = generate(seed);
            try
            {
                applied += property(market, seed) ? 1 : 0;
            }
            catch (Exception error) when (error is not OperationCanceledException)
            {
                var path = Path.Combine(AppContext.BaseDirectory, $"seed-{seed}.json");
                File.WriteAllText(path, CaseJson.Write(market));
                failures.Add($"{Path.GetFileName(path)}: {error.Message}");
            }
        }

        Assert.True(
            failures.Count == 0, $"{failures.Count} cases in {AppContext.BaseDirectory} fail.\n{string.Join('\n', failures.Take(60))}");
        Assert.True(applied * 4 >= seeds.Length, $"The property applied to only {applied} cases.");
    }
}
