using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>
/// One linear or integer program of a problem, with what its columns and rows mean. Its objective is in dollars per hour.
/// </summary>
internal sealed class MarketModel : IDisposable
{
    private readonly List<(int Commodity, int Column, double Amount)>[] deliveries;
    private readonly double[][] fixedAmounts;
    private readonly List<(MarketRow Row, int Index)>[] rowsOfPeriod;
    private readonly Dictionary<MarketRow, int> rows = [];
    private readonly Dictionary<Relief, Term[]> reliefs = [];
    private ISolver? solver;
    private PriceGuide? guide;

    /// <param name="tangents">Given for a model that searches for a commitment, and null for one that dispatches and prices one.</param>
    public MarketModel(Problem problem, TangentPoints? tangents)
    {
        Problem = problem;
        Tangents = tangents;
        Units = new UnitVariables?[problem.Units.Length];
        var periods = Enumerable.Range(0, problem.Periods);
        deliveries = [.. periods.Select(_ => new List<(int, int, double)>())];
        fixedAmounts = [.. periods.Select(_ => new double[problem.Commodities])];
        rowsOfPeriod = [.. periods.Select(_ => new List<(MarketRow, int)>())];
        Imbalances = new Imbalances(this);
        LineLosses = new LineLosses(this);
        BranchLosses = new BranchLosses(this);
        ResistiveLosses = new ResistiveLosses(this);
    }

    public Problem Problem { get; }

    public TangentPoints? Tangents { get; }

    /// <summary>Whether it searches for a commitment. If not, it dispatches and prices one.</summary>
    public bool IsSearch => Tangents is not null;

    /// <summary>
    /// Whether deliveries stay out of the program's entries, for a method that takes the market's rows from them and from their
    /// coefficients. No <see cref="Solver"/> can solve such a program.
    /// </summary>
    public bool KeepsRowsFactored { get; init; }

    /// <summary>
    /// Whether a copy that is made later must have the same columns. It then leaves out the binaries of lines that a dispatch has been
    /// found to burn energy in, which only relaxes it.
    /// </summary>
    public bool IsCopied { get; init; }

    /// <summary>By period, then commodity: what is delivered besides the program's columns and constants.</summary>
    public double[][]? Planned { get; set; }

    public LinearProgram Program { get; } = new();

    public ISolver Solver => solver ??= ISolver.For(Program, Problem.Solver);

    public UnitVariables?[] Units { get; }

    public List<Term[]> DcFlows { get; } = [];

    /// <summary>The columns of the binaries in the operator's constraints.</summary>
    public List<int> Binaries { get; } = [];

    public Imbalances Imbalances { get; }

    public LineLosses LineLosses { get; }

    public BranchLosses BranchLosses { get; }

    public ResistiveLosses ResistiveLosses { get; }

    public List<SlopedStep> SlopedSteps { get; } = [];

    public IEnumerable<(MarketRow Row, int Index)> MarketRows => rowsOfPeriod.SelectMany(period => period);

    /// <summary>The rows of single resources that have a published shadow price.</summary>
    public List<(RowKey Key, int Index)> ResourceRows { get; } = [];

    public List<(RowKey Key, int Column, double Price)> Penalties { get; } = [];

    /// <summary>Columns that share a tie in proportion to their size, counted from their origin.</summary>
    public List<(int Column, double Origin, double Size)> Shares { get; } = [];

    public static MarketModel Of(Problem problem, IReadOnlyList<bool?[]?> states, TangentPoints? tangents, IEnumerable<MarketRow> limits)
    {
        var model = new MarketModel(problem, tangents);
        Formulation.AddResources(model, states);
        Formulation.AddSystem(model);
        foreach (var limit in limits)
        {
            model.Add(limit);
        }

        return model;
    }

    /// <summary>Says that a term supplies so much of a commodity. A constant must come before any of the market's rows.</summary>
    public void Deliver(int t, int commodity, Term term, double amount = 1)
    {
        if (term.IsConstant)
        {
            Problem.Locations.Add(fixedAmounts[t], t, commodity, amount * term.Constant);
            return;
        }

        deliveries[t].Add((commodity, term.Column, amount));
        BranchLosses.Enter(t, commodity, term.Column, amount);
        foreach (var (row, index) in KeepsRowsFactored ? [] : rowsOfPeriod[t])
        {
            Enter(index, term.Column, amount * Problem.Locations.Coefficient(row, commodity));
        }
    }

    /// <summary>Takes a unit's plan as given, with its cost.</summary>
    public void Deliver(Plan plan)
    {
        var commodities = Plan.Commodities(plan.Unit);
        foreach (var (slot, amount) in plan.Deliveries().Index())
        {
            Deliver(slot / commodities.Length, commodities[slot % commodities.Length], Term.Fixed(amount));
        }

        Program.Offset += plan.Cost;
    }

    public double FixedAmount(int t, int commodity) => fixedAmounts[t][commodity];

    public IReadOnlyList<(int Commodity, int Column, double Amount)> Deliveries(int t) => deliveries[t];

