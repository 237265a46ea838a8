using Headroom.Market;

namespace Headroom.Audit.Network;

/// <summary>The emergency limits of interfaces after any contingency, and those of branches after one that loses supply.</summary>
internal static class LimitsAfterOutage
{
    /// <summary>After the loss of branches alone, only an interface's own emergency limits apply.</summary>
    public static void CheckInterfaces(AuditContext audit, PowerFlow powerFlow, int[] periods, double[][] flows)
    {
        if (audit.Case.Interfaces.All(path => path is { EmergencyMinMw: null, EmergencyMaxMw: null }))
        {
            return;
        }

        foreach (var outage in BranchOutage.AllOf(audit.Case, audit.TopologyAt(periods[0])))
        {
            foreach (var t in periods)
            {
                var prices = new double[flows[t].Length];
                var after = outage.FlowsAfter(powerFlow, flows[t]);
                foreach (var path in audit.Case.Interfaces)
                {
                    Check(audit, path, outage.Id, t, ClosedRange.Between(path.EmergencyMinMw?[t], path.EmergencyMaxMw?[t]), after, prices);
                }

                AddToLmps(audit, powerFlow, outage, t, prices);
            }
        }
    }

    /// <param name="injections">By bus, once reserves have been delivered.</param>
    public static void CheckAll(AuditContext audit, PowerFlow powerFlow, BranchOutage outage, int t, double[] injections)
    {
        var after = outage.FlowsAfter(powerFlow, powerFlow.Flows(injections));
        var prices = new double[after.Length];
        foreach (var (i, branch) in audit.Case.Branches.Index())
        {
            if (branch.IsInService(t) && BranchLimits.AfterOutage(branch, t) is { } bounds)
            {
                var key = new RowKey(ConstraintKind.Flow, branch.Id, t, outage.Id);
                prices[i] = audit.Rows.Check(key, after[i], bounds, BranchLimits.Penalty(audit.Case, branch, t)).Price;
            }
        }

        foreach (var path in audit.Case.Interfaces)
        {
            var bounds = ClosedRange.Between((path.EmergencyMinMw ?? path.MinMw)?[t], (path.EmergencyMaxMw ?? path.MaxMw)?[t]);
            Check(audit, path, outage.Id, t, bounds, after, prices);
        }

        AddToLmps(audit, powerFlow, outage, t, prices);
    }

    private static void Check(
        AuditContext audit, BranchInterface path, string contingency, int t, ClosedRange bounds, double[] flows, double[] flowPrices)
    {
        var flow = path.Branches.Sum(member => member.Value * flows[audit.Topology.Branches[member.Key]]);
        var key = new RowKey(ConstraintKind.Interface, path.Id, t, contingency);
        var price = audit.Rows.Check(key, flow, bounds, audit.Case.Penalties.Overload[t]).Price;
        foreach (var (branch, weight) in path.Branches)
        {
            flowPrices[audit.Topology.Branches[branch]] += weight * price;
        }
    }

    private static void AddToLmps(AuditContext audit, PowerFlow powerFlow, BranchOutage outage, int t, double[] flowPrices)
    {
        foreach (var (bus, price) in (flowPrices.Any(each => each != 0) ? outage.BusPrices(powerFlow, flowPrices) : []).Index())
        {
            audit.BusPrices[t][bus] += price;
        }
    }
}
