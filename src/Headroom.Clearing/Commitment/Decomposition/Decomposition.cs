namespace Headroom.Clearing;

/// <summary>
/// Dantzig–Wolfe decomposition, by column generation with the simplex method. Each unit answers a set of prices with its best plan, and
/// the master combines the plans and sets new prices. Any prices give a Lagrangian bound, which no schedule's cost lies below: the sum of
/// the units' least net costs, plus each of the market's rows times its price.
/// </summary>
internal sealed class Decomposition
{
    /// <summary>Far more than it ever takes, unless rounding has the same plan proposed again and again.</summary>
    private const int MostRounds = 1000;

    /// <summary>Screening the network costs more than a round does.</summary>
    private const int RoundsPerScreening = 3;

    // The master is rebuilt from its best plans once it holds this multiple of those it began with, and so many more.
    private const int PlanGrowth = 3, ExtraPlansPerUnit = 2, ExtraPlans = 500;

    // A plan joins the master if it improves on it by this share of the cost, plus so many dollars per hour.
    private const double LeastRelativeGain = 1e-11, LeastGain = 1e-6;

    // A limit is nearly reached within this share of its flow, plus so many MW.
    private const double NearShare = 0.02, NearMw = 1;

    private readonly Incumbent search;
    private readonly PriceBox box;
    private readonly MarketRow[] counts;
    private readonly bool isRoot;
    private Plan[][] plans = [];
    private MarketRow[] limits;

    /// <summary>The root. Every unit must have a plan.</summary>
    public Decomposition(Incumbent search, Subproblems subproblems)
        : this(search, subproblems, subproblems.Required, [], FirstBox(search))
    {
        isRoot = true;
        plans = [.. subproblems.BestPlans(Estimate.Prices(search.Problem)).Select(plan => plan is null ? [] : new[] { plan })];
    }

    private Decomposition(Incumbent search, Subproblems subproblems, bool?[][] states, MarketRow[] counts, PriceBox box)
    {
        this.search = search;
        Subproblems = subproblems;
        States = states;
        this.counts = counts;
        this.box = box;
        limits = search.Limits;
    }

    public Subproblems Subproblems { get; }

    /// <summary>By unit: what each is held to.</summary>
    public bool?[][] States { get; }

    /// <summary>On the cost of any schedule that keeps to the states and counts that this is held to.</summary>
    public double Bound { get; private set; } = double.NegativeInfinity;

    /// <summary>The best prices found so far.</summary>
    public Estimate Estimate => new(box.Centres, new double[]?[States.Length]);

    /// <summary>
    /// A copy in which some units are held to narrower states, which each can keep to, and further rows count the units online.
    /// </summary>
    public Decomposition Restricted(IEnumerable<(int Unit, bool?[] States)> holds, params MarketRow[] rows)
    {
        var copy = new Decomposition(search, Subproblems, [.. States], [.. counts, .. rows], box.Without([]))
        {
            Bound = Bound,
            plans = [.. plans],
            limits = limits,
        };
        var prices = new Lazy<double[][]>(() => Estimate.Prices(search.Problem));
        foreach (var (unit, states) in holds)
        {
            copy.States[unit] = states;
            copy.plans[unit] = Array.FindAll(plans[unit], plan => plan.Keeps(states));
            if (copy.plans[unit].Length == 0 && Subproblems.Programs[unit] is { } program)
            {
                copy.plans[unit] = [program.To(prices.Value, states)!];
            }
        }

        return copy;
    }

    /// <summary>A copy in which every unit is held to one commitment, and nothing is counted.</summary>
    public Decomposition WithCommitmentFixed(bool[][] online) =>
        new Decomposition(search, Subproblems, States, [], box.Without(counts)) { plans = plans, limits = limits }
            .Restricted(online.Select((states, unit) => (unit, Array.ConvertAll(states, state => (bool?)state))));