    /// <summary>Adds one of the market's rows, unless the model has it.</summary>
    public void Add(MarketRow row)
    {
        if (rows.ContainsKey(row))
        {
            return;
        }

        var constant = row.Activity(fixedAmounts[row.Period]);
        var index = Program.AddRow(row.Lower - constant, row.Upper - constant);
        rows[row] = index;
        rowsOfPeriod[row.Period].Add((row, index));
        foreach (var (commodity, column, amount) in KeepsRowsFactored ? [] : deliveries[row.Period])
        {
            Enter(index, column, amount * Problem.Locations.Coefficient(row, commodity));
        }

        if (row.Relief is { } relief)
        {
            var steps = reliefs.GetOrAdd(relief, () => [.. relief.Steps.Select(step => AddPenalty(relief.Key, step.Price, step.Mw))]);
            Array.ForEach(steps, step => Program.Add(index, step.Column, row.ReliefCoefficient));
        }

        if (row.Kind == ConstraintKind.Balance)
        {
            Imbalances.AddStandIns(row, index);
            ResistiveLosses.AddLoss(row, index);
        }
        else if (row.Tangent is not null)
        {
            ResistiveLosses.AddExcess(row, index);
        }
    }

    public Term AddPenalty(RowKey key, double price, double most = double.PositiveInfinity)
    {
        Penalties.Add((key, Program.AddColumn(0, most, price), price));
        return Term.Of(Penalties[^1].Column);
    }

    public void Share(Term term, double origin, double size)
    {
        if (!IsSearch && !term.IsConstant && size > Tolerances.ZeroMw)
        {
            Shares.Add((term.Column, origin, size));
        }
    }

    /// <summary>Has the first solve start from where the market's rows have some prices, which saves most of its pivots.</summary>
    public void Guide(Estimate estimate)
    {
        var prices = estimate.ShadowPrices.ToDictionary();
        guide = new PriceGuide(Program, MarketRows.Select(pair => (pair.Index, prices.GetValueOrDefault(pair.Row))));
    }

    /// <summary>Solves the linear program as it stands.</summary>
    public Solution SolveOnce(Deadline deadline)
    {
        var first = guide;
        guide = null;
        return first is null || Solver.IsStarted ? Solver.SolveLinear(deadline) : first.Solve(Solver, Problem.Workers, deadline);
    }

    /// <summary>Solves the linear program, and again for as long as its solution calls for rows or columns that it lacks.</summary>
    public Solution Solve(Deadline deadline)
    {
        var secure = false;
        while (true)
        {
            var solution = SolveOnce(deadline);
            if (solution.Status != SolveStatus.Optimal)
            {
                return solution;
            }

            var addedImbalances = Imbalances.AddWanted(solution.Values, Prices(solution.Duals));
            var refinedSlopes = RefineSlopes(solution);
            var grew = addedImbalances || refinedSlopes;

            // Refining moves little, so once the flows keep their limits they are not screened again until it is done.
            if (!secure || !grew)
            {
                secure = !AddMissingLimits(solution.Values);
            }

            if (secure && !grew)
            {
                return solution;
            }
        }
    }

    /// <summary>Adds the limits that a solution breaks and the tangents of losses that it lacks, and says whether there were any.</summary>
    public bool AddMissingLimits(double[] values) => AddLimits(MissingLimits(values), values);

    public List<MarketRow> MissingLimits(double[] values)
    {
        var amounts = Amounts(values);
        double Paid(Relief relief) => reliefs.GetValueOrDefault(relief)?[0].In(values) ?? 0;
        var missing = Problem.Network.Missing(amounts, rows.ContainsKey, Paid);
        missing.AddRange(Problem.Constraints.Broken(amounts).Where(row => !rows.ContainsKey(row)));
        missing.AddRange(Problem.Deliverable.Missing(amounts, rows.ContainsKey, Paid));
        return missing;
    }

    /// <summary>Adds some limits, and the tangents of losses that a solution lacks, and says whether there were any.</summary>
    public bool AddLimits(List<MarketRow> missing, double[] values)
    {
        missing.ForEach(Add);
        return ResistiveLosses.AddMissing(values) || missing.Count > 0;
    }

    /// <summary>By period, then commodity: net injections and reserves held.</summary>
    public double[][] Amounts(double[] values) => [.. fixedAmounts.Select((constant, t) =>
    {
        var amounts = constant.ToArray();
        Dense.AddMultiple(amounts, 1, Planned?[t]);
        foreach (var (commodity, column, amount) in deliveries[t])
        {
            Problem.Locations.Add(amounts, t, commodity, column < values.Length ? amount * values[column] : 0);
        }

        return amounts;
    })];

    /// <summary>By period, then commodity: LMPs, and reserve prices net of intertie congestion.</summary>
    public double[][] Prices(double[] duals) => Problem.Locations.WithNodePrices(Array.ConvertAll(rowsOfPeriod, period =>
    {
        var prices = new double[Problem.Commodities];
        foreach (var (row, index) in period.Where(pair => pair.Index < duals.Length && duals[pair.Index] != 0))
        {
            row.AddTo(prices, duals[index]);
        }

        BranchLosses.AddTo(prices, Array.IndexOf(rowsOfPeriod, period), duals);
        return prices;
    }));

    /// <summary>The market's rows that have a shadow price, which are those that the next model of the problem should start with.</summary>
    public IEnumerable<(MarketRow Row, double Price)> ShadowPrices(double[] duals) =>
        MarketRows.Where(pair => pair.Index < duals.Length && Math.Abs(duals[pair.Index]) > Tolerances.ZeroCoefficient)
            .Select(pair => (pair.Row, duals[pair.Index]));

    public void Dispose() => solver?.Dispose();

    private bool RefineSlopes(Solution solution)
    {
        var refined = false;
        foreach (var step in SlopedSteps)
        {
            refined |= step.Refine(solution);
        }

        return refined;
    }

    private void Enter(int row, int column, double coefficient)
    {
        if (Math.Abs(coefficient) > Tolerances.ZeroCoefficient)
        {
            Program.Add(row, column, coefficient);
        }
    }
}
