namespace Headroom.Clearing;

/// <summary>
/// A diving heuristic, which turns a solution of the core's relaxation into a schedule. Few counts are fractional. That of the largest
/// units is rounded both ways and the cheaper way is kept, and so on, so that ever smaller units make up for each choice.
/// </summary>
internal sealed class CoreDive(Incumbent search, CoreRelaxation relaxation)
{
    /// <summary>Further units are rounded in the same step while the energy at stake in them is this share of the load.</summary>
    private const double ShareAtOnce = 0.001;

    /// <summary>Those are rounded up from this fraction on, since missing capacity costs more than spare capacity.</summary>
    private const double RoundsUpFrom = 0.4;

    /// <summary>A class is rounded before any unit of up to this multiple of its mean size, which takes in its own.</summary>
    private const double ClassPrecedence = 1.5;

    /// <summary>A step that adds this share to the cost is checked for units outside the core that could save as much.</summary>
    private const double DearStep = 0.001;

    // It goes back at most so many times, to a way that was cheaper by this share of the cost.
    private const int MostReturns = 3;
    private const double Regret = 0.004;

    private readonly PriorityQueue<(CoreSolution Solution, int Generation), double> passedOver = new();
    private int returns;

    /// <summary>
    /// Offers the schedule that it finds, if that looks better than the best so far. Returns how many programs it solved.
    /// </summary>
    public static int Run(Incumbent search, CoreRelaxation relaxation, CoreSolution start)
    {
        using var margin = start.Fractions.Length > 0 ? relaxation.AtMargin(start) : null;
        var used = margin ?? relaxation;
        var before = used.Solves;
        new CoreDive(search, used).Run(margin is null ? start : margin.Solve(start.Bounds, null));
        return used.Solves - before;
    }

    private void Run(CoreSolution? start)
    {
        var solution = start;
        while (solution is { Fractions.Length: > 0 } && solution.Cost < search.Cost && !search.Deadline.Passed)
        {
            var next = Step(solution);
            var isDear = next?.Cost - solution.Cost > DearStep * Math.Abs(solution.Cost) && next!.Cost < search.Cost;
            solution = GoBack(next) ?? (isDear ? relaxation.Complete(next, DearStep, search.Cost).Solution : next);
            solution = solution is { Fractions.Length: 0 } ? relaxation.Secure(solution) : solution;
        }

        if (solution is { Fractions.Length: 0 } && solution.Cost < search.Cost)
        {
            relaxation.Offer(solution);
        }
    }

    /// <summary>
    /// A way can look cheap until the smaller units have been rounded too. If it has grown much dearer than one that was passed over, this
    /// returns that one instead.
    /// </summary>
    private CoreSolution? GoBack(CoreSolution? reached)
    {
        if (returns == MostReturns || !passedOver.TryPeek(out var other, out var cost) || cost >= search.Cost
            || reached?.Cost < cost + (Regret * Math.Abs(cost)))
        {
            return null;
        }

        returns++;
        passedOver.Dequeue();
        if (reached is not null)
        {
            passedOver.Enqueue((reached, relaxation.Generation), reached.Cost);
        }

        return relaxation.Solve(other.Solution.Bounds, other.Generation == relaxation.Generation ? other.Solution.Basis : null);
    }

    /// <summary>Where a choice leaves no solution, a smaller one is tried: one layer, and then one period of it.</summary>
    private CoreSolution? Step(CoreSolution solution)
    {
        Layer[] layers =
        [
            .. solution.Fractions.Where(fraction => fraction.Count.Period is not null).GroupBy(fraction => fraction.Count.Group)
                .Select(group => Layer.Largest([.. group]))
                .OrderByDescending(layer => layer.Count.SizeMw * (layer.Count.Units.Length > 1 ? ClassPrecedence : 1)),
        ];
        var first = layers[0];
        var affordableMwh = ShareAtOnce * search.Problem.LoadMwPeriods;
        var others = new List<CountBound>();
        foreach (var layer in layers.Skip(1).Where(layer => layer.Count.Units is [var unit] && !first.Count.Units.Contains(unit)))
        {
            affordableMwh -= layer.StakeMwh;
            others.AddRange(affordableMwh > 0 ? layer.Rounded(up: layer.Share >= RoundsUpFrom) : []);
        }

        CoreSolution? Cheaper(Layer layer, List<CountBound> besides)
        {
            CountBound[] Side(bool up) => [.. solution.Bounds, .. besides, .. layer.Rounded(up)];
            var solved = relaxation.SolveEach([Side(up: true), Side(up: false)], solution.Basis);
            var sides = solved.OfType<CoreSolution>().OrderBy(side => side.Cost).ToArray();
            if (sides.ElementAtOrDefault(1) is { } other)
            {
                passedOver.Enqueue((other, relaxation.Generation), other.Cost);
            }

            return sides.FirstOrDefault();
        }

        return Cheaper(first, others) ?? (others.Count > 0 ? Cheaper(first, []) : null) ?? Cheaper(Layer.Largest(first.Fractions[..1]), []);
    }

    /// <summary>
    /// One level of a group's fractions. Rounding it up takes every higher fraction along, and rounding it down every lower.
    /// </summary>
    /// <param name="StakeMwh">The capacity that the nearer way moves, summed over the periods.</param>
    private sealed record Layer(Fraction[] Fractions, double Share, double StakeMwh)
    {
        public OnlineCount Count => Fractions[0].Count;

        public static Layer Largest(Fraction[] fractions) => fractions.Select(fraction => fraction.Distance(up: false)).Distinct()
            .Select(share => new Layer(fractions, share, fractions[0].Count.SizeMw * Stake(fractions, share)))
            .MaxBy(layer => layer.StakeMwh)!;

        public IEnumerable<CountBound> Rounded(bool up) => Moved(Fractions, Share, up).Select(fraction => fraction.Rounded(up));

        private static double Stake(Fraction[] fractions, double share) => Math.Min(
            Moved(fractions, share, up: true).Sum(fraction => fraction.Distance(up: true)),
            Moved(fractions, share, up: false).Sum(fraction => fraction.Distance(up: false)));

        private static IEnumerable<Fraction> Moved(Fraction[] fractions, double share, bool up) =>
            fractions.Where(fraction => (up ? 1 : -1) * (fraction.Distance(up: false) - share) > -OnlineCount.IntegerTolerance);
    }
}
