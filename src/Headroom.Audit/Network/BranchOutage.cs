using Headroom.Market;

namespace Headroom.Audit.Network;

/// <summary>A contingency that leaves every island whole.</summary>
internal sealed record BranchOutage(string Id, int[] Lost)
{
    public static BranchOutage[] AllOf(MarketCase marketCase, Topology topology)
    {
        int[] Lost(Contingency each) =>
            [.. each.Branches.Distinct().Select(id => topology.Branches[id]).Where(branch => topology.InService[branch])];
        BranchOutage[] listed = [.. marketCase.Contingencies.Where(each => !SupplyOutage.IsOne(each))
            .Select(each => new BranchOutage(each.Id, Lost(each))).Where(outage => outage.Lost.Length > 0)];
        var alone = listed.Where(outage => outage.Lost.Length == 1).Select(outage => outage.Lost[0]).ToHashSet();
        var added = Enumerable.Range(0, marketCase.Rules.EveryOutage ? marketCase.Branches.Count : 0)
            .Where(branch => topology.InService[branch] && !alone.Contains(branch))
            .Select(branch => new BranchOutage(Contingency.OutageId(marketCase.Branches[branch].Id), [branch]));
        return [.. listed.Concat(added).Where(outage => !topology.Splits(outage.Lost))];
    }

    /// <summary>The flows after it, from those that the whole grid would carry.</summary>
    public double[] FlowsAfter(PowerFlow powerFlow, double[] flows)
    {
        var shares = OutageFactors(powerFlow, new double[Lost.Length == 0 ? 0 : flows.Length]);
        return Lost.Length == 0 ? flows : [.. flows.Select((mw, branch) => mw + Lost.Select((i, k) => shares[k][branch] * flows[i]).Sum())];
    }

    /// <summary>Bus → what a MW injected there earns from prices on the flows after it.</summary>
    public double[] BusPrices(PowerFlow powerFlow, double[] flowPrices)
    {
        var before = flowPrices.ToArray();
        foreach (var (lost, shares) in Lost.Zip(OutageFactors(powerFlow, new double[flowPrices.Length])))
        {
            before[lost] += shares.Zip(flowPrices, (share, price) => share * price).Sum();
        }

        return powerFlow.WeightedShiftFactors(before);
    }

    /// <summary>Line outage distribution factors (LODF): for each lost branch, the share of its flow that each branch takes over.</summary>
    /// <param name="buffer">
    /// One figure per branch. It holds the first lost branch's shares, so that single outages allocate nothing large.
    /// </param>
    public double[][] OutageFactors(PowerFlow powerFlow, double[] buffer)
    {
        double[][] shares = [.. Lost.Select((branch, i) => powerFlow.TransferFactors(branch, i == 0 ? buffer : new double[buffer.Length]))];

        // The branches are taken out one at a time. A transfer across a branch that equals the branch's own flow leaves the rest of the
        // grid as if it were gone, and what the others had put on it moves on in the same way.
        foreach (var (i, branch) in Lost.Index())
        {
            var own = shares[i];
            var scale = 1 / (1 - shares[i][branch]);
            for (var other = 0; other < own.Length; other++)
            {
                own[other] *= scale;
            }

            own[branch] = -1;
            foreach (var earlier in shares.Where(each => each != own))
            {
                var moved = earlier[branch];
                for (var other = 0; other < own.Length; other++)
                {
                    earlier[other] += moved * own[other];
                }
            }
        }

        return shares;
    }
}