    /// <summary>
    /// Goes on until the master's solution is feasible and within a share of the bound, or the bound reaches a cutoff, or time is up.
    /// Null if the master was never solved.
    /// </summary>
    public MasterSolution? Converge(double tolerance, double cutoff = double.PositiveInfinity)
    {
        var master = NewMaster();
        try
        {
            box.Open();
            var solved = default(Solution);
            var best = default(double[][]);
            var rounds = 0;
            var plansAtFirst = master.Plans;
            var converged = false;
            while (Solve(master) is var (solution, prices))
            {
                var before = Bound;
                var known = master.Plans;
                var bound = solution.Bound + Propose(master, solution, prices);
                solved = solution;
                Bound = Math.Max(before, bound);
                best = bound > before ? prices : best;
                search.Report(isRoot ? Bound : search.Bound);
                var exhausted = master.Plans == known || solution.Bound - Bound <= tolerance * Math.Abs(solution.Bound);
                converged = exhausted && !box.IsBinding(solution);
                box.Step(solution, bound - before, solution.Bound - before, exhausted);
                rounds++;
                if (rounds % RoundsPerScreening == 0 || converged)
                {
                    converged &= !master.Model.AddMissingLimits(solution.Values);
                }

                if (converged || rounds == MostRounds || Bound >= cutoff || search.Deadline.Passed)
                {
                    break;
                }

                if (master.Plans > (PlanGrowth * plansAtFirst) + (ExtraPlansPerUnit * plans.Length) + ExtraPlans)
                {
                    Keep(master, solution, prices);
                    master.Dispose();
                    master = NewMaster();
                    solved = null;
                    plansAtFirst = master.Plans;
                }
            }

            if (solved is null)
            {
                return null;
            }

            best ??= master.Model.Prices(solved.Duals);
            Keep(master, solved, best);
            FractionalCommitment[] commitments = [.. search.Problem.Units.Select(unit => master.CommitmentOf(unit, solved))];
            var priced = master.Model.ShadowPrices(solved.Duals).Where(pair => !counts.Contains(pair.Row));
            return new MasterSolution(solved.Bound, commitments, best, [.. priced]) { Converged = converged };
        }
        finally
        {
            master.Dispose();
        }
    }

    private static PriceBox FirstBox(Incumbent search)
    {
        var meritOrder = new MeritOrder(search.Problem);
        return new PriceBox(meritOrder.Estimate, meritOrder.Level);
    }

    private MasterProblem NewMaster() => new(search, Subproblems, States, plans, [.. counts, .. limits]);

    private (Solution Solution, double[][] Prices)? Solve(MasterProblem master)
    {
        while (true)
        {
            box.Enclose(master.Model);
            var solution = master.Model.Solver.SolveLinear(search.Deadline);
            if (solution.Status != SolveStatus.Optimal)
            {
                Bound = Math.Max(Bound, solution.Bound);
                return null;
            }

            var prices = master.Model.Prices(solution.Duals);
            if (!master.Model.Imbalances.AddWanted(solution.Values, prices))
            {
                return (solution, prices);
            }
        }
    }

    /// <summary>
    /// Adds each unit's best plan if it beats those in the master, and returns the sum of the improvements, as a negative number.
    /// </summary>
    private double Propose(MasterProblem master, Solution solution, double[][] prices)
    {
        var total = 0.0;
        foreach (var plan in Subproblems.BestPlans(prices, States).OfType<Plan>())
        {
            var change = plan.NetCost(prices) - master.NetCost(plan.Unit.Index, solution, prices);
            total += change;
            if (change < (-LeastRelativeGain * Math.Abs(solution.Bound)) - LeastGain)
            {
                master.Add(plan);
            }
        }

        return total;
    }

    /// <summary>Notes what a smaller master needs: the best plans, and the limits that have a price or are nearly reached.</summary>
    private void Keep(MasterProblem master, Solution solution, double[][] prices)
    {
        var amounts = master.Model.Amounts(solution.Values);
        bool Near(MarketRow row) =>
            row.Activity(amounts[row.Period]) is var mw && Math.Min(row.Upper - mw, mw - row.Lower) < (NearShare * Math.Abs(mw)) + NearMw;
        plans = master.PlansWorthKeeping(solution, prices);
        limits = [.. master.Model.MarketRows.Select(pair => pair.Row).Except(counts).Where(row => box.IsPriced(row) || Near(row))];
        box.Release();
    }
}
