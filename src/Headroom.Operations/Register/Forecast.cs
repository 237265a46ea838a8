namespace Headroom.Operations;

/// <summary>The load that the operator expects. Real time is cleared against it, and requirement formulas read it.</summary>
public sealed record Forecast : StaffOrder
{
    public double PeriodMinutes { get; init; } = 60;

    /// <summary>Region → its total, net, which is spread over its loads by their shares.</summary>
    public IReadOnlyDictionary<string, Series> RegionsMw { get; init; } = new Dictionary<string, Series>();

    /// <summary>
    /// The system's total is measured at the generators, and so includes losses. Real time scales the loads that share it to leave them
    /// out.
    /// </summary>
    public bool? IncludesLosses { get; init; }

    /// <summary>Load → its own forecast, which outranks its region's.</summary>
    public IReadOnlyDictionary<string, Series> LoadsMw { get; init; } = new Dictionary<string, Series>();

    /// <summary>Load → its weight in its region's total. With any, a load that is not listed has none.</summary>
    public IReadOnlyDictionary<string, Series>? Shares { get; init; }

    /// <summary>Wind or sun → the most that it will be able to give, to which real time holds it.</summary>
    public IReadOnlyDictionary<string, Series>? ResourcesMw { get; init; }

    /// <summary>A figure of the latest forecast that has it at a period's start, averaged over the period.</summary>
    /// <param name="forecasts">Latest first.</param>
    internal static double? Mean(
        IReadOnlyList<Forecast> forecasts, Run run, int period, Func<Forecast, IReadOnlyDictionary<string, Series>?> part, string id)
    {
        var start = run.StartOf(period);
        if (forecasts.FirstOrDefault(one => one.Covers(start) && part(one)?.ContainsKey(id) == true) is not { } forecast)
        {
            return null;
        }

        var timed = new Timed<Series>(part(forecast)![id], forecast.Start, forecast.End, forecast.PeriodMinutes);
        var first = timed.PeriodAt(start);
        var last = Math.Min(timed.PeriodAt(run.StartOf(period + 1).AddTicks(-1)), (timed.Value.Length ?? 0) - 1);
        return Enumerable.Range(first, Math.Max(1, last - first + 1)).Average(t => timed.Value[t]);
    }

    private protected override void Check(FieldChecks check, MarketRegister register)
    {
        TimeChecks.Periods(Start, 1, PeriodMinutes);
        var lists = check with { Periods = (int)Math.Min(int.MaxValue, Math.Ceiling((End - Start).TotalMinutes / PeriodMinutes)) };
        var loads = register.Coordinators.SelectMany(coordinator => coordinator.Loads).Select(load => load.Id).ToHashSet();
        var regions = register.RegionIds().ToHashSet();
        check.Require(IncludesLosses != true || RegionsMw.ContainsKey(Region.System), "includesLosses", "needs a total for 'system'.");
        check.Require(
            IncludesLosses != true || register.Rulebooks[^1].RealTime?.Dispatch != RealTimeDispatch.MeritOrder,
            "includesLosses",
            "cannot be honoured by this market's merit order.");
        foreach (var (region, mw) in RegionsMw)
        {
            check.Known("regionsMw", region, regions, "region");
            lists.Mw($"regionsMw.{region}", mw);
        }

        foreach (var (load, mw) in LoadsMw)
        {
            check.Known("loadsMw", load, loads, "load");
            lists.SignedMw($"loadsMw.{load}", mw);
        }

        foreach (var (load, share) in Shares ?? new Dictionary<string, Series>())
        {
            check.Known("shares", load, loads, "load");
            lists.Mw($"shares.{load}", share);
        }

        var generators = register.Resources.Where(one => one.Kind == ResourceKind.Generator).Select(one => one.Id).ToHashSet();
        foreach (var (resource, mw) in ResourcesMw ?? new Dictionary<string, Series>())
        {
            check.Known("resourcesMw", resource, generators, "generator");
            lists.Mw($"resourcesMw.{resource}", mw);
        }
    }
}
