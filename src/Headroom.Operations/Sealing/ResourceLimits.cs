namespace Headroom.Operations;

internal static class ResourceLimits
{
    /// <summary>MW a minute, where no limit is as large as any figure can be.</summary>
    public static double RampUp(this Resource resource, int period) => resource.RampMwPerMinute?[period] ?? CaseLimits.Mw;

    public static double RampDown(this Resource resource, int period) => resource.RampDownMwPerMinute?[period] ?? resource.RampUp(period);

    /// <summary>The least MW that it has while online: its minimum, or its self-schedule.</summary>
    public static double Least(this Resource resource, int period) =>
        resource.SelfScheduleMw[period] > 0 ? Math.Max(resource.MinMw[period], resource.SelfScheduleMw[period]) : resource.MinMw[period];

    /// <summary>Holds every figure that would exceed it to a lower maximum.</summary>
    public static Resource Capped(this Resource resource, int periods, Func<int, double> capMw)
    {
        Series Within(Series mw) => Series.From(periods, t => Math.Min(mw[t], capMw(t)));
        return resource with
        {
            MinMw = Within(resource.MinMw),
            MaxMw = Within(resource.MaxMw),
            SelfScheduleMw = Within(resource.SelfScheduleMw),
            Storage = resource.Storage is { } storage
                ? storage with { MaxChargeMw = Within(storage.MaxChargeMw), MinChargeMw = Within(storage.MinChargeMw) }
                : null,
        };
    }
}
