using System.Diagnostics;
using System.Diagnostics.Metrics;
using Microsoft.Extensions.Logging;

namespace Headroom.Grains;

/// <summary>What the grains log, trace and measure. None of it holds an offer.</summary>
internal static partial class Instrumentation
{
    private static readonly Meter Meter = new("Headroom");

    // The default buckets run from 5 to 10,000, for milliseconds.
    private static readonly InstrumentAdvice<double> Seconds =
        new() { HistogramBucketBoundaries = [0.1, 0.5, 1, 2, 5, 15, 60, 120, 300, 1800] };
    private static readonly InstrumentAdvice<double> Gaps = new() { HistogramBucketBoundaries = [1e-6, 1e-4, 0.001, 0.005, 0.01, 0.05] };

    public static ActivitySource Traces { get; } = new("Headroom");

    public static Histogram<double> GateToPublication { get; } =
        Meter.CreateHistogram("headroom.run.gate_to_publication", "s", "From a run's closing to its last award.", null, Seconds);

    public static Histogram<double> SolveTime { get; } =
        Meter.CreateHistogram("headroom.solve.duration", "s", "One clearing.", null, Seconds);

    public static Histogram<double> SolveGap { get; } =
        Meter.CreateHistogram("headroom.solve.gap", null, "The proven relative gap.", null, Gaps);

    public static Counter<long> RunsEnded { get; } =
        Meter.CreateCounter<long>("headroom.runs", "{run}", "Runs settled, held or cancelled.");

    public static Counter<long> Alerts { get; } = Meter.CreateCounter<long>("headroom.alerts", "{alert}", "Alerts raised for staff.");

    public static TagList Tags(string marketId, Run run) => new() { { "market", marketId }, { "timeframe", run.Timeframe.ToString() } };

    [LoggerMessage(LogLevel.Warning, "{Work} failed and will be tried again.")]
    public static partial void WillRetry(this ILogger log, string work, Exception error);

    [LoggerMessage(LogLevel.Error, "Run {Run} of {Market} is {State} without a result. Its report lists the findings.")]
    public static partial void NoResult(this ILogger log, string market, string run, RunState state);

    [LoggerMessage(LogLevel.Warning, "Run {Run} of {Market} fell back: {Fallback}.")]
    public static partial void FellBack(this ILogger log, string market, string run, Fallback fallback);

    [LoggerMessage(LogLevel.Warning, "Staff of {Market} have a new alert, {Kind}: {Id}.")]
    public static partial void Alerted(this ILogger log, string market, string kind, string id);
}
