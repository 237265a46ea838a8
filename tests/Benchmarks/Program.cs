using System.Globalization;
using Headroom.Benchmarks;

// Each prints a Markdown table, and is given the arguments after its name.
var benchmarks = new SortedDictionary<string, Func<string[], Task>>
{
    ["backtest"] = BacktestBenchmark.RunAsync,
    ["bill-audit"] = BillAuditBenchmark.RunAsync,
    ["causation"] = CausationBenchmark.RunAsync,
    ["clearing"] = ClearingBenchmark.RunAsync,
    ["deliverability"] = DeliverabilityBenchmark.RunAsync,
    ["market-days"] = MarketDaysBenchmark.RunAsync,
    ["passes"] = PassesBenchmark.RunAsync,
    ["power-flow"] = PowerFlowBenchmark.RunAsync,
    ["rational-buyer"] = RationalBuyerBenchmark.RunAsync,
    ["references"] = ReferenceResults.RunAsync,
    ["rights"] = RightsBenchmark.RunAsync,
    ["rts-year"] = RtsYearBenchmark.RunAsync,
    ["start"] = StartBenchmark.RunAsync,
    ["ten-days"] = TenDaysBenchmark.RunAsync,
    ["gate"] = GateBenchmark.RunAsync,
    ["markets"] = MarketsBenchmark.RunAsync,
    ["offers"] = OffersBenchmark.RunAsync,
    ["recovery"] = RecoveryBenchmark.RunAsync,
};

if (args is ["trial", var trial])
{
    Trial.Perform(trial);
    return 0;
}

if (args is not [var name, .. var rest] || !benchmarks.TryGetValue(name, out var run))
{
    Console.Error.WriteLine($"Name a benchmark: {string.Join(", ", benchmarks.Keys)}.");
    return 2;
}

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
await run(rest);
return 0;
