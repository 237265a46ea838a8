using Headroom.Audit.Network;

namespace Headroom.Audit.Resources;

/// <summary>At its LMP and the prices of its own limits, no resource would rather have more energy or less.</summary>
internal static class EnergyAwards
{
    public static void Check(AuditContext audit, ResourceSchedule schedule)
    {
        if (schedule.Resource.Storage is { } storage)
        {
            new StorageRules(audit, schedule, storage).Check();
            return;
        }

        foreach (var (t, award) in schedule.Awards.Index())
        {
            var cost = new OfferCurve(schedule.Resource, t).MarginalCost(award.EnergyMw);
            audit.Findings.ExpectBest(schedule.Id, t, "energyMw", award.EnergyMw, Bounds(schedule, t), cost, Worth(audit, schedule, t));
        }
    }

    /// <summary>What one more MW of energy earns.</summary>
    public static double Worth(AuditContext audit, ResourceSchedule schedule, int t) =>
        NetInjections.Sign(schedule.Resource) * audit.Lmp(schedule.Resource.Bus, t) + schedule.OwnPrices[t];

    /// <summary>A start-up or shut-down limit that is broken is a violation, which <see cref="RampLimits"/> checks, and no bound.</summary>
    public static ClosedRange Bounds(ResourceSchedule schedule, int t)
    {
        var bounds = schedule.EnergyBounds(t);
        return schedule.Online(t) && schedule.Awards[t].EnergyMw > bounds.Upper + Tolerance.Mw
            ? bounds with { Upper = schedule.MaximumMw(t) }
            : bounds;
    }
}
