using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>
/// Branch and price: a tree search whose every node is a decomposition. It branches on the node with the lowest bound, and now and then
/// dives from that node for a better schedule. Both branches are solved at once, and nothing depends on which ends first.
/// </summary>
/// <param name="gap">What it is tuned to prove. It stops there, or at the gap that was asked for if that is wider.</param>
internal sealed class PlanTree(Incumbent search, double gap)
{
    /// <summary>Bounds the memory. Past it the solver's own search takes over.</summary>
    private const int MostOpenNodes = 20_000;

    /// <summary>Dives get this share of the effort that branching does.</summary>
    private const double DivingShare = 0.5;

    /// <summary>A node is solved to the gap divided by this.</summary>
    private const double StepsPerGap = 10;

    /// <summary>$ per MW for breaking a count. It only weakens the bound of a side that has no schedule.</summary>
    private const double CountPenalty = 1e6;

    private readonly PriorityQueue<Node, (double Bound, int Order)> open = new();
    private readonly StrongBranching branching = new();

    // The least bound of the nodes that were closed.
    private double closed = double.PositiveInfinity;
    private int nodes, divingSolves;

    private double Tolerance => gap / StepsPerGap;

    /// <param name="mostSolves">It gives up after about so many decompositions.</param>
    public void Run(Decomposition root, MasterSolution solution, int mostSolves)
    {
        open.Enqueue(new Node(root, solution.Cost, CandidatesOf(solution, root.Subproblems)), (root.Bound, 0));
        while (!search.Done && search.Bound < search.CutoffAt(gap) && branching.Solves + divingSolves < mostSolves
            && open.Count < MostOpenNodes && open.TryDequeue(out var node, out _))
        {
            var copy = divingSolves < DivingShare * branching.Solves ? node.Decomposition.Restricted([]) : null;
            if (copy?.Converge(Tolerance) is { } start)
            {
                divingSolves += 1 + PlanDive.Run(search, copy, start);
            }

            var isClosed = node.Candidates.Length == 0 || node.Decomposition.Bound >= search.CutoffAt(gap);
            foreach (var side in isClosed ? [] : branching.Choose(search, node.Cost, node.Candidates, Sides, side => side.Cost).Sides)
            {
                open.Enqueue(side, (side.Decomposition.Bound, ++nodes));
            }

            closed = isClosed ? Math.Min(closed, node.Decomposition.Bound) : closed;
            search.Prove(open.TryPeek(out _, out var next) ? Math.Min(closed, next.Bound) : closed);

            // A schedule that costs more than its node's bound does so for a storage mode or a slope, on which this tree does not branch.
            if (isClosed && closed < search.CutoffAt(gap))
            {
                return;
            }

            Node[] Sides(Fraction fraction) => Solve(node.Decomposition, fraction);
        }
    }

    /// <summary>For each class and each unit, and each stretch of periods with one fractional count, that at its dearest period.</summary>
    private static Fraction[] CandidatesOf(MasterSolution solution, Subproblems subproblems)
    {
        FractionalCommitment[] partly = [.. solution.Commitments.Where(commitment => !commitment.IsIntegral)];
        var classes = solution.Commitments.Where(commitment => subproblems.Programs[commitment.Unit.Index] is not null)
            .GroupBy(commitment => OnlineCount.SizeClass(commitment.Unit))
            .Where(members => members.Any(commitment => !commitment.IsIntegral) && members.Count() > 1)
            .Select(members => members.ToArray());
        Fraction[] fractions =
        [
            .. from members in classes.Concat(partly.Select(commitment => new[] { commitment }))
               let units = Array.ConvertAll(members, commitment => commitment.Unit)
               from t in Enumerable.Range(0, solution.Prices.Length)
               let online = members.Sum(commitment => commitment.Shares[t])
               where Math.Abs(online - Math.Round(online)) >= OnlineCount.IntegerTolerance * units.Length
               select new Fraction(new OnlineCount(units, t), online),
        ];
        double Price(Fraction fraction) => solution.Prices[fraction.Count.Period!.Value][fraction.Count.Units[0].Bus];
        return [.. StrongBranching.Candidates(fractions, stretch => stretch.MaxBy(Price))];
    }

    private Node[] Solve(Decomposition parent, Fraction fraction)
    {
        Decomposition[] sides = [Side(parent, fraction, up: false), Side(parent, fraction, up: true)];
        var solutions = search.Problem.Workers.Each(sides.Length, side => sides[side].Converge(Tolerance, search.CutoffAt(gap)));
        return [.. sides.Zip(solutions, (side, solution) =>
        {
            var cost = Math.Max(side.Bound, solution?.Cost ?? side.Bound);
            if (solution is { IsIntegral: true } && cost < search.Cost)
            {
                solution.OfferTo(search);
            }

            return new Node(side, cost, solution is null ? [] : CandidatesOf(solution, side.Subproblems));
        })];
    }

    private Decomposition Side(Decomposition parent, Fraction fraction, bool up)
    {
        var ((units, period), least, most) = fraction.Rounded(up);
        var t = period!.Value;
        if (units is [var unit])
        {
            bool?[] states = [.. parent.States[unit.Index]];
            states[t] = up;
            return parent.Restricted([(unit.Index, states)]);
        }

        // The count is in MW, so that its price is like any other.
        // size·Σ (online − 1) ≥ size·(⌈count⌉ − units) on one side, and ≤ size·(⌊count⌋ − units) on the other
        var size = Math.Max(1, units.Average(member => member.Max[t]));
        var coefficients = new double[search.Problem.Commodities];
        Array.ForEach(units, member => coefficients[member.Presence] = size);
        var key = new RowKey(ConstraintKind.Maximum, "", t);
        return parent.Restricted([], new MarketRow(key, coefficients)
        {
            Lower = up ? size * (least - units.Length) : double.NegativeInfinity,
            Upper = up ? double.PositiveInfinity : size * (most - units.Length),
            Relief = Relief.At(key, CountPenalty),
        });
    }

    private sealed record Node(Decomposition Decomposition, double Cost, Fraction[] Candidates);
}
