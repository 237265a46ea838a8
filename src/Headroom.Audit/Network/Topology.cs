using Headroom.Market;

namespace Headroom.Audit.Network;

/// <summary>The buses and branches of a case by number, its islands in one period, and which outages would split one.</summary>
internal sealed class Topology
{
    private readonly List<int>[] branchesAt;
    private readonly int[] treeBranch;
    private readonly int[] depth;
    private bool[]? onLoop;

    public Topology(MarketCase marketCase, int t)
    {
        Buses = marketCase.Buses.Index().ToDictionary(bus => bus.Item, bus => bus.Index);
        Nodes = new NodeWeights(marketCase);
        Branches = marketCase.Branches.Index().ToDictionary(branch => branch.Item.Id, branch => branch.Index);
        From = [.. marketCase.Branches.Select(branch => Buses[branch.From])];
        To = [.. marketCase.Branches.Select(branch => Buses[branch.To])];
        branchesAt = [.. marketCase.Buses.Select(_ => new List<int>())];
        InService = [.. marketCase.Branches.Select(branch => branch.InService?[t] != false)];
        foreach (var branch in Enumerable.Range(0, From.Length).Where(branch => InService[branch]))
        {
            branchesAt[From[branch]].Add(branch);
            branchesAt[To[branch]].Add(branch);
        }

        treeBranch = new int[Buses.Count];
        depth = new int[Buses.Count];
        ReferenceOf = [.. marketCase.Buses.Select(_ => -1)];
        foreach (var bus in marketCase.Buses.Prepend(marketCase.ReferenceBus).OfType<string>().Select(id => Buses[id]))
        {
            if (ReferenceOf[bus] < 0)
            {
                SpanIsland(bus);
            }
        }
    }

    public Dictionary<string, int> Buses { get; }

    public NodeWeights Nodes { get; }

    public Dictionary<string, int> Branches { get; }

    public int[] From { get; }

    public int[] To { get; }

    public bool[] InService { get; }

    /// <summary>Bus → the reference bus of its island.</summary>
    public int[] ReferenceOf { get; }

    /// <summary>Period → its topology. Periods with the same branches out share one.</summary>
    public static Topology[] OfEachPeriod(MarketCase marketCase)
    {
        var schedules = marketCase.Branches.Select(branch => branch.InService).OfType<IReadOnlyList<bool>>().ToList();
        var topologies = new Topology[marketCase.Periods];
        foreach (var same in Enumerable.Range(0, marketCase.Periods).GroupBy(t => string.Join(',', schedules.Select(states => states[t]))))
        {
            var topology = new Topology(marketCase, same.First());
            same.ToList().ForEach(t => topologies[t] = topology);
        }

        return topologies;
    }

    /// <summary>The buses, by number, to which a MW at a bus or a node goes.</summary>
    public (int Bus, double Share)[] Spread(string location, int t) =>
        Buses.TryGetValue(location, out var bus)
            ? [(bus, 1)]
            : Array.ConvertAll(Nodes.Spread(location, t), at => (Buses[at.Bus], at.Share));

    /// <summary>Whether losing these branches together would split an island.</summary>
    public bool Splits(int[] lost) =>
        lost is [var branch] ? !(onLoop ??= FindLoops())[branch] : lost.Any(each => !Joined(From[each], To[each], lost));

    private int OtherEnd(int branch, int bus) => From[branch] == bus ? To[branch] : From[branch];

    private void SpanIsland(int reference)
    {
        ReferenceOf[reference] = reference;
        treeBranch[reference] = -1;
        var frontier = new Queue<int>([reference]);
        while (frontier.TryDequeue(out var bus))
        {
            foreach (var branch in branchesAt[bus])
            {
                var next = OtherEnd(branch, bus);
                if (ReferenceOf[next] < 0)
                {
                    ReferenceOf[next] = reference;
                    treeBranch[next] = branch;
                    depth[next] = depth[bus] + 1;
                    frontier.Enqueue(next);
                }
            }
        }
    }

    /// <summary>Each branch outside the spanning tree closes a loop with the tree's path between its ends.</summary>
    private bool[] FindLoops()
    {
        var found = new bool[From.Length];
        for (var branch = 0; branch < From.Length; branch++)
        {
            var deeper = From[branch];
            var other = To[branch];
            if (!InService[branch] || treeBranch[deeper] == branch || treeBranch[other] == branch)
            {
                continue;
            }

            found[branch] = true;
            while (deeper != other)
            {
                (deeper, other) = depth[deeper] >= depth[other] ? (deeper, other) : (other, deeper);
                found[treeBranch[deeper]] = true;
                deeper = OtherEnd(treeBranch[deeper], deeper);
            }
        }

        return found;
    }

    private bool Joined(int from, int to, int[] lost)
    {
        var reached = new HashSet<int> { from };
        var frontier = new Queue<int>([from]);
        while (!reached.Contains(to) && frontier.TryDequeue(out var bus))
        {
            foreach (var next in branchesAt[bus].Except(lost).Select(branch => OtherEnd(branch, bus)).Where(reached.Add))
            {
                frontier.Enqueue(next);
            }
        }

        return reached.Contains(to);
    }
}
