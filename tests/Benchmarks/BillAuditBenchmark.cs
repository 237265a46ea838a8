using System.Diagnostics;
using Headroom.Audit;
using Headroom.Formats;
using Headroom.Market;
using Headroom.Settlement;
using Headroom.Simulation;

namespace Headroom.Benchmarks;

/// <summary>Auditing a whole day of the example market against billing it, under each rulebook or file named, or else every one.</summary>
internal static class BillAuditBenchmark
{
    private const int Repeats = 3;

    public static async Task RunAsync(string[] args)
    {
        Console.WriteLine("| Rulebook | Runs | Lines | Findings | Seconds | × billing it | Exported MB |\n|---|--:|--:|--:|--:|--:|--:|");
        foreach (var id in args is [] ? Rulebooks.ShippedIds : args)
        {
            var example = new ExampleMarket(RulebookJson.Find(id));
            var scenario = Scenario.Of(example, Scenario.DefaultDay) with { Solver = new() { Gap = 0.01 } };
            var simulation = new FullDaySimulation(scenario, days: 1, (_, _) => { });
            var platform = new InMemoryPlatform(simulation.Start);
            await simulation.PlayAsync(platform, CancellationToken.None);
            var day = platform.Market.ReadDay(Scenario.DefaultDay).ToRecord();
            var lines = Ledger.Standing(platform.Market.ReadBooks(Scenario.DefaultDay).SelectMany(posting => posting.Lines));

            using var file = new MemoryStream();
            DayJson.Write(new ExportedDay { Record = day, Lines = lines }, file);
            file.Position = 0;
            var exported = DayJson.Read(file);
            var findings = BillAudit.Check(exported.Record, exported.Lines);
            var billing = LeastSeconds(() => DailyBill.Lines(day));
            var auditing = LeastSeconds(() => BillAudit.Check(day, lines));
            Console.WriteLine($"| `{id}` | {day.Runs.Count} | {lines.Count:N0} | {findings.Count} | {auditing:0.00} "
                + $"| {auditing / billing:0.0} | {file.Length / 1e6:0} |");
        }
    }

    private static double LeastSeconds(Action work) => Enumerable.Range(0, Repeats).Min(_ =>
    {
        var clock = Stopwatch.StartNew();
        work();
        return clock.Elapsed.TotalSeconds;
    });
}
