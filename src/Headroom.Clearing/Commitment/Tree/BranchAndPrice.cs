namespace Headroom.Clearing;

/// <summary>
/// A tree search whose every node is a decomposition. It splits the node with the lowest bound, which raises the proof, and now and then
/// dives from that node for a better schedule. Both sides of a split are solved at once, and nothing depends on which ends first.
/// </summary>
internal sealed class BranchAndPrice(Incumbent search)
{
    /// <summary>Bounds the memory. Past it the solver's own search takes over.</summary>
    private const int MostOpenNodes = 20_000;

    private const int MostTrials = 4;

    private readonly PriorityQueue<Node, (double Bound, int Order)> open = new();
    private readonly PseudoCosts pseudoCosts = new();
    private readonly double tolerance = Math.Clamp(search.Problem.Options.Gap / 10, 1e-10, 2e-4);

    // The least bound of the nodes that were closed.
    private double closed = double.PositiveInfinity;

    // Effort is counted in decompositions solved, never in time, so that a search repeats.
    private int solved, dived;

    /// <param name="mostSolves">It gives up after about so many decompositions.</param>
    public void Run(Decomposition root, MasterSolution solution, int mostSolves)
    {
        open.Enqueue(new Node(root, solution.Cost, Branching.Of(solution, root.Subproblems), 0), (root.Bound, 0));
        while (!search.Done && solved + dived < mostSolves && open.Count < MostOpenNodes && open.TryDequeue(out var node, out _))
        {
            if (dived < 0.5 * solved && node.Decomposition.Restricted([]) is var copy && copy.Converge(tolerance) is { } start)
            {
                dived += 1 + Dive.Run(search, copy, start).Solved;
            }

            var sides = search.Closes(search.Cost, node.Decomposition.Bound) ? [] : Branch(node);
            Array.ForEach(sides, side => open.Enqueue(side, (side.Decomposition.Bound, side.Order)));
            closed = sides.Length == 0 ? Math.Min(closed, node.Decomposition.Bound) : closed;
            search.Prove(open.TryPeek(out _, out var next) ? Math.Min(closed, next.Bound) : closed);

            // A schedule that costs more than its node's bound allows does so for a store's modes or a slope, which no split here reaches.
            if (sides.Length == 0 && !search.Closes(search.Cost, closed))
            {
                return;
            }
        }
    }

    /// <summary>
    /// The two sides of a node's best split, or none if it is a schedule. A split is tried while it promises more than the best so far.
    /// </summary>
    private Node[] Branch(Node node)
    {
        var gap = Math.Clamp(search.Cost - node.Cost, 1e-6, 1 + Math.Abs(node.Cost));
        var best = Array.Empty<Node>();
        var score = -1.0;
        foreach (var branching in node.Branchings.OrderByDescending(branching => pseudoCosts.ExpectedScore(branching, gap)).Take(MostTrials).ToArray())
        {
            if (best.Length > 0 && (search.Done || pseudoCosts.ExpectedScore(branching, gap) < score * (pseudoCosts.Knows(branching) ? 2 : 0.25)))
            {
                break;
            }

            var sides = Solve(node, branching);
            var outcome = PseudoCosts.Score(sides[0].Cost - node.Cost, sides[1].Cost - node.Cost, gap);
            (best, score) = outcome > score ? (sides, outcome) : (best, score);
        }

        return best;
    }

    private Node[] Solve(Node node, Branching branching)
    {
        Decomposition[] sides =
            [branching.Side(search.Problem, node.Decomposition, more: false), branching.Side(search.Problem, node.Decomposition, more: true)];
        var solutions = node.Decomposition.Subproblems.Each(sides.Length, side => sides[side].Converge(tolerance, search.Cutoff));
        var nodes = new Node[sides.Length];
        foreach (var (index, (side, solution)) in sides.Zip(solutions).Index())
        {
            var cost = Math.Max(side.Bound, solution?.Cost ?? side.Bound);
            pseudoCosts.Record(branching, more: index == 1, Math.Min(cost, search.Cost) - node.Cost);
            if (solution is { IsIntegral: true } && cost < search.Cost)
            {
                solution.OfferTo(search);
            }

            nodes[index] = new Node(side, cost, solution is null ? [] : Branching.Of(solution, side.Subproblems), ++solved);
        }

        return nodes;
    }

    private sealed record Node(Decomposition Decomposition, double Cost, Branching[] Branchings, int Order);
}
