namespace Headroom.Clearing;

/// <summary>A solution of the core's relaxation within some bounds.</summary>
/// <param name="Fractions">In order of group, then period.</param>
internal sealed record CoreSolution(CountBound[] Bounds, Solution Linear, Basis? Basis, Fraction[] Fractions)
{
    /// <summary>It is no bound on the whole problem: see <see cref="CoreModel.Price"/>.</summary>
    public double Cost => Linear.Bound;
}

/// <param name="Bound">On every schedule that keeps to the solution's bounds, in the core or not.</param>
/// <param name="Outside">The plans with which units would leave the core, and what each would gain.</param>
internal sealed record CorePricing(double Bound, (Plan Plan, double Gain)[] Outside)
{
    public double OutsideGain => Outside.Sum(unit => unit.Gain);
}

/// <summary>
/// The linear relaxation of the tight integer model, with only the core's commitments open. It is small enough for the dual simplex to
/// follow a branching in milliseconds.
/// </summary>
internal sealed class CoreModel : IDisposable
{
    /// <summary>Dollars per hour that only rounding can account for.</summary>
    private const double LeastGain = 1e-6;

    private readonly Subproblems subproblems;
    private readonly Core core;

    // The row is −1 where the count is one unit's own column.
    private readonly Dictionary<OnlineCount, (int Column, int Row)> counts = [];

    // The bounds that columns had before the last solve narrowed them.
    private readonly Stack<(int Column, double Lower, double Upper)> narrowed = [];

    /// <param name="margin">With one, the rest of the market is held as it is, and no solution may be priced.</param>
    public CoreModel(Incumbent search, Subproblems subproblems, Core core, Estimate estimate, Margin? margin)
    {
        this.subproblems = subproblems;
        this.core = core;
        Model = new MarketModel(search.Problem, search.Tangents) { IsCopied = true };
        bool IsModelled(int unit) => !subproblems.IsPooled(unit) && margin?.Held[unit] is null;
        Formulation.AddResources(Model, [.. core.States.Select((states, unit) => IsModelled(unit) ? states : null)]);
        Model.Program.DropIdleRows();
        subproblems.AddPooled(Model, margin);
        foreach (var plan in margin?.Held.OfType<Plan>() ?? [])
        {
            Model.Deliver(plan);
        }

        DeliverPresence();
        Array.ForEach(core.Counts, count => counts[count] = AddCount(count));
        Formulation.AddSystem(Model);
        foreach (var row in estimate.Rows)
        {
            Model.Add(row);
        }

        Model.Guide(estimate);
        Model.Program.IsBranchedOn = true;
    }

    public MarketModel Model { get; }

    /// <summary>Whether a solve has ever ended with neither a solution nor a proof that there is none.</summary>
    public bool WasStopped { get; private set; }

    /// <summary>Null if there is no solution within the bounds, or no time.</summary>
    /// <param name="start">Null goes on from the last solution.</param>
    public CoreSolution? Solve(CountBound[] bounds, Basis? start, Deadline deadline)
    {
        Hold(bounds);
        Model.Solver.StartFrom(start);
        var solution = Model.SolveOnce(deadline);
        WasStopped |= solution.Status == SolveStatus.Stopped;
        if (solution.Status != SolveStatus.Optimal)
        {
            return null;
        }

        Fraction[] fractions =
        [
            .. counts.Where(count => !OnlineCount.IsWhole(solution.Values[count.Value.Column]))
                .Select(count => new Fraction(count.Key, solution.Values[count.Value.Column])),
        ];

        // Where every unit is wholly online or offline, that is a schedule, whatever its starts add up to.
        var isSchedule = Array.TrueForAll(fractions, fraction => fraction.Count.Period is null);
        return new CoreSolution(bounds, solution, Model.Solver.Basis(), isSchedule ? [] : fractions);
    }

