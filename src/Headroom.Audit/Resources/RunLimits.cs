using Headroom.Market;

namespace Headroom.Audit.Resources;

/// <summary>A resource's energy and starts over the whole run keep their limits, or a violation in the last period says so.</summary>
internal static class RunLimits
{
    public static double EnergyMwh(ResourceSchedule schedule, double hours) => hours * schedule.Awards.Sum(award => award.EnergyMw);

    public static int Starts(ResourceSchedule schedule) => Enumerable.Range(0, schedule.Awards.Length).Count(schedule.Starts);

    public static void Check(AuditContext audit, ResourceSchedule schedule)
    {
        var last = audit.Case.Periods - 1;
        var penalty = audit.Case.Penalties.ResourceLimit[last];
        if (schedule.Resource.MaxEnergyMwh is { } mostMwh)
        {
            // Σ h·p ≤ maxEnergyMwh
            var key = new RowKey(ConstraintKind.MaximumEnergy, schedule.Id, last);
            var row = audit.Rows.Check(key, EnergyMwh(schedule, audit.Hours), ClosedRange.AtMost(mostMwh), penalty, inMwh: true);
            for (var t = 0; t <= last; t++)
            {
                schedule.OwnPrices[t] += row.Price;
            }
        }

        if (schedule.Resource.Commitment?.MaxStarts is { } mostStarts)
        {
            // Σ starts ≤ maxStarts
            var key = new RowKey(ConstraintKind.MaximumStarts, schedule.Id, last);
            audit.Rows.ExpectViolation(key, Math.Max(0, Starts(schedule) - mostStarts), penalty);
        }
    }
}
