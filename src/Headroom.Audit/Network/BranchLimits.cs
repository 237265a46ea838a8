using Headroom.Audit.Reserves;
using Headroom.Market;

namespace Headroom.Audit.Network;

/// <summary>Flows follow from the awards, and respect the limits of branches, interties, angles and interfaces.</summary>
internal static class BranchLimits
{
    public static void Check(AuditContext audit)
    {
        if (audit.Case.Branches.Count == 0)
        {
            return;
        }

        foreach (var periods in audit.PeriodsByTopology)
        {
            Check(audit, periods.Key, [.. periods]);
        }
    }

    /// <summary>The most reserve beyond a tie, if it has a limit. One that is out carries none, unless its ends are still joined.</summary>
    public static double? ReserveLimitMw(AuditContext audit, Branch tie, int t)
    {
        var topology = audit.TopologyAt(t);
        var i = topology.Branches[tie.Id];
        var cutOff = topology.ReferenceOf[topology.From[i]] != topology.ReferenceOf[topology.To[i]];
        return topology.InService[i] ? tie.LimitMw?[t] : cutOff ? 0 : null;
    }

    /// <summary>The flows that a branch may have after an outage, if it has a limit.</summary>
    public static ClosedRange? AfterOutage(Branch branch, int t) => (branch.EmergencyLimitMw ?? branch.LimitMw)?[t] is { } limit
        ? new ClosedRange(-((branch.ReverseEmergencyLimitMw ?? branch.ReverseLimitMw)?[t] ?? limit), limit)
        : null;

    public static double Penalty(MarketCase marketCase, Branch branch, int t) => (branch.OverloadPrice ?? marketCase.Penalties.Overload)[t];

    /// <summary>1 if an intertie's flow is an import, and −1 if it is an export.</summary>
    public static int ImportSign(Branch tie) => tie.Intertie!.ExternalBuses.Contains(tie.From) ? 1 : -1;

    private static void Check(AuditContext audit, Topology topology, int[] periods)
    {
        var powerFlow = new PowerFlow(audit.Case, topology);
        var flows = new double[audit.Case.Periods][];
        var flowPrices = new double[audit.Case.Periods][];
        foreach (var t in periods)
        {
            flows[t] = powerFlow.Flows(audit.Injections[t]);
            flowPrices[t] = new double[flows[t].Length];
        }

        foreach (var (i, branch) in audit.Case.Branches.Index())
        {
            ReserveHolding[] imports = branch.Intertie is { } tie ? [.. audit.Holdings.Where(holding => holding.IsImportedOver(tie))] : [];
            foreach (var t in periods)
            {
                if (topology.InService[i])
                {
                    flowPrices[t][i] = CheckLimit(audit, branch, imports, t, flows[t][i]) + CheckAngle(audit, branch, t, flows[t][i]);
                    flowPrices[t][i] += audit.TermPrice(TermKind.Flow, branch.Id, t);
                }
                else
                {
                    CheckOutOfService(audit, branch, imports, t);
                }
            }
        }

        foreach (var t in periods)
        {
            CheckInterfaces(audit, t, flows[t], flowPrices[t]);
        }

        ContingencyLimits.Check(audit, powerFlow, periods, flows, flowPrices);
        LimitsAfterOutage.CheckInterfaces(audit, powerFlow, periods, flows);
        foreach (var t in periods)
        {
            foreach (var (bus, price) in powerFlow.WeightedShiftFactors(flowPrices[t]).Index())
            {
                audit.BusPrices[t][bus] += price;
            }
        }
    }

    private static void CheckOutOfService(AuditContext audit, Branch branch, ReserveHolding[] imports, int t)
    {
        var size = 0.0;
        if (branch.Intertie is not null && ReserveLimitMw(audit, branch, t) is { } limit)
        {
            var key = new RowKey(ConstraintKind.IntertieReserve, branch.Id, t);
            var row = audit.Rows.Check(key, imports.Sum(holding => holding.Awards[t].Mw), ClosedRange.AtMost(limit));
            Array.ForEach(imports, holding => holding.ImportOver(t, row));
            size = Math.Abs(row.Price);
        }

        var published = audit.Result.Periods[t].Branches[branch.Id];
        audit.Findings.ExpectMw(branch.Id, t, "flowMw", published.FlowMw, 0);
        audit.Findings.ExpectPrice(branch.Id, t, "shadowPrice", published.ShadowPrice, size);
    }

