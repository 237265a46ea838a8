using Headroom.Market;

namespace Headroom.Audit.Resources;

/// <summary>Energy moves between periods no faster than the ramp, and starts and stops within their own limits.</summary>
internal static class RampLimits
{
    public static void Check(AuditContext audit, ResourceSchedule schedule)
    {
        for (var t = 0; t < audit.Case.Periods; t++)
        {
            var mw = schedule.Awards[t].EnergyMw;
            var before = t > 0 ? schedule.Awards[t - 1].EnergyMw : schedule.Resource.InitialMw;
            if (schedule.Starts(t))
            {
                schedule.OwnPrices[t] += CheckRow(audit, schedule, ConstraintKind.RampUp, t, mw, schedule.StartupMw(t)).Price;
            }
            else if (before is { } from && schedule.Online(t))
            {
                CheckMove(audit, schedule, t, mw - from);
            }
            else if (before is { } last && schedule.Online(t - 1))
            {
                CheckStop(audit, schedule, t, last);
            }
        }
    }

    private static void CheckMove(AuditContext audit, ResourceSchedule schedule, int t, double rise)
    {
        var minutes = audit.Case.PeriodMinutes;
        var withReserves = schedule.Resource.ReservesUseRamp;
        var reserves = withReserves ? schedule.ReservesMw(t, true) : 0;
        var up = CheckRow(audit, schedule, ConstraintKind.RampUp, t, rise + reserves, schedule.Ramp(t, true) * minutes);
        var down = CheckRow(audit, schedule, ConstraintKind.RampDown, t, -rise, schedule.Ramp(t, false) * minutes);
        schedule.OwnPrices[t] += up.Price - down.Price;
        if (t > 0)
        {
            schedule.OwnPrices[t - 1] -= up.Price - down.Price;
        }

        if (withReserves)
        {
            schedule.LimitReserves(t, true, up, 1);
        }
    }

    private static void CheckStop(AuditContext audit, ResourceSchedule schedule, int t, double lastMw)
    {
        if (t > 0)
        {
            schedule.OwnPrices[t - 1] += CheckRow(audit, schedule, ConstraintKind.RampDown, t, lastMw, schedule.ShutdownMw(t - 1)).Price;
            return;
        }

        // Nothing here can move, so the limit has no price to check.
        var key = new RowKey(ConstraintKind.RampDown, schedule.Id, 0);
        audit.Rows.ExpectViolation(key, Math.Max(0, lastMw - schedule.ShutdownLimitMw(0)), audit.Case.Penalties.ResourceLimit[0]);
    }

    private static Row CheckRow(AuditContext audit, ResourceSchedule schedule, ConstraintKind kind, int t, double mw, double limit) =>
        audit.Rows.Check(new RowKey(kind, schedule.Id, t), mw, ClosedRange.AtMost(limit), audit.Case.Penalties.ResourceLimit[t]);
}
