using Headroom.Clearing;
using Headroom.Formats;

namespace Headroom.Benchmarks;

/// <summary>Clears days of RTS-GMLC in one process, beside Headroom's own tight model handed to HiGHS whole.</summary>
internal static class RtsYearBenchmark
{
    private const int DaysInYear = 366;

    /// <summary>
    /// Settings: <c>gap</c> (0.005); <c>days</c>, how many, spread evenly over 2020 (366); <c>whole</c>, how many of those the baseline
    /// solves (30); <c>cap</c>, its seconds (45); <c>window</c>, Headroom's (300).
    /// </summary>
    public static async Task RunAsync(string[] arguments)
    {
        var settings = new Settings(arguments);
        var folder = Path.Combine(Paths.Data, "rts-gmlc");
        var options = new ClearingOptions { Gap = settings["gap", 0.005], TimeLimit = TimeSpan.FromSeconds(settings["window", 300]) };
        var cap = settings["cap", 45];
        DateOnly[] days =
            Spread([.. Enumerable.Range(0, DaysInYear).Select(new DateOnly(2020, 1, 1).AddDays)], settings["days", DaysInYear]);
        Outcome Clear(DateOnly day, ClearingOptions how, string by)
        {
            var market = RtsGmlc.DayAhead(folder, day).Case;
            var outcome = Trial.Audited(market, MarketClearing.Clear(market, how));
            Console.Error.WriteLine($"{day:O} {by}: {outcome}");
            return outcome;
        }

        Clear(days[0], options with { Gap = 0.05 }, "to compile");
        var ours = days.ToDictionary(day => day, day => Clear(day, options, "Headroom"));
        double[] seconds = [.. ours.Values.Select(outcome => outcome.Seconds).Order()];
        Console.WriteLine("| Days | Proven | Geometric mean, s | 95% within, s | Worst, s | Worst day |\n|--:|--:|--:|--:|--:|---|");
        Console.WriteLine($"| {days.Length} | {ours.Values.Count(outcome => outcome.Proven)} | {GeometricMean(seconds):0.00} "
            + $"| {seconds[(int)Math.Ceiling(0.95 * seconds.Length) - 1]:0.0} | {seconds[^1]:0.0} "
            + $"| {ours.MaxBy(day => day.Value.Seconds).Key:O} |");

        // HiGHS searches on one thread, so each core takes a day.
        var whole = options with { FewChoices = int.MaxValue, Threads = 1, TimeLimit = TimeSpan.FromSeconds(cap) };
        var ratios = new List<(DateOnly Day, double Ratio, bool IsCapped)>();
        await Parallel.ForEachAsync(Spread(days, settings["whole", 30]), (day, _) =>
        {
            var theirs = Clear(day, whole, "whole");
            lock (ratios)
            {
                ratios.Add((day, Math.Min(cap, theirs.Seconds) / ours[day].Seconds, !theirs.Proven));
            }

            return ValueTask.CompletedTask;
        });
        if (ratios.Count > 0)
        {
            var least = ratios.MinBy(day => day.Ratio);
            Console.WriteLine("\n| Days beside whole | At its cap | Geometric mean | Least | On |\n|--:|--:|--:|--:|---|");
            Console.WriteLine($"| {ratios.Count} | {ratios.Count(day => day.IsCapped)} "
                + $"| {GeometricMean(ratios.Select(day => day.Ratio)):0.0}× | {least.Ratio:0.0}× | {least.Day:O} |");
        }
    }

    private static DateOnly[] Spread(DateOnly[] days, double count) =>
        [.. Enumerable.Range(0, (int)count).Select(index => days[(int)((index + 0.5) * days.Length / count)]).Distinct()];

    private static double GeometricMean(IEnumerable<double> values) => Math.Exp(values.Average(Math.Log));
}
