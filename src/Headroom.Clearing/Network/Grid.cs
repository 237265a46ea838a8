using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>Buses and branches numbered in order of id, and the islands that those in service in one period form.</summary>
internal sealed class Grid
{
    private readonly Dictionary<string, int> busIndex, branchIndex;

    /// <param name="period">The numbering is the same in every period.</param>
    public Grid(MarketCase marketCase, int period = 0)
    {
        Buses = [.. marketCase.Buses.Order(StringComparer.Ordinal)];
        Branches = [.. marketCase.Branches.OrderBy(branch => branch.Id, StringComparer.Ordinal)];
        busIndex = Buses.Index().ToDictionary(pair => pair.Item, pair => pair.Index);
        branchIndex = Branches.Index().ToDictionary(pair => pair.Item.Id, pair => pair.Index);
        From = [.. Branches.Select(branch => Bus(branch.From))];
        To = [.. Branches.Select(branch => Bus(branch.To))];

        InService = Array.ConvertAll(Branches, branch => branch.IsInService(period));

        var connected = Connected([]);
        var roots = Enumerable.Range(0, Buses.Length).Where(bus => connected.Root(bus) == bus).ToArray();
        IslandOf = [.. Enumerable.Range(0, Buses.Length).Select(bus => Array.BinarySearch(roots, connected.Root(bus)))];
        References = new int[roots.Length];
        foreach (var bus in marketCase.Buses.Reverse().Append(marketCase.ReferenceBus).OfType<string>().Select(Bus))
        {
            References[IslandOf[bus]] = bus;
        }

        // Without losses the reference only labels prices, so the arithmetic ignores it and cannot depend on it.
        Slacks = marketCase.Losses is null && !Branches.Any(LossCurve.IsGivenFor) ? roots : References;
    }

    public string[] Buses { get; }

    public Branch[] Branches { get; }

    public int[] From { get; }

    public int[] To { get; }

    /// <summary>By branch.</summary>
    public bool[] InService { get; }

    public int[] IslandOf { get; }

    /// <summary>Each island's reference bus.</summary>
    public int[] References { get; }

    /// <summary>The bus of each island at which the power flow draws what is left over.</summary>
    public int[] Slacks { get; }

    /// <summary>Each period's grid. Periods with the same branches in service share one.</summary>
    public static Grid[] ByPeriod(MarketCase marketCase)
    {
        var switched = marketCase.Branches.Where(branch => branch.InService is not null).ToArray();
        var grids = new Dictionary<string, Grid>();
        string States(int t) => string.Concat(switched.Select(branch => branch.IsInService(t) ? '1' : '0'));
        return [.. Enumerable.Range(0, marketCase.Periods).Select(t => grids.GetOrAdd(States(t), () => new Grid(marketCase, t)))];
    }

    public int Bus(string id) => busIndex[id];

    public int Branch(string id) => branchIndex[id];

    /// <summary>Whether losing these branches together leaves some buses apart that were joined.</summary>
    public bool IsSplitBy(int[] lost)
    {
        var connected = Connected([.. lost]);
        return lost.Any(branch => connected.Root(From[branch]) != connected.Root(To[branch]));
    }

    /// <summary>
    /// The branches that lie on no loop: each is a spanning-tree branch that no other branch's path through the tree covers.
    /// </summary>
    public bool[] Bridges()
    {
        var incident = Enumerable.Range(0, 2 * Branches.Length).Where(end => InService[end / 2])
            .ToLookup(end => (end % 2 == 0 ? From : To)[end / 2], end => end / 2);
        var parent = new int[Buses.Length];
        var depth = new int[Buses.Length];
        var via = new int[Buses.Length];
        var inTree = new bool[Branches.Length];
        var queue = new Queue<int>(Slacks);
        Array.ForEach(Slacks, root => depth[root] = 1);
        while (queue.TryDequeue(out var bus))
        {
            foreach (var branch in incident[bus])
            {
                var other = From[branch] + To[branch] - bus;
                if (depth[other] == 0)
                {
                    parent[other] = bus;
                    depth[other] = depth[bus] + 1;
                    via[other] = branch;
                    inTree[branch] = true;
                    queue.Enqueue(other);
                }
            }
        }

        var bridges = inTree.ToArray();
        foreach (var branch in Enumerable.Range(0, Branches.Length).Where(branch => InService[branch] && !inTree[branch]))
        {
            for (var (a, b) = (From[branch], To[branch]); a != b; a = parent[a])
            {
                (a, b) = depth[a] >= depth[b] ? (a, b) : (b, a);
                bridges[via[a]] = false;
            }
        }

        return bridges;
    }

    private DisjointSets Connected(HashSet<int> lost)
    {
        var sets = new DisjointSets(Buses.Length);
        for (var branch = 0; branch < Branches.Length; branch++)
        {
            if (InService[branch] && !lost.Contains(branch))
            {
                sets.Join(From[branch], To[branch]);
            }
        }

        return sets;
    }
}
