using System.Globalization;

// Each test here runs several servers, and two at once would only starve each other.
[assembly: Xunit.v3.Parallelization(Mode = Xunit.Sdk.ParallelMode.None)]

namespace Headroom.Resilience.Tests;

/// <summary>
/// Plays a day while something breaks at seeded moments, and holds it to an undisturbed one. HEADROOM_TEST_SEED picks others.
/// </summary>
internal static class Havoc
{
    /// <summary>About as long as a step takes, so that a blow may land anywhere in it.</summary>
    private const int LongestDelayMs = 250;

    /// <summary>One, such as <c>7</c>, or a range, such as <c>1-50</c>.</summary>
    public static IReadOnlyList<int> Seeds { get; } = Range(Environment.GetEnvironmentVariable("HEADROOM_TEST_SEED") ?? "1");

    public static int Seed => Seeds[0];

    /// <param name="blows">How many of the day's steps are disturbed.</param>
    public static async Task AssertDayIsUnchangedAsync(
        Deployment deployment, int blows, Func<DrillMarket, Random, Task> blow, int? seed = null)
    {
        var random = new Random((seed ?? Seed) + TestContext.Current.TestMethod!.MethodName.Length);
        var moments = Enumerable.Range(0, DrillDay.StepCount).OrderBy(_ => random.Next()).Take(blows)
            .ToDictionary(step => step, _ => random.Next(LongestDelayMs));
        using var market = await deployment.NewMarketAsync();
        await using var witness = new Witness(market);

        await new DrillDay(market).PlayAsync(.., async step =>
        {
            if (moments.TryGetValue(step, out var delay))
            {
                await Task.Delay(delay);
                await blow(market, random);
            }

            await deployment.StartAllAsync();
        });

        Assert.Equal(await DrillDay.Undisturbed, await witness.RecordAsync());
        deployment.AssertLogsAreClean();
    }

    private static int[] Range(string text)
    {
        var ends = text.Split('-').Select(end => int.Parse(end, CultureInfo.InvariantCulture)).ToList();
        return [.. Enumerable.Range(ends[0], ends[^1] - ends[0] + 1)];
    }
}
