using Headroom.Audit.Money;
using Headroom.Audit.Network;
using Headroom.Audit.Reserves;
using Headroom.Audit.Resources;

namespace Headroom.Audit;

/// <summary>The checks of one co-optimised clearing: one for each family of constraints in docs/formulation.md.</summary>
internal static class ClearingChecks
{
    public static void Check(AuditContext audit)
    {
        OperatorConstraints.Check(audit);
        EnergyBalance.Check(audit);
        BranchLimits.Check(audit);
        DeliveredReserve.Check(audit);
        DcLines.Check(audit);
        Requirements.Check(audit);
        ZoneEvents.Check(audit);
        CheckResources(audit);

        // Every row has now added its shadow price to the buses and reserves that it touches.
        BusPrices.Check(audit);
        ReserveAwards.Check(audit);
        SelfProvision.Check(audit);
        audit.Rows.ReportUnclaimed();
        TotalCost.Check(audit);
    }

    /// <summary>Each resource keeps its own limits, and at their prices and its LMP it would rather have no other energy.</summary>
    public static void CheckResources(AuditContext audit)
    {
        foreach (var schedule in audit.Schedules)
        {
            CommitmentRules.Check(audit, schedule);
            CapacityLimits.Check(audit, schedule);
            OutputShares.Check(audit, schedule);
            RampLimits.Check(audit, schedule);
            RunLimits.Check(audit, schedule);
            EnergyAwards.Check(audit, schedule);
        }
    }
}
