namespace Headroom.Operations;

/// <summary>What a real-time result says of a resource beyond its award, for the next run to go on from.</summary>
internal static class RealTimeSignals
{
    private const double RoundingMw = 1e-4;

    public static ResourceSchedule Add(
        ResourceSchedule schedule, SealedRun sealedRun, Resource resource, IReadOnlyList<PeriodResult> periods)
    {
        if (sealedRun.Run.Timeframe != Timeframe.RealTime || resource.Kind != ResourceKind.Generator)
        {
            return schedule;
        }

        return schedule with
        {
            NeededSince = IsNeeded(resource, periods) ? sealedRun.Run.Gate : null,
            Curtailed = resource.Commitment is null && schedule.Mw[0] < resource.MaxMw[0] - RoundingMw ? true : null,
            HeldToTelemetry = sealedRun.HeldToTelemetry.Contains(resource.Id) ? true : null,
        };
    }

    private static bool IsNeeded(Resource unit, IReadOnlyList<PeriodResult> periods)
    {
        if (unit.Commitment is not { } commitment)
        {
            return false;
        }

        if (periods[0].Resources[unit.Id].Online)
        {
            // A run that was free to stop it, and did not yet, passes that freedom on.
            return commitment.FixedOnline?.Contains(null) != false || periods.Any(period => period.UnservedMw > RoundingMw);
        }

        var last = periods.Count - 1;
        var inTheMoney = unit.Energy is [.., var step] && unit.MaxMw[last] > 0
            && periods[last].FindPrice(unit.Bus)?.Lmp > (step.EndPrice ?? step.Price)[last];
        return commitment.StartMinutes is not null && (inTheMoney || periods.Any(period => period.Resources[unit.Id].Online));
    }
}
