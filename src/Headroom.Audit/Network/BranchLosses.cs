using Headroom.Market;

namespace Headroom.Audit.Network;

/// <summary>
/// A branch loses what its published flow does, and the price of its loss row is what one more MW of flow would cost in losses.
/// <see cref="BranchLimits"/> checks that the flows follow from the injections that those losses leave.
/// </summary>
internal static class BranchLosses
{
    /// <summary>Takes out of each bus's injection what the branches lose there.</summary>
    public static double[][] Withdraw(double[][] injections, MarketCase marketCase, MarketResult result, Topology topology)
    {
        foreach (var (i, branch) in marketCase.Branches.Index().Where(pair => LineLoss.IsGivenFor(pair.Item)))
        {
            foreach (var (t, period) in result.Periods.Index())
            {
                var loss = LineLoss.Of(branch, t);
                injections[t][topology.From[i]] -= loss.AtFromMw(period.Branches[branch.Id].FlowMw);
                injections[t][topology.To[i]] -= loss.AtToMw(period.Branches[branch.Id].FlowMw);
            }
        }

        return injections;
    }

    /// <summary>A line may be held to a segment, as a unit is to its commitment. At the segment's ends any price will then do.</summary>
    public static bool IsHeld(AuditContext audit, string id, int t, LineFlow published, LineLoss loss)
    {
        if (published.SegmentHeld == true && !loss.IsAtKink(published.FlowMw))
        {
            audit.Findings.Add(FindingKind.Shape, id, t, "it is said to be held at the end of a loss segment, but is at none.");
        }

        return published.SegmentHeld == true;
    }

    /// <param name="flowPrices">By branch: what its loss row pays per MW of flow. This fills it in.</param>
    /// <returns>The MW that they lose in all.</returns>
    public static double Check(AuditContext audit, int t, double[] flowPrices)
    {
        var total = 0.0;
        foreach (var (i, branch) in audit.Case.Branches.Index().Where(pair => LineLoss.IsGivenFor(pair.Item)))
        {
            var published = audit.Result.Periods[t].Branches[branch.Id];
            var loss = LineLoss.Of(branch, t);
            total += loss.TotalMw(published.FlowMw);
            audit.Findings.ExpectMw(branch.Id, t, "lossMw", published.LossMw ?? double.NaN, loss.TotalMw(published.FlowMw));

            flowPrices[i] = audit.Rows.ClaimPrice(new RowKey(ConstraintKind.Loss, branch.Id, t));
            double[] prices = [.. LineLoss.Around(published.FlowMw, ClosedRange.Between(null, null))
                .Select(mw => -loss.MarginalCost(mw, audit.Lmp(branch.From, t), audit.Lmp(branch.To, t)))];
            var allowed = new ClosedRange(prices.Min(), prices.Max());
            if (!IsHeld(audit, branch.Id, t, published, loss) && !(allowed.Excess(flowPrices[i]) <= Tolerance.Dollars(flowPrices[i])))
            {
                audit.Findings.Add(FindingKind.Optimality, branch.Id, t,
                    $"at a flow of {published.FlowMw:0.######} the price of its losses must be {allowed}, not {flowPrices[i]:0.######}.");
            }
        }

        return total;
    }
}
