using Headroom.Audit;
using Headroom.Clearing;
using Headroom.Formats;
using Headroom.Market;

namespace Headroom.Benchmarks;

/// <summary>
/// What mitigation and the reliability pass add to the CPU time of a day. Every unit's offer is its reference, the largest tenth by size
/// ask four times as much in the six dearest hours, and load schedules 95% of the forecast. Arguments: the gap, and input files.
/// </summary>
internal static class PassesBenchmark
{
    private const double Markup = 4, ScheduledShare = 0.95;
    private const int DearPeriods = 6, OneUnitIn = 10;

    public static Task RunAsync(string[] args)
    {
        var options = new ClearingOptions { Gap = double.Parse(args[0]), Threads = 1 };
        Console.WriteLine("| Day | Plain, CPU s | Both, honest offers | Both, marked-up offers | Mitigated | Added | Findings |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|--:|");
        foreach (var (index, path) in args[1..].Index())
        {
            var honest = WithForecast(InputFile.Read(path).Case);
            var markedUp = MarkedUp(honest);

            // The first clearing of a process pays for compiling the engine.
            _ = index == 0 ? Timed(WithBoth(markedUp), options with { Gap = 0.05 }) : default;
            var plain = Timed(markedUp, options).Seconds;
            var honestRatio = Timed(WithBoth(honest), options).Seconds / Timed(honest, options).Seconds;
            var (seconds, result) = Timed(WithBoth(markedUp), options);
            var added = result.Periods.Sum(period => period.Resources.Values.Count(award => award.ReliabilityCommitted == true));
            Console.WriteLine($"| {Path.GetFileName(path)} | {plain:N1} | {honestRatio:N2}× | {seconds / plain:N2}× "
                + $"| {result.Mitigated!.Count} | {added} | {ResultAudit.Check(WithBoth(markedUp), result).Count} |");
        }

        return Task.CompletedTask;
    }

    private static (double Seconds, MarketResult Result) Timed(MarketCase market, ClearingOptions options)
    {
        var before = Environment.CpuUsage.TotalTime;
        var result = MarketClearing.Clear(market, options);
        return ((Environment.CpuUsage.TotalTime - before).TotalSeconds, result);
    }

    private static MarketCase WithBoth(MarketCase market) =>
        market with { Rules = market.Rules with { Mitigation = new(), ReliabilityCommitment = true } };

    private static MarketCase WithForecast(MarketCase market) => market with
    {
        Loads = [.. market.Loads.Select(load =>
            load with { ForecastMw = load.Mw, Mw = Series.From(market.Periods, t => ScheduledShare * load.Mw[t]) })],
        Resources = [.. market.Resources.Select(unit => unit with { Reference = new() { Energy = unit.Energy } })],
    };

    private static MarketCase MarkedUp(MarketCase market)
    {
        var dear = Enumerable.Range(0, market.Periods).OrderByDescending(t => market.Loads.Sum(load => load.Mw[t]))
            .Take(DearPeriods).ToList();
        var units = market.Resources.Where(unit => unit is { Kind: ResourceKind.Generator, Commitment: not null }).ToList();
        var largest = units.OrderByDescending(unit => unit.MaxMw[0]).Take(units.Count / OneUnitIn).Select(unit => unit.Id).ToHashSet();
        Series Asked(Series price) => Series.From(market.Periods, t => dear.Contains(t) && price[t] > 0 ? Markup * price[t] : price[t]);
        EnergyStep Step(EnergyStep step) =>
            step with { Price = Asked(step.Price), EndPrice = step.EndPrice is { } end ? Asked(end) : default(Series?) };
        return market with
        {
            Resources = [.. market.Resources.Select(unit =>
                largest.Contains(unit.Id) ? unit with { Energy = [.. unit.Energy.Select(Step)] } : unit)],
        };
    }
}
