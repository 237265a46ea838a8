namespace Headroom.Clearing;

/// <summary>
/// A tree search whose every node is a decomposition. It branches on the node with the lowest bound, and now and then dives from that
/// node for a better schedule. Both branches are solved at once, and nothing depends on which ends first.
/// </summary>
internal sealed class BranchAndPrice(Incumbent search)
{
    /// <summary>Bounds the memory. Past it the solver's own search takes over.</summary>
    private const int MostOpenNodes = 20_000;

    /// <summary>Strong branching solves both sides of at most so many candidates.</summary>
    private const int MostTrials = 4;

    // A further candidate is tried if it is expected to score this multiple of the best so far.
    private const double KnownCandidateFactor = 2, NewCandidateFactor = 0.25;

    /// <summary>Dives get this share of the effort that branching does.</summary>
    private const double DivingShare = 0.5;

    // A node is solved to the gap that was asked for divided by this, within these bounds.
    private const double StepsPerGap = 10, LeastTolerance = 1e-10, MostTolerance = 2e-4;

    /// <summary>Dollars per hour. It keeps scores apart where a node costs as much as the best schedule.</summary>
    private const double LeastGap = 1e-6;

    private readonly PriorityQueue<Node, (double Bound, int Order)> open = new();
    private readonly PseudoCosts pseudoCosts = new();
    private readonly double tolerance = Math.Clamp(search.Problem.Options.Gap / StepsPerGap, LeastTolerance, MostTolerance);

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
            var copy = dived < DivingShare * solved ? node.Decomposition.Restricted([]) : null;
            if (copy?.Converge(tolerance) is { } start)
            {
                dived += 1 + Dive.Run(search, copy, start).Solved;
            }

            var sides = search.Closes(search.Cost, node.Decomposition.Bound) ? [] : Branch(node);
            Array.ForEach(sides, side => open.Enqueue(side, (side.Decomposition.Bound, side.Order)));
            closed = sides.Length == 0 ? Math.Min(closed, node.Decomposition.Bound) : closed;
            search.Prove(open.TryPeek(out _, out var next) ? Math.Min(closed, next.Bound) : closed);

            // A schedule that costs more than its node's bound does so for a storage mode or a slope, on which this tree does not branch.
            if (sides.Length == 0 && !search.Closes(search.Cost, closed))
            {
                return;
            }
        }
    }

    /// <summary>
    /// The two sides of a node's best branching, or none if it is a schedule.
    /// </summary>
    private Node[] Branch(Node node)
    {
        var gap = Math.Clamp(search.Cost - node.Cost, LeastGap, 1 + Math.Abs(node.Cost));
        var best = Array.Empty<Node>();
        var score = -1.0;
        var candidates = node.Branchings.OrderByDescending(branching => pseudoCosts.ExpectedScore(branching, gap)).Take(MostTrials);
        foreach (var branching in candidates.ToArray())
        {
            var scoreToBeat = score * (pseudoCosts.Knows(branching) ? KnownCandidateFactor : NewCandidateFactor);
            if (best.Length > 0 && (search.Done || pseudoCosts.ExpectedScore(branching, gap) < scoreToBeat))
            {
                break;
            }

            var sides = Solve(node, branching);
            var outcome = PseudoCosts.Score(sides[0].Cost - node.Cost, sides[1].Cost - node.Cost, gap);
            if (outcome > score)
            {
                best = sides;
                score = outcome;
            }
        }

        return best;
    }

    private Node[] Solve(Node node, Branching branching)
    {
        Decomposition[] sides =
        [
            branching.Side(search.Problem, node.Decomposition, more: false),
            branching.Side(search.Problem, node.Decomposition, more: true),
        ];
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

            solved++;
            nodes[index] = new Node(side, cost, solution is null ? [] : Branching.Of(solution, side.Subproblems), solved);
        }

        return nodes;
    }

    private sealed record Node(Decomposition Decomposition, double Cost, Branching[] Branchings, int Order);
}
