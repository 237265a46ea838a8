namespace Headroom.Clearing;

/// <summary>
/// The core's relaxation as it grows, held twice so that two sides of a choice are solved at once. Both copies gain the same rows and
/// columns in the same order, so a basis of one serves the other. Each side always goes to the same copy, so no answer depends on the
/// threads.
/// </summary>
internal sealed class CoreRelaxation : IDisposable
{
    private readonly Incumbent search;
    private readonly Subproblems subproblems;
    private readonly Margin? margin;

    // The second copy is made when it is first needed, and is then given what the first has gained.
    private readonly List<CoreModel> models = [];
    private readonly List<Func<MarketModel, bool>> growth = [];
    private Core core;

    // What the copies are built from, and the latest solution without bounds, which guides those of a wider core.
    private Estimate estimate, unbounded;

    public CoreRelaxation(Incumbent search, Subproblems subproblems, Estimate estimate)
        : this(search, subproblems, Core.Around(estimate, search.Problem, subproblems), estimate, null)
    {
    }

    private CoreRelaxation(Incumbent search, Subproblems subproblems, Core core, Estimate estimate, Margin? margin)
    {
        this.search = search;
        this.subproblems = subproblems;
        this.core = core;
        this.estimate = unbounded = estimate;
        this.margin = margin;
    }

    /// <summary>Rises whenever the core is widened, which makes every earlier basis useless.</summary>
    public int Generation { get; private set; }

    public int Solves { get; private set; }

    /// <summary>Once it has been, a missing solution no longer shows that there is none.</summary>
    public bool WasStopped { get; private set; }

    private Workers Workers => search.Problem.Workers;

    /// <summary>Null if there is no solution within the bounds, or no time.</summary>
    public CoreSolution? Solve(CountBound[] bounds, Basis? start) => SolveEach([bounds], start)[0];

    /// <param name="sides">One or two.</param>
    public CoreSolution?[] SolveEach(CountBound[][] sides, Basis? start)
    {
        Solves += sides.Length;
        while (models.Count < sides.Length)
        {
            models.Add(new CoreModel(search, subproblems, core, estimate, margin));
            growth.ForEach(grow => grow(models[^1].Model));
        }

        var solutions = Workers.Each(sides.Length, side => models[side].Solve(sides[side], start, search.Deadline));
        WasStopped |= models.Exists(model => model.WasStopped);
        return solutions;
    }

    public CorePricing?[] Price(CoreSolution?[] sides) =>
        Workers.Each(sides.Length, side => sides[side] is { } solution ? models[side].Price(solution, Workers.One) : null);

    public Estimate Read(CoreSolution solution) => Estimate.Of(models[0].Model, solution.Linear, core.States);

    /// <summary>A smaller relaxation for a dive from some solution, or null if this one is small enough.</summary>
    public CoreRelaxation? AtMargin(CoreSolution solution)
    {
        var model = models[0].Model;
        if (model.Program.Rows + model.Program.Columns < search.Problem.Options.LargeProgram)
        {
            return null;
        }

        var relaxed = Read(solution);
        var narrower = core.Within(relaxed);
        return new CoreRelaxation(search, subproblems, narrower, relaxed, Margin.Of(narrower, subproblems, model, solution.Linear));
    }

    /// <summary>Solves again for as long as the solution breaks a limit, or wants a penalty, that the models lack.</summary>
    public CoreSolution? Secure(CoreSolution? solution)
    {
        while (solution is not null && Grow(solution.Linear))
        {
            solution = Solve(solution.Bounds, solution.Basis);
        }

        return solution;
    }

    /// <summary>Widens the core, and solves again, until units outside it could gain no more than some share of the cost.</summary>
    /// <param name="cutoff">A bound that is high enough as it is.</param>
    public (CoreSolution? Solution, double Bound) Complete(CoreSolution? solution, double share, double cutoff)
    {
        var bound = double.NegativeInfinity;
        while ((solution = Secure(solution)) is not null && margin is null)
        {
            var pricing = models[0].Price(solution, Workers);
            bound = Math.Max(bound, pricing.Bound);
            unbounded = solution.Bounds.Length == 0 ? Read(solution) : unbounded;
            if (pricing.OutsideGain <= share * Math.Abs(solution.Cost) || bound >= cutoff || search.Deadline.Passed)
            {
                break;
            }

            solution = Widen(core.Admitting(pricing.Outside.Select(unit => unit.Plan)), solution.Bounds);
        }

        return (solution, bound);
    }

    /// <summary>
    /// For bounds that leave the core no solution. They leave the whole problem none either if every unit that they count is wholly open,
    /// so any that is not is opened, and they are tried again.
    /// </summary>
    public CoreSolution? Reopen(CountBound[] bounds)
    {
        Unit[] settled = [.. bounds.SelectMany(bound => bound.Count.Units).Where(unit => !core.IsOpen(unit.Index))];
        return settled.Length == 0 || search.Deadline.Passed ? null : Widen(core.Opening(settled), bounds);
    }

    /// <summary>Dispatches the schedule of a solution that has no fraction.</summary>
    public void Offer(CoreSolution solution)
    {
        var estimate = Read(solution);
        var online = Array.ConvertAll(estimate.Online, shares => Array.ConvertAll(shares!, share => share > 0.5));
        search.Offer(new CommitmentSchedule(online), estimate);
    }

    public void Dispose() => models.ForEach(model => model.Dispose());

    private CoreSolution? Widen(Core wider, CountBound[] bounds)
    {
        var prices = unbounded.ShadowPrices.ToDictionary();
        var rows = models[0].Model.MarketRows.Select(pair => pair.Row);
        estimate = unbounded with { ShadowPrices = [.. rows.Select(row => (row, prices.GetValueOrDefault(row)))] };
        core = wider;
        Dispose();
        models.Clear();
        growth.Clear();
        Generation++;
        return Solve(bounds, null);
    }

    private bool Grow(Solution solution)
    {
        var prices = models[0].Model.Prices(solution.Duals);
        var missing = models[0].Model.MissingLimits(solution.Values);
        bool Apply(MarketModel model)
        {
            var addedImbalances = model.Imbalances.AddWanted(solution.Values, prices);
            return model.AddLimits(missing, solution.Values) || addedImbalances;
        }

        var grew = Workers.Each(models.Count, copy => Apply(models[copy].Model))[0];
        if (grew && models.Count == 1)
        {
            growth.Add(Apply);
        }

        return grew;
    }
}
