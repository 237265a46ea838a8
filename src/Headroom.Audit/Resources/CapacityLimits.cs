using Headroom.Audit.Reserves;
using Headroom.Market;

namespace Headroom.Audit.Resources;

/// <summary>Energy and reserves fit between a resource's minimum and maximum, and reserves can be delivered in time.</summary>
internal static class CapacityLimits
{
    public static void Check(AuditContext audit, ResourceSchedule schedule)
    {
        var online = ResponseGroup.Online(schedule.Holdings);
        var offline = ResponseGroup.Offline(schedule.Holdings);
        for (var t = 0; t < audit.Case.Periods; t++)
        {
            if (schedule.Online(t))
            {
                CheckHeadroom(audit, schedule, t);
            }

            foreach (var group in schedule.Online(t) ? online : offline)
            {
                CheckResponse(audit, schedule, group, t);
            }
        }
    }

    private static void CheckHeadroom(AuditContext audit, ResourceSchedule schedule, int t)
    {
        var mw = schedule.Awards[t].EnergyMw;
        var maximum = audit.Rows.Check(
            new RowKey(ConstraintKind.Maximum, schedule.Id, t), mw
                + schedule.ReservesMw(t, true), ClosedRange.AtMost(schedule.MaximumMw(t)));
        var minimum = audit.Rows.Check(
            new RowKey(ConstraintKind.Minimum, schedule.Id, t), mw - schedule.ReservesMw(t, false),
            ClosedRange.AtLeast(schedule.MinimumMw(t)));
        schedule.OwnPrices[t] += maximum.Price + minimum.Price;
        schedule.LimitReserves(t, true, maximum, 1);
        schedule.LimitReserves(t, false, minimum, -1);
    }

    private static void CheckResponse(AuditContext audit, ResourceSchedule schedule, ResponseGroup group, int t)
    {
        var key = new RowKey(group.Kind, schedule.Id, t, group.Detail);
        var row = audit.Rows.Check(key, group.Members.Sum(holding => holding.Awards[t].Mw), ClosedRange.AtMost(group.LimitMw(t)));
        foreach (var holding in group.Members)
        {
            holding.LimitBy(t, row, 1);
        }
    }
}
