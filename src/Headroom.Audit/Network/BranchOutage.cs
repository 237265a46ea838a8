using Headroom.Market;

namespace Headroom.Audit.Network;

/// <summary>A contingency that leaves every island whole.</summary>
internal sealed record BranchOutage(string Id, int[] Lost)
{
    public static BranchOutage[] AllOf(MarketCase marketCase, Topology topology)
    {
        int[] Lost(Contingency each) =>
            [.. each.Branches.Distinct().Select(id => topology.Branches[id]).Where(branch => topology.InService[branch])];
        BranchOutage[] listed =
            [.. marketCase.Contingencies.Select(each => new BranchOutage(each.Id, Lost(each))).Where(outage => outage.Lost.Length > 0)];
        var alone = listed.Where(outage => outage.Lost.Length == 1).Select(outage => outage.Lost[0]).ToHashSet();
        var added = Enumerable.Range(0, marketCase.Rules.EveryOutage ? marketCase.Branches.Count : 0)
            .Where(branch => topology.InService[branch] && !alone.Contains(branch))
            .Select(branch => new BranchOutage(Contingency.OutageId(marketCase.Branches[branch].Id), [branch]));
        return [.. listed.Concat(added).Where(outage => !topology.Splits(outage.Lost))];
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
