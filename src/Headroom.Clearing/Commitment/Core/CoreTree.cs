namespace Headroom.Clearing;

/// <summary>
/// Branch and price on the core's relaxation. It branches on the node with the lowest bound, and now and then dives from that node for a
/// better schedule. The gap that was asked for only says when to stop, so a tighter one goes on from where a looser one ends.
/// </summary>
internal sealed class CoreTree(Incumbent search, CoreRelaxation relaxation)
{
    // These bound the memory. Past the first the solver's own search takes over, and past the second a node keeps no basis.
    private const int MostOpenNodes = 200_000;
    private const long MostBasisBytes = 1L << 29;

    /// <summary>Dives get this share of the effort that branching does.</summary>
    private const double DivingShare = 0.5;

    /// <summary>The core is widened for a node whose bound it lowers by this share of the cost.</summary>
    private const double OutsideShare = 2e-4;

    private readonly PriorityQueue<Node, (double Bound, int Order)> open = new();
    private readonly StrongBranching branching = new();

    // The least bound of the nodes that were closed.
    private double closed = double.PositiveInfinity;
    private int nodes, divingSolves;
    private long basisBytes;

    /// <summary>It may leave the gap open, if that turns on a storage mode or a slope, on which it does not branch.</summary>
    /// <param name="mostSolves">It gives up after about so many linear programs.</param>
    public void Run(int mostSolves)
    {
        open.Enqueue(new Node([], search.Bound), (search.Bound, 0));
        while (!search.Done && branching.Solves + divingSolves < mostSolves && open.Count < MostOpenNodes
            && open.TryDequeue(out var node, out _) && node.Bound < search.Cutoff)
        {
            basisBytes -= node.Basis?.Bytes ?? 0;
            Expand(node, dives: divingSolves < DivingShare * branching.Solves);
            if (search.Deadline.Passed || relaxation.WasStopped)
            {
                return;
            }

            search.Prove(open.TryPeek(out _, out var next) ? Math.Min(closed, next.Bound) : closed);
        }
    }

    private void Expand(Node node, bool dives)
    {
        // A node's bound may be too low only because the core is too narrow for it, so that is settled before it is divided.
        var generation = node.Generation;
        var bound = node.Bound;
        var basis = generation == relaxation.Generation ? node.Basis : null;
        var fractions = node.Fractions;
        var cost = node.Cost;
        if (dives || basis is null || fractions.Length == 0 || node.IsNarrow)
        {
            var solution = relaxation.Solve(node.Bounds, basis) ?? relaxation.Reopen(node.Bounds);
            (solution, var completed) = relaxation.Complete(solution, OutsideShare, search.Cost);
            if (solution is { Fractions.Length: 0 })
            {
                (solution, completed) = relaxation.Complete(solution, 0, search.Cost);
            }

            if (solution is null)
            {
                return;
            }

            bound = Math.Max(bound, completed);
            if (solution.Fractions.Length == 0 || bound >= search.Cost)
            {
                CoreDive.Run(search, relaxation, solution);
                closed = Math.Min(closed, bound);
                return;
            }

            if (dives)
            {
                generation = relaxation.Generation;
                divingSolves += 1 + CoreDive.Run(search, relaxation, solution);
                var solved = new Node(node.Bounds, bound, solution.Cost, solution.Fractions);
                Enqueue(solved with { Basis = solution.Basis, Generation = generation });
                return;
            }

            basis = solution.Basis;
            fractions = solution.Fractions;
            cost = solution.Cost;
        }

        Branch(new Node(node.Bounds, bound, cost, fractions) { Basis = basis });
    }

    private void Branch(Node node)
    {
        var (chosen, solutions) = branching.Choose(
            search,
            node.Cost,
            StrongBranching.Candidates(node.Fractions, stretch => stretch[stretch.Length / 2]),
            fraction => relaxation.SolveEach([node.With(fraction, up: false), node.With(fraction, up: true)], node.Basis),
            side => side?.Cost ?? double.PositiveInfinity);
        var pricings = relaxation.Price(solutions);
        for (var side = 0; side < solutions.Length; side++)
        {
            var bounds = node.With(chosen, up: side == 1);
            Enqueue((solutions[side], pricings[side]) is ({ } solution, { } pricing)
                ? new Node(bounds, Math.Max(node.Bound, pricing.Bound), solution.Cost, solution.Fractions)
                {
                    Basis = solution.Basis,
                    Generation = relaxation.Generation,
                    IsNarrow = solution.Cost - pricing.Bound > OutsideShare * Math.Abs(solution.Cost),
                }
                : new Node(bounds, node.Bound));
        }
    }

    private void Enqueue(Node node)
    {
        if (node.Bound >= search.Cost)
        {
            closed = Math.Min(closed, node.Bound);
            return;
        }

        node = basisBytes < MostBasisBytes ? node : node with { Basis = null, Fractions = [] };
        basisBytes += node.Basis?.Bytes ?? 0;
        open.Enqueue(node, (node.Bound, ++nodes));
    }

    /// <param name="Cost">Of its solution in the core.</param>
    private sealed record Node(CountBound[] Bounds, double Bound, double Cost, Fraction[] Fractions)
    {
        /// <summary>One that has no solution yet.</summary>
        public Node(CountBound[] bounds, double bound)
            : this(bounds, bound, bound, [])
        {
        }

        public Basis? Basis { get; init; }

        /// <summary>That of the core whose basis it has.</summary>
        public int Generation { get; init; }

        /// <summary>Whether units outside the core lower its bound by much.</summary>
        public bool IsNarrow { get; init; }

        public CountBound[] With(Fraction fraction, bool up) => [.. Bounds, fraction.Rounded(up)];
    }
}