    /// <returns>What its rows pay per MW of flow.</returns>
    private static double CheckLimit(AuditContext audit, Branch branch, ReserveHolding[] imports, int t, double flow)
    {
        var published = audit.Result.Periods[t].Branches[branch.Id];
        var (price, size) = branch.LimitMw?[t] switch
        {
            null => (0, 0),
            { } limit when branch.Intertie is null =>
                CheckFlow(audit, branch, t, flow, new ClosedRange(-(branch.ReverseLimitMw?[t] ?? limit), limit)),
            { } limit => CheckIntertie(audit, branch, imports, t, flow, limit),
        };
        audit.Findings.ExpectMw(branch.Id, t, "flowMw", published.FlowMw, flow);
        audit.Findings.ExpectPrice(branch.Id, t, "shadowPrice", published.ShadowPrice, size);
        return price;
    }

    private static (double Price, double Size) CheckFlow(AuditContext audit, Branch branch, int t, double flow, ClosedRange bounds)
    {
        var price = audit.Rows.Check(new RowKey(ConstraintKind.Flow, branch.Id, t), flow, bounds, Penalty(audit.Case, branch, t)).Price;
        return (price, Math.Abs(price));
    }

    private static (double Price, double Size) CheckIntertie(
        AuditContext audit, Branch tie, ReserveHolding[] imports, int t, double flow, double limit)
    {
        var sign = ImportSign(tie);
        var reserves = imports.Sum(holding => holding.Awards[t].Mw);
        var export = CheckFlow(audit, tie, t, flow, sign > 0 ? ClosedRange.AtLeast(-limit) : ClosedRange.AtMost(limit));
        var shared = audit.Rows.Check(
            new RowKey(ConstraintKind.IntertieImport, tie.Id, t), sign * flow + reserves, ClosedRange.AtMost(limit),
            Penalty(audit.Case, tie, t));
        var alone = audit.Rows.Check(new RowKey(ConstraintKind.IntertieReserve, tie.Id, t), reserves, ClosedRange.AtMost(limit));
        foreach (var holding in imports)
        {
            holding.ImportOver(t, shared);
            holding.ImportOver(t, alone);
        }

        return (export.Price + sign * shared.Price, export.Size + Math.Abs(shared.Price) + Math.Abs(alone.Price));
    }

    private static double CheckAngle(AuditContext audit, Branch branch, int t, double flow)
    {
        if (branch is { MinAngleDegrees: null, MaxAngleDegrees: null })
        {
            return 0;
        }

        var atMin = PowerFlow.FlowAtAngle(audit.Case, branch, branch.MinAngleDegrees ?? double.NegativeInfinity);
        var atMax = PowerFlow.FlowAtAngle(audit.Case, branch, branch.MaxAngleDegrees ?? double.PositiveInfinity);
        var bounds = new ClosedRange(Math.Min(atMin, atMax), Math.Max(atMin, atMax));
        return audit.Rows.Check(new RowKey(ConstraintKind.Angle, branch.Id, t), flow, bounds, Penalty(audit.Case, branch, t)).Price;
    }

    private static void CheckInterfaces(AuditContext audit, int t, double[] flows, double[] flowPrices)
    {
        foreach (var path in audit.Case.Interfaces)
        {
            var flow = path.Branches.Sum(member => member.Value * flows[audit.Topology.Branches[member.Key]]);
            var bounds = ClosedRange.Between(path.MinMw?[t], path.MaxMw?[t]);
            var row = audit.Rows.Check(new RowKey(ConstraintKind.Interface, path.Id, t), flow, bounds, audit.Case.Penalties.Overload[t]);
            var published = audit.Result.Periods[t].Interfaces[path.Id];
            audit.Findings.ExpectMw(path.Id, t, "flowMw", published.FlowMw, flow);
            audit.Findings.ExpectPrice(path.Id, t, "shadowPrice", published.ShadowPrice, Math.Abs(row.Price));
            foreach (var (branch, weight) in path.Branches)
            {
                flowPrices[audit.Topology.Branches[branch]] += weight * row.Price;
            }
        }
    }
}
