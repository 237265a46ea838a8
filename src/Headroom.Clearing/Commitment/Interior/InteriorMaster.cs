namespace Headroom.Clearing;

/// <summary>
/// Dantzig–Wolfe decomposition along the central path, which finds good prices and the limits that matter in a few dozen steps however
/// large the market. After every step of the interior-point method each unit proposes its best plan at that step's prices. The point is
/// never made exact, so nothing is taken from it but an estimate and the Lagrangian bound, which holds at any prices.
/// </summary>
internal sealed class InteriorMaster : IDisposable
{
    // It gives up after so many steps in all, or so many since it last gained a row.
    private const int MostSteps = 150, MostStepsAfterGrowth = 40;

    /// <summary>Once it has been close so often but for new rows, it ends. The search finds the last few sooner.</summary>
    private const int MostCloseRounds = 3;

    // It starts again, but not within so many steps, if what it misses is this multiple of its gap, or the second just after new rows.
    private const int StepsPerRestart = 3;
    private const double RestartMultiple = 5, GrownRestartMultiple = 2;

    /// <summary>The work of a step grows with the cube of the market's rows.</summary>
    private const int MostRows = 6000;

    /// <summary>It ends once its duality gap is this share of the cost.</summary>
    private const double Tolerance = 0.01;

    /// <summary>A step aims at no less than this share of the gap, which leaves the units' plans time to catch up.</summary>
    private const double LeastCentring = 0.2;

    /// <summary>This share of what the missed rows are worth counts in the gap.</summary>
    private const double MissedShare = 0.1;

    // The network is screened after so many steps, once the gap is below this share of the cost.
    private const int StepsPerScreening = 3;
    private const double ScreeningGap = 0.1;

    // The first point lies about so many MW from each bound, or so far that its gap is this share of the load at the typical price.
    private const double FirstAimMw = 10, FirstGapShare = 0.2;

    // The resistance to a move in prices starts at the first. It rises after a step that lowers the bound, and falls after any other.
    private const double FirstResistance = 0.5, ResistanceRise = 3, ResistanceFall = 0.6;

    /// <summary>A limit is handed on if the point is within this share of its flow, plus so many MW.</summary>
    private const double NearShare = 0.05, NearMw = 1;

    /// <summary>A penalty is taken as unused if its multiplier, in typical prices, is more than its MW divided by this.</summary>
    private const double IdlePenaltyMw = 30;

    /// <summary>
    /// Each unit starts with its plans at prices that are higher by these shares of the typical one, for energy and reserve.
    /// </summary>
    private static readonly (double Energy, double Reserve)[] FirstPrices = [(0, 0), (-0.3, 0.05), (0.3, 0.3), (1, 1), (4, 0)];

    private readonly Incumbent search;
    private readonly Subproblems subproblems;
    private readonly MarketModel model;
    private readonly double level, firstAim;
    private InteriorProgram program;

    // That of the last step.
    private double bound = double.NegativeInfinity;

    private InteriorMaster(Incumbent search, Subproblems subproblems, MeritOrder meritOrder)
    {
        this.search = search;
        this.subproblems = subproblems;
        level = meritOrder.Level;
        model = new MarketModel(search.Problem, search.Tangents) { KeepsRowsFactored = true };
        Formulation.AddResources(model, [.. subproblems.Required.Select((states, unit) => subproblems.IsModelled(unit) ? states : null)]);
        model.Program.DropIdleRows();
        subproblems.AddPooled(model);
        Formulation.AddSystem(model);
        Array.ForEach(search.Limits, model.Add);
        var plans = FirstPlans(meritOrder);
        var variables = model.Program.Columns + model.Program.Rows + plans.Sum(own => own.Length);
        firstAim = level * Math.Max(FirstAimMw, FirstGapShare * search.Problem.LoadMwPeriods / variables);
        program = new InteriorProgram(model, plans, InteriorState.Cold(meritOrder.Estimate, firstAim));
    }

    /// <summary>
    /// What the rows that the point misses are worth. A bound above its cost shows that they are worth at least the difference.
    /// </summary>
    private double Missed => (level * program.Infeasibility) + program.MissedWorth + (Math.Max(0, bound - program.Cost) / MissedShare);

    private double Gap => Math.Max(program.Complementarity, MissedShare * Missed) / (Math.Abs(program.Cost) + level);

    private bool IsNearOptimum => Gap <= 2 * Tolerance;

    /// <summary>Null if the method does not suit the problem, or goes astray.</summary>
    public static Estimate? Estimate(Incumbent search, Subproblems subproblems)
    {
        var problem = search.Problem;

        // Kirchhoff's laws tie every resource of a period together, which leaves no blocks.
        if (problem.StandingRows.Length > MostRows || BranchLosses.AppliesTo(problem) || search.Deadline.Passed)
        {
            return null;
        }

        using var master = new InteriorMaster(search, subproblems, new MeritOrder(problem));
        return master.Converge();
    }

    public void Dispose() => model.Dispose();