    /// <summary>
    /// The Lagrangian bound at a solution's prices: its cost, less what each unit could gain at those prices if it were free. A unit that
    /// is wholly open may instead gain nothing, since its rows relax it already.
    /// </summary>
    public CorePricing Price(CoreSolution solution, Workers workers)
    {
        var (_, values, duals, cost) = solution.Linear;
        var prices = Model.Prices(duals);
        var startPrices = new double[Model.Units.Length];
        foreach (var (count, (_, row)) in counts.Where(count => count.Value.Row >= 0 && duals[count.Value.Row] != 0))
        {
            foreach (var unit in count.Units)
            {
                (count.Period is { } t ? ref prices[t][unit.Presence] : ref startPrices[unit.Index]) += duals[row];
            }
        }

        bool?[][] allowed = [.. subproblems.Required];
        foreach (var (count, least, _) in solution.Bounds.Where(bound => counts[bound.Count].Row < 0))
        {
            var unit = count.Units[0].Index;
            allowed[unit] = [.. allowed[unit]];
            allowed[unit][count.Period!.Value] = least > 0;
        }

        (Plan? Plan, double Gain) Respond(int unit)
        {
            if (subproblems.Programs[unit] is not { } program)
            {
                return default;
            }

            var modelled = Model.Units[unit]!.NetCost(values, prices, startPrices[unit]);
            var gain = modelled - program.NetCost(prices, allowed[unit], startPrices[unit]);
            return core.IsOpen(unit) ? (null, Math.Min(0, gain))
                : (gain > LeastGain ? program.To(prices, allowed[unit], startPrices[unit]) : null, gain);
        }

        var responses = workers.Each(Model.Units.Length, Respond);
        return new CorePricing(
            cost - responses.Sum(unit => unit.Gain) - Model.Imbalances.Forgone(prices),
            [.. responses.Where(unit => unit.Plan is not null).Select(unit => (unit.Plan!, unit.Gain))]);
    }

    public void Dispose() => Model.Dispose();

    private (int Column, int Row) AddCount(OnlineCount count)
    {
        if (count is { Units: [var only], Period: { } period })
        {
            return (Model.Units[only.Index]!.Online[period].Column, -1);
        }

        // Σ online − count = 0 in one period, or Σ start − count = 0 over them all
        var sum = Sum.Of(count.Period is { } t ? count.Units.Select(unit => Online(unit, t)) : count.Units.SelectMany(Starts));
        var column = Model.Program.AddColumn(0, count.Most);
        return (column, Model.Program.Exactly(sum.Minus(Term.Of(column)), 0));
    }

    private Term Online(Unit unit, int t) => Model.Units[unit.Index]?.Online[t] ?? Term.Fixed(core.States[unit.Index][t]!.Value);

    private IEnumerable<Term> Starts(Unit unit) => Model.Units[unit.Index]?.Start ?? Enumerable.Range(0, unit.Periods)
        .Select(t => Term.Fixed(Online(unit, t).IsOne && !(t > 0 ? Online(unit, t - 1).IsOne : unit.InitiallyOnline)));

    private void DeliverPresence()
    {
        foreach (var v in Model.Units.OfType<UnitVariables>())
        {
            foreach (var (t, online) in v.Online.Index().Where(pair => !pair.Item.IsOne))
            {
                Model.Deliver(t, v.Unit.Presence, online);
                Model.Deliver(t, v.Unit.Presence, Term.Fixed(-1.0));
            }
        }
    }

    private void Hold(CountBound[] bounds)
    {
        var program = Model.Program;
        while (narrowed.TryPop(out var earlier))
        {
            program.SetBounds(earlier.Column, earlier.Lower, earlier.Upper);
        }

        // A narrower core has settled some of what a search has branched on.
        foreach (var (count, least, most) in bounds.Where(bound => counts.ContainsKey(bound.Count)))
        {
            var column = counts[count].Column;
            var lower = program.ColumnLower[column];
            var upper = program.ColumnUpper[column];
            narrowed.Push((column, lower, upper));
            program.SetBounds(column, Math.Max(least, lower), Math.Min(most, upper));
        }
    }
}
