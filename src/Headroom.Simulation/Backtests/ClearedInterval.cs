namespace Headroom.Simulation;

/// <summary>One binding period of a run.</summary>
/// <param name="Period">Counted from 0.</param>
internal sealed record ClearedInterval(Run Run, MarketCase Case, MarketResult RunResult, int Period)
{
    public DateTimeOffset Start => Run.StartOf(Period);

    public double Hours => Run.PeriodMinutes / 60;

    public PeriodResult Result => RunResult.Periods[Period];

    public IEnumerable<Violation> Violations => RunResult.Violations.Where(violation => violation.Period == Period + 1);

    /// <summary>A run that took another's advice has no award for a resource that the other lacked.</summary>
    public IEnumerable<(Resource Resource, Award Award)> Awards => Case.Resources
        .Where(resource => Result.Resources.ContainsKey(resource.Id))
        .Select(resource => (resource, Result.Resources[resource.Id]));

    public double LoadMw => Case.Loads.Sum(load => Math.Max(0, Result.MwOf(load, Period)));

    /// <summary>Weighted by fixed load or, where there is none, the same for each bus.</summary>
    public double MeanPrice => LoadMw is > 0 and var totalMw
        ? Case.Loads.Sum(load => Math.Max(0, Result.MwOf(load, Period)) * Result.PriceAt(load.Bus).Lmp) / totalMw
        : Result.Buses.Values.Average(price => price.Lmp);

    public static IEnumerable<ClearedInterval> Of(SettledRun settled)
    {
        var run = settled.Sealed.Run;
        var result = settled.Result.Advice is null ? settled.Sealed.AsSold(settled.Result.Result) : settled.Result.Result;
        return Enumerable.Range(0, Math.Min(run.BindingPeriods, result.Periods.Count))
            .Select(period => new ClearedInterval(run, settled.Sealed.Case, result, period));
    }
}
