namespace Headroom.Operations;

/// <summary>Real time holds wind and sun to the operator's forecast or else to their telemetry, whatever they offered.</summary>
internal static class IntermittentLimit
{
    /// <summary>The most that it can give in each period. Null if its offer stands.</summary>
    public static Series? Forecast(Run run, string resource, IReadOnlyList<Forecast> forecasts) =>
        run.Timeframe == Timeframe.RealTime && Mean(run, 0, resource, forecasts) is not null
            ? Series.From(run.Periods, t => Mean(run, t, resource, forecasts) ?? CaseLimits.Mw)
            : default(Series?);

    /// <summary>Its reading, if that shows all that it can give. Null if its offer stands.</summary>
    public static double? Telemetered(Run run, SettlementRules rules, ResourceHandover handover, Resource offer, Telemetry? reading)
    {
        var registered = handover.Registration.Intermittent;
        if (!InitialConditions.IsFresh(run, reading) || !(registered ?? LooksIntermittent(offer)))
        {
            return null;
        }

        var before = reading.At.AddTicks(-1);
        var instruction = InitialConditions.ScheduleAt(handover.Schedules, before);
        var toleranceMw = Math.Max(rules.ToleranceMw, rules.ToleranceShare * handover.Registration.CapacityMw);
        var fallsShort = reading.Mw < instruction?.Value.Mw[instruction.PeriodAt(before)] - toleranceMw;

        // A plant that is held back, and follows that, shows nothing of what it could give.
        var runsFree = instruction?.Value.Curtailed != true && (registered == true || instruction?.Value.HeldToTelemetry == true);
        return fallsShort || runsFree ? Math.Max(0, reading.Mw) : null;
    }

    private static bool LooksIntermittent(Resource offer) =>
        offer is { Kind: ResourceKind.Generator, Commitment: null, Energy: [.., var last] } && (last.EndPrice ?? last.Price)[0] <= 0;

    private static double? Mean(Run run, int period, string resource, IReadOnlyList<Forecast> forecasts) =>
        Operations.Forecast.Mean(forecasts, run, period, forecast => forecast.ResourcesMw, resource);
}
