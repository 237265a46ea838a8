namespace Headroom.Operations;

/// <summary>Whose a meter is on a day, and the mean MW that it can show, signed like a reading.</summary>
internal sealed record MeterRange(string Coordinator, double LeastMw, double MostMw)
{
    /// <summary>Plant runs above its rating on a cold day, and meters have errors.</summary>
    private const double Allowance = 1.25;

    /// <summary>Of every physical resource and load.</summary>
    public static Dictionary<(string Id, bool IsLoad), MeterRange> AllOn(MarketRegister register, DateOnly day)
    {
        var current = register.On(day);
        var limits = register.RulebookOn(day).Offers;
        var resources =
            from resource in current.Resources
            where !resource.Virtual
            let backwardsMw = resource.Kind == ResourceKind.Demand ? 0 : resource.MostDrawMw()
            select ((resource.Id, IsLoad: false), Of(resource.Coordinator, backwardsMw, resource.CapacityMw));
        var loads =
            from coordinator in current.Coordinators
            from load in coordinator.Loads
            select ((load.Id, IsLoad: true), Of(coordinator.Id, load.MaxInjectionMw ?? 0, load.MostMw(limits)));
        return resources.Concat(loads).ToDictionary();
    }

    private static MeterRange Of(string coordinator, double backwardsMw, double forwardsMw) =>
        new(coordinator, 0 - (Allowance * backwardsMw), Allowance * forwardsMw);
}
