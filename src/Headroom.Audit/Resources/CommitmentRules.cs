using Headroom.Market;

namespace Headroom.Audit.Resources;

/// <summary>A unit is online where it must be, and keeps its minimum times or says that it does not.</summary>
internal static class CommitmentRules
{
    /// <summary>Hours, rounded up to whole periods.</summary>
    public static int Periods(MarketCase marketCase, double hours) =>
        (int)Math.Clamp(Math.Ceiling(hours * 60 / marketCase.PeriodMinutes - Tolerance.Hours), 0, marketCase.Periods);

    /// <summary>The state that the case holds a resource in, and the reason; null where the market decides.</summary>
    public static (bool Online, string Reason)? Held(Resource resource, int t) => resource.Commitment switch
    {
        null => (true, "it has no commitment to decide"),
        { FixedOnline: { } held } when held[t] is { } online => (online, "the operator holds it so"),
        { MustRun: true } => (true, "it must run"),
        _ => resource.SelfScheduleMw[t] > 0 ? (true, "it has a self-schedule") : null,
    };

    /// <summary>Period → the state that its last start or stop still binds it to, if any.</summary>
    public static bool?[] BoundByMinimumTimes(MarketCase marketCase, ResourceSchedule schedule)
    {
        var unit = schedule.Resource.Commitment!;
        var initial = schedule.InitialHours;
        var onlineUntil = initial > 0 ? Periods(marketCase, unit.MinUpHours - initial) : 0;
        var offlineUntil = initial > 0 ? 0 : Periods(marketCase, unit.MinDownHours + initial);
        var bound = new bool?[marketCase.Periods];
        for (var t = 0; t < bound.Length; t++)
        {
            // Where both are running, the one that it breaks is the one that matters.
            bound[t] = t < onlineUntil && (t >= offlineUntil || !schedule.Online(t)) ? true : t < offlineUntil ? false : null;
            onlineUntil = schedule.Starts(t) ? t + Periods(marketCase, unit.MinUpHours) : onlineUntil;
            offlineUntil = schedule.StopsAfter(t - 1) ? t + Periods(marketCase, unit.MinDownHours) : offlineUntil;
        }

        return bound;
    }

    public static void Check(AuditContext audit, ResourceSchedule schedule)
    {
        var bound = schedule.Resource.Commitment is null ? null : BoundByMinimumTimes(audit.Case, schedule);
        for (var t = 0; t < audit.Case.Periods; t++)
        {
            if (Held(schedule.Resource, t) is var (online, reason) && online != schedule.Online(t))
            {
                audit.Findings.Add(FindingKind.Limit, schedule.Id, t, $"it should be {(online ? "online" : "offline")}, because {reason}.");
            }

            if (bound?[t] is { } state && state != schedule.Online(t))
            {
                var key = new RowKey(state ? ConstraintKind.MinimumUpTime : ConstraintKind.MinimumDownTime, schedule.Id, t);
                audit.Rows.ExpectViolation(key, 1, audit.Case.Penalties.ResourceLimit[t]);
            }
        }
    }
}
