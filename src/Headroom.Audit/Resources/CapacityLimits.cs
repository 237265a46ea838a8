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
        var raising = HeadroomGroup.Of(schedule.Holdings, raising: true);
        var lowering = HeadroomGroup.Of(schedule.Holdings, raising: false);
        for (var t = 0; t < audit.Case.Periods; t++)
        {
            if (schedule.Online(t))
            {
                Array.ForEach(raising, group => CheckHeadroom(audit, schedule, group, t, raising: true));
                Array.ForEach(lowering, group => CheckHeadroom(audit, schedule, group, t, raising: false));
            }

            foreach (var group in schedule.Online(t) ? online : offline)
            {
                CheckResponse(audit, schedule, group, t);
            }
        }
    }

    private static void CheckHeadroom(AuditContext audit, ResourceSchedule schedule, HeadroomGroup group, int t, bool raising)
    {
        // p + raise ≤ max, or p − lower ≥ min
        var sign = raising ? 1 : -1;
        var row = audit.Rows.Check(
            new RowKey(raising ? ConstraintKind.Maximum : ConstraintKind.Minimum, schedule.Id, t, group.Detail),
            schedule.Awards[t].EnergyMw + (sign * group.Mw(t)),
            raising ? ClosedRange.AtMost(schedule.MaximumMw(t)) : ClosedRange.AtLeast(schedule.MinimumMw(t)));
        schedule.OwnPrices[t] += row.Price;
        foreach (var holding in group.Members)
        {
            holding.LimitBy(t, row, sign);
        }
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
