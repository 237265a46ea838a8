namespace Headroom.Clearing;

/// <summary>A basis of a grid's loops: each branch outside a breadth-first tree, with the tree's path between its ends.</summary>
internal static class Loops
{
    /// <returns>For each loop, its branches, with 1 where the loop runs from From to To and −1 where it runs against that.</returns>
    public static List<(int Branch, int Sign)[]> Of(Grid grid)
    {
        var branches = Enumerable.Range(0, grid.Branches.Length).Where(branch => grid.InService[branch]).ToArray();
        var incident = branches.SelectMany(branch => new[] { (Bus: grid.From[branch], branch), (Bus: grid.To[branch], branch) })
            .ToLookup(end => end.Bus, end => end.branch);
        var depth = new int[grid.Buses.Length];
        var via = new int[grid.Buses.Length];
        var inTree = new bool[grid.Branches.Length];
        int OtherEnd(int branch, int bus) => grid.From[branch] + grid.To[branch] - bus;

        var queue = new Queue<int>(grid.Slacks);
        Array.ForEach(grid.Slacks, root => depth[root] = 1);
        while (queue.TryDequeue(out var bus))
        {
            foreach (var branch in incident[bus].Where(branch => depth[OtherEnd(branch, bus)] == 0))
            {
                var next = OtherEnd(branch, bus);
                depth[next] = depth[bus] + 1;
                via[next] = branch;
                inTree[branch] = true;
                queue.Enqueue(next);
            }
        }

        var loops = new List<(int, int)[]>();
        foreach (var closing in branches.Where(branch => !inTree[branch]))
        {
            // The loop goes on from the closing branch's To end, and comes back to its From end.
            List<(int, int)> loop = [(closing, 1)];
            var ahead = grid.To[closing];
            var behind = grid.From[closing];
            while (ahead != behind)
            {
                if (depth[ahead] >= depth[behind])
                {
                    loop.Add((via[ahead], grid.From[via[ahead]] == ahead ? 1 : -1));
                    ahead = OtherEnd(via[ahead], ahead);
                }
                else
                {
                    loop.Add((via[behind], grid.To[via[behind]] == behind ? 1 : -1));
                    behind = OtherEnd(via[behind], behind);
                }
            }

            loops.Add([.. loop]);
        }

        return loops;
    }
}
