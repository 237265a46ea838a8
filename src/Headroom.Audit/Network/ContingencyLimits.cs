using Headroom.Market;

namespace Headroom.Audit.Network;

/// <summary>
/// After each contingency, every branch is within its emergency limit. Only one outage's factors are in memory per thread.
/// </summary>
internal sealed class ContingencyLimits
{
    private const int MostThreads = 8;

    /// <summary>Outages × branches above which threads repay a factorisation each.</summary>
    private const long WorthThreads = 2_000_000;

    /// <summary>A wrong result may break millions of rows. So many for each outage make the point.</summary>
    private const int MostUnlisted = 5;

    private readonly AuditContext audit;
    private readonly Topology topology;
    private readonly int[] periods;
    private readonly double[][] flows;

    /// <summary>By branch; null for one that is not watched.</summary>
    private readonly Branch?[] limits;
    private readonly double[] leastRoom;
    private readonly ILookup<string, RowKey> listed;

    private ContingencyLimits(AuditContext audit, int[] periods, double[][] flows)
    {
        this.audit = audit;
        this.periods = periods;
        this.flows = flows;
        topology = audit.TopologyAt(periods[0]);
        limits = [.. audit.Case.Branches.Select((branch, i) =>
            topology.InService[i] && BranchLimits.AfterOutage(branch, 0) is not null ? branch : null)];
        leastRoom = [.. limits.Select((limit, branch) =>
            limit is null ? double.PositiveInfinity : periods.Min(t => Limit(branch, t).Room(flows[t][branch])))];
        var own = periods.ToHashSet();
        listed = audit.Rows.Unclaimed.Where(key => key is { Kind: ConstraintKind.Flow, Detail: not null } && own.Contains(key.Period))
            .ToLookup(key => key.Detail!);
    }

    /// <param name="periods">Those that share the power flow's topology. No others are looked at.</param>
    /// <param name="flows">Period → branch → flow before any outage.</param>
    /// <param name="flowPrices">Period → branch → what the rows pay per MW of that flow. These rows are added to it.</param>
    public static void Check(AuditContext audit, PowerFlow powerFlow, int[] periods, double[][] flows, double[][] flowPrices)
    {
        var outages = BranchOutage.AllOf(audit.Case, audit.TopologyAt(periods[0]));
        if (outages.Length == 0)
        {
            return;
        }

        var rule = new ContingencyLimits(audit, periods, flows);
        foreach (var (outage, branch, t, flow, shares) in rule.Screen(outages, powerFlow))
        {
            var line = audit.Case.Branches[branch];
            var key = new RowKey(ConstraintKind.Flow, line.Id, t, outage.Id);
            var price = audit.Rows.Check(key, flow, rule.Limit(branch, t), BranchLimits.Penalty(audit.Case, line, t)).Price;
            flowPrices[t][branch] += price;
            foreach (var (lost, share) in outage.Lost.Zip(shares))
            {
                flowPrices[t][lost] += price * share;
            }
        }
    }

    private IEnumerable<FlowAfter> Screen(BranchOutage[] outages, PowerFlow powerFlow)
    {
        var threads = (long)outages.Length * limits.Length < WorthThreads ? 1 : Math.Min(MostThreads, Environment.ProcessorCount);
        var found = new List<FlowAfter>[outages.Length];
        Parallel.For(0, threads, thread =>
        {
            var own = thread == 0 ? powerFlow : new PowerFlow(audit.Case, topology);
            var buffer = new double[limits.Length];
            for (var i = thread; i < outages.Length; i += threads)
            {
                found[i] = RowsThatMatter(outages[i], outages[i].OutageFactors(own, buffer));
            }
        });
        return found.SelectMany(rows => rows);
    }

    /// <summary>The rows that the result lists, and those that it breaks. All others hold, at a price of 0.</summary>
    private List<FlowAfter> RowsThatMatter(BranchOutage outage, double[][] shares)
    {
        var rows = new HashSet<(int Branch, int Period)>();
        foreach (var key in listed[outage.Id])
        {
            if (topology.Branches.TryGetValue(key.Subject, out var branch)
                && limits[branch] is not null && !outage.Lost.Contains(branch))
            {
                rows.Add((branch, key.Period));
            }
        }

        var most = rows.Count + MostUnlisted;
        double[] largest = [.. outage.Lost.Select(lost => periods.Max(t => Math.Abs(flows[t][lost])))];
        for (var branch = 0; branch < leastRoom.Length; branch++)
        {
            var largestMove = 0.0;
            for (var i = 0; i < largest.Length; i++)
            {
                largestMove += Math.Abs(shares[i][branch]) * largest[i];
            }

            if (largestMove <= leastRoom[branch] || limits[branch] is null || outage.Lost.Contains(branch))
            {
                continue;
            }

            foreach (var t in periods.TakeWhile(_ => rows.Count < most))
            {
                if (Limit(branch, t).Excess(Flow(outage, shares, branch, t)) > Tolerance.Mw)
                {
                    rows.Add((branch, t));
                }
            }
        }

        return [.. rows.Select(row => new FlowAfter(
            outage, row.Branch, row.Period, Flow(outage, shares, row.Branch, row.Period), [.. shares.Select(each => each[row.Branch])]))];
    }

    private ClosedRange Limit(int branch, int t) => BranchLimits.AfterOutage(limits[branch]!, t)!.Value;

    private double Flow(BranchOutage outage, double[][] shares, int branch, int t)
    {
        var flow = flows[t][branch];
        for (var i = 0; i < shares.Length; i++)
        {
            flow += shares[i][branch] * flows[t][outage.Lost[i]];
        }

        return flow;
    }

    private sealed record FlowAfter(BranchOutage Outage, int Branch, int Period, double FlowMw, double[] Shares);
}