    private Estimate? Converge()
    {
        var resistance = FirstResistance;
        var screened = 0;
        var grown = 0;
        var closeRounds = 0;
        var restarted = 0;
        for (var steps = 1; steps <= MostSteps && steps <= grown + MostStepsAfterGrowth; steps++)
        {
            var centring = Math.Clamp(MissedShare * Missed / program.Complementarity, LeastCentring, 1);
            program.Step(centring, level, resistance);
            if (!program.IsFinite)
            {
                return null;
            }

            var duals = program.Duals();
            var prices = model.Prices(duals);
            var lastBound = bound;
            bound = program.Propose(duals, unit => subproblems.BestPlan(unit.Index, prices)!) - model.Imbalances.Forgone(prices);
            search.Prove(bound);
            resistance *= bound < lastBound ? ResistanceRise : ResistanceFall;
            if (search.Deadline.Passed || model.MarketRows.Count() > MostRows)
            {
                return Read();
            }

            // The prices of new rows need a few steps to show how much those matter.
            var isClose = Gap <= Tolerance && steps >= grown + StepsPerScreening;
            if (isClose || (Gap <= ScreeningGap && steps >= screened + StepsPerScreening))
            {
                screened = steps;
                grown = Grow(prices) ? steps : grown;
            }

            var multiple = grown == steps ? GrownRestartMultiple : RestartMultiple;
            if (Missed > multiple * program.Complementarity && steps >= restarted + StepsPerRestart)
            {
                restarted = steps;
                Restart();
            }

            if (isClose && (grown < steps || ++closeRounds == MostCloseRounds))
            {
                return Read();
            }
        }

        return IsNearOptimum ? Read() : null;
    }

    /// <summary>Adds the limits and penalties that the point shows a need for, and says whether there were any.</summary>
    private bool Grow(double[][] prices)
    {
        var values = Values();
        var addedLimits = model.AddMissingLimits(values);
        var addedImbalances = Gap <= Tolerance ? model.Imbalances.AddWanted(values, prices) : model.Imbalances.AddWanted(prices);
        if (!addedLimits && !addedImbalances)
        {
            return false;
        }

        program = new InteriorProgram(model, program.Plans.Select(block => block.Parts), program.Save());
        return true;
    }

    /// <summary>
    /// Near its bounds the point could only creep towards rows that it misses by much, so it starts again further from them.
    /// </summary>
    private void Restart()
    {
        var aim = Math.Max(firstAim, program.Aim * Missed / program.Complementarity);
        var cold = program.Save() with { Columns = [], Slacks = [], Aim = aim };
        program = new InteriorProgram(model, program.Plans.Select(block => block.Parts), cold);
    }

    private Estimate Read()
    {
        var amounts = model.Amounts(Values());
        var duals = program.Duals();
        bool IsNear(MarketRow row) =>
            row.Activity(amounts[row.Period]) is var mw && Math.Min(row.Upper - mw, mw - row.Lower) < (NearShare * Math.Abs(mw)) + NearMw;
        var online = new double[]?[search.Problem.Units.Length];

        // Far from the optimum nearly every unit is partly online, and a fallback would run them all. Only the prices tell anything there.
        Array.ForEach(IsNearOptimum ? program.Plans : [], block => online[block.Unit.Index] = block.Online());
        var standing = search.Problem.StandingRows.ToHashSet();
        var near = model.MarketRows.Where(pair => standing.Contains(pair.Row) || IsNear(pair.Row));
        return new Estimate([.. near.Select(pair => (pair.Row, duals[pair.Index]))], online);
    }

    /// <summary>By column, with the model told what the plans deliver besides.</summary>
    private double[] Values()
    {
        model.Planned = program.Planned();
        var points = program.Save().Columns;
        var values = new double[model.Program.Columns];
        Array.ConvertAll(points, point => point.Value).CopyTo(values, 0);
        foreach (var column in model.Penalties.Select(penalty => penalty.Column).Concat(model.Imbalances.StandIns))
        {
            var isIdle = column >= points.Length || values[column] * level < IdlePenaltyMw * points[column].LowerPrice;
            values[column] = isIdle ? 0 : values[column];
        }

        return values;
    }

    private (Plan Plan, double Weight)[][] FirstPlans(MeritOrder meritOrder)
    {
        var problem = search.Problem;
        var plans = Array.ConvertAll(problem.Units, _ => new List<Plan>());
        foreach (var (energy, reserve) in FirstPrices)
        {
            var prices = meritOrder.Estimate.Prices(problem);
            foreach (var period in prices)
            {
                Array.ConvertAll(period[..problem.Locations.Count], price => price + (energy * level)).CopyTo(period, 0);
                Array.ForEach(problem.Offers, offer => period[offer.Commodity] = reserve * level);
            }

            foreach (var plan in subproblems.BestPlans(prices).OfType<Plan>())
            {
                if (!plans[plan.Unit.Index].Exists(plan.DeliversAs))
                {
                    plans[plan.Unit.Index].Add(plan);
                }
            }
        }

        return [.. plans.Where(own => own.Count > 0).Select(own => own.Select(plan => (plan, 1.0)).ToArray())];
    }
}
