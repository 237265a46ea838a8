using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>
/// Piecewise losses on branches. A loss is a withdrawal at the bus that the flow reaches, so every row over net injections stays as it
/// is. It depends on every flow, and shift factors for all of them would be dense, so the flows are columns, tied to the injections by
/// Kirchhoff's two laws (the cycle formulation of Hörsch et al., 2018).
/// </summary>
internal sealed class BranchLosses(MarketModel model)
{
    private readonly Problem problem = model.Problem;

    /// <summary>By period, then bus: the row of its current law, or −1 at a slack bus. Null in a period without such losses.</summary>
    private readonly int[]?[] busRows = new int[]?[model.Problem.Periods];

    /// <summary>Each flow's coefficients in the two laws.</summary>
    private readonly List<(int Period, int Branch, int Row, double Coefficient)> laws = [];

    /// <summary>The rows whose shadow prices make up the marginal losses.</summary>
    public List<int> Rows { get; } = [];

    public static bool AppliesTo(Problem problem) => problem.Grid.Branches.Any(LossCurve.IsGivenFor);

    /// <summary>Comes after every other constant of a model has been delivered.</summary>
    public void Add()
    {
        if (!AppliesTo(problem))
        {
            return;
        }

        var loops = new Dictionary<Grid, List<(int Branch, int Sign)[]>>();
        for (var t = 0; t < problem.Periods; t++)
        {
            var grid = problem.GridAt(t);
            var flows = AddFlows(t, grid);
            AddCurrentLaw(t, grid, flows);
            foreach (var loop in loops.GetOrAdd(grid, () => Loops.Of(grid)))
            {
                AddVoltageLaw(grid, flows, loop);
            }
        }
    }

    /// <summary>Enters a column that supplies a commodity in the current law of each bus that it reaches.</summary>
    public void Enter(int t, int commodity, int column, double amount)
    {
        if (busRows[t] is not { } rows || commodity >= problem.Locations.Count)
        {
            return;
        }

        foreach (var (bus, share) in problem.Locations.Shares(t, commodity).Where(at => rows[at.Bus] >= 0))
        {
            model.Program.Add(rows[bus], column, share * amount);
        }
    }

    /// <summary>Adds to each bus's price what the losses that its injection causes are worth.</summary>
    public void AddTo(double[] prices, int t, double[] duals)
    {
        foreach (var (bus, row) in (busRows[t] ?? []).Index())
        {
            prices[bus] += row >= 0 ? duals[row] : 0;
        }
    }

    /// <summary>By period and branch: minus what one more MW of its flow costs in losses.</summary>
    public ILookup<int, (RowKey Key, double Price)> ShadowPrices(double[] duals) => laws
        .Where(entry => LossCurve.IsGivenFor(problem.Grid.Branches[entry.Branch]))
        .ToLookup(
            entry => entry.Period,
            entry => (new RowKey(ConstraintKind.Loss, problem.Grid.Branches[entry.Branch].Id, entry.Period),
                -entry.Coefficient * duals[entry.Row]));

    /// <returns>By branch; null for one that is out of service.</returns>
    private SegmentedFlow?[] AddFlows(int t, Grid grid)
    {
        var flows = new SegmentedFlow?[grid.Branches.Length];
        var largestFlowMw = 0.0;
        var lost = Array.ConvertAll(grid.Buses, _ => new Sum());
        foreach (var (index, branch) in grid.Branches.Index().Where(pair => grid.InService[pair.Index]))
        {
            var curve = LossCurve.Of(branch, t);
            var flow = model.LineLosses.Add(new LinePeriod(IsDc: false, index, t), grid.From[index], grid.To[index], curve.Stretches);
            flows[index] = flow;
            largestFlowMw = Math.Max(largestFlowMw, model.LineLosses.MostFlowMw(flow.Line));
            model.Deliver(t, flow.From, Term.Fixed(curve.FixedAtFromMw), -1);
            model.Deliver(t, flow.To, Term.Fixed(curve.FixedAtToMw), -1);
            foreach (var (stretch, column) in flow.Stretches.Zip(flow.Columns))
            {
                lost[flow.From].Plus(Term.Of(column), stretch.LossAtFrom);
                lost[flow.To].Plus(Term.Of(column), stretch.LossAtTo);
            }
        }

        foreach (var (bus, sum) in lost.Index().Where(pair => pair.Item.Terms.Count > 0))
        {
            // loss at a bus = Σ loss factor·flow in each segment that flows to it. One column keeps rows of shift factors short.
            var mostMw = sum.Terms.Sum(term => Math.Abs(term.Coefficient)) * 2 * largestFlowMw;
            var loss = Term.Of(model.Program.AddColumn(-mostMw, mostMw));
            Rows.Add(model.Program.Exactly(sum.Minus(loss), 0));
            model.Deliver(t, bus, loss, -1);
        }

        return flows;
    }

    // net injection − Σ flows out + Σ flows in = 0. At a slack bus it follows from the island's balance.
    private void AddCurrentLaw(int t, Grid grid, SegmentedFlow?[] flows)
    {
        var rows = new int[grid.Buses.Length];
        for (var bus = 0; bus < rows.Length; bus++)
        {
            var constant = model.FixedAmount(t, bus);
            rows[bus] = grid.Slacks[grid.IslandOf[bus]] == bus ? -1 : model.Program.AddRow(-constant, -constant);
        }

        busRows[t] = rows;
        Rows.AddRange(rows.Where(row => row >= 0));
        foreach (var (commodity, column, amount) in model.Deliveries(t))
        {
            Enter(t, commodity, column, amount);
        }

        foreach (var flow in flows.OfType<SegmentedFlow>())
        {
            EnterFlow(flow, rows[flow.From], -1);
            EnterFlow(flow, rows[flow.To], 1);
        }
    }

    // Σ ±(reactance·flow + baseMva·phase shift) = 0 round a loop
    private void AddVoltageLaw(Grid grid, SegmentedFlow?[] flows, (int Branch, int Sign)[] loop)
    {
        var scale = loop.Max(step => Math.Abs(grid.Branches[step.Branch].Reactance));
        var shiftDegrees = loop.Sum(step => step.Sign * grid.Branches[step.Branch].PhaseShiftDegrees);
        var driven = -problem.Case.BaseMva * double.DegreesToRadians(shiftDegrees) / scale;
        var row = model.Program.AddRow(driven, driven);
        Rows.Add(row);
        foreach (var (branch, sign) in loop)
        {
            EnterFlow(flows[branch]!, row, sign * grid.Branches[branch].Reactance / scale);
        }
    }

    private void EnterFlow(SegmentedFlow flow, int row, double coefficient)
    {
        if (row >= 0)
        {
            laws.Add((flow.Line.Period, flow.Line.Index, row, coefficient));
            Array.ForEach(flow.Columns, column => model.Program.Add(row, column, coefficient));
        }
    }
}
