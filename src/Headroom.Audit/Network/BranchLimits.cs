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

        var powerFlow = new PowerFlow(audit.Case, audit.Topology);
        double[][] flows = [.. audit.Injections.Select(powerFlow.Flows)];
        double[][] flowPrices = [.. flows.Select(period => new double[period.Length])];
        foreach (var (i, branch) in audit.Case.Branches.Index())
        {
            ReserveHolding[] imports = branch.Intertie is { } tie ? [.. audit.Holdings.Where(holding => holding.IsImportedOver(tie))] : [];
            for (var t = 0; t < flows.Length; t++)
            {
                flowPrices[t][i] = CheckLimit(audit, branch, imports, t, flows[t][i]) + CheckAngle(audit, branch, t, flows[t][i]);
            }
        }

        for (var t = 0; t < flows.Length; t++)
        {
            CheckInterfaces(audit, t, flows[t], flowPrices[t]);
        }

        ContingencyLimits.Check(audit, powerFlow, flows, flowPrices);
        foreach (var (t, weights) in flowPrices.Index())
        {
            foreach (var (bus, price) in powerFlow.WeightedShiftFactors(weights).Index())
            {
                audit.BusPrices[t][bus] += price;
            }
        }
    }

    public static double Penalty(MarketCase marketCase, Branch branch, int t) => (branch.OverloadPrice ?? marketCase.Penalties.Overload)[t];

    /// <summary>1 if an intertie's flow is an import, and −1 if it is an export.</summary>
    public static int ImportSign(Branch tie) => tie.Intertie!.ExternalBuses.Contains(tie.From) ? 1 : -1;

    /// <returns>What its rows pay per MW of flow.</returns>
    private static double CheckLimit(AuditContext audit, Branch branch, ReserveHolding[] imports, int t, double flow)
    {
        var published = audit.Result.Periods[t].Branches[branch.Id];
        var (price, size) = branch.LimitMw?[t] switch
        {
            null => (0, 0),
            { } limit when branch.Intertie is null => CheckFlow(audit, branch, t, flow, new ClosedRange(-limit, limit)),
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
