using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>
/// The auction's linear program. It is written in bus angles, where a bid has two entries and a limit after an outage four: in shift
/// factors every limit would have an entry for every bid. Limits are added as the awards break them.
/// </summary>
internal sealed class RightsProgram
{
    private const double Free = double.PositiveInfinity;

    /// <summary>In MW and in dollars: a hundredth of what the audit allows.</summary>
    private const double Exact = 1e-5;

    /// <summary>Each lot joins two buses that may lie anywhere, so beyond so many the factors that break ties are nearly dense.</summary>
    private const int MostTiedLots = 200;

    /// <summary>The limits that are broken worst cure most of the others.</summary>
    private const int RowsPerRound = 300;

    private readonly FeasibilityTest test;
    private readonly RightLot[] lots;
    private readonly LinearProgram program = new();
    private readonly int[] angles;
    private readonly Dictionary<RightsLimit, (CapacityRow Row, int Index)> limits = [];

    /// <summary>Bus or node → the row that balances it. A slack bus has none.</summary>
    private readonly Dictionary<string, int> balances = [];

    public RightsProgram(FeasibilityTest test, RightLot[] lots)
    {
        this.test = test;
        this.lots = lots;
        var grid = test.Grid;

        // max Σ price × MW, with the lots as the first columns
        Array.ForEach(lots, lot => program.AddColumn(0, lot.Mw, -lot.Price));
        var slacks = grid.Slacks.ToHashSet();
        angles = [.. grid.Buses.Select((_, bus) => slacks.Contains(bus) ? program.AddColumn(0, 0) : program.AddColumn(-Free, Free))];

        // at each bus: MW of the rights from it − MW of those to it − Σ flows out = 0
        foreach (var bus in grid.Buses.Where((_, index) => !slacks.Contains(index)))
        {
            balances[bus] = program.AddRow(0, 0);
        }

        foreach (var (index, branch) in grid.Branches.Index().Where(each => grid.InService[each.Index]))
        {
            AtBalance(branch.From, row => AddFlow(row, index, -1));
            AtBalance(branch.To, row => AddFlow(row, index, 1));
        }

        foreach (var node in lots.SelectMany(lot => new[] { lot.Source, lot.Sink }).Except(grid.Buses))
        {
            AddNode(node);
        }

        foreach (var (column, lot) in lots.Index())
        {
            AtBalance(lot.Source, row => program.Add(row, column, 1));
            AtBalance(lot.Sink, row => program.Add(row, column, -1));
        }
    }

    /// <returns>Each lot's award, and each limit's shadow price.</returns>
    public (double[] AwardsMw, List<(CapacityRow Row, double Price)> Limits) Solve(SolverKind kind, Deadline deadline)
    {
        StartUnlimited();
        using var solver = ISolver.For(program, kind);
        while (true)
        {
            var optimum = solver.SolveLinear(deadline);
            deadline.Cancellation.ThrowIfCancellationRequested();
            if (optimum.Status != SolveStatus.Optimal)
            {
                throw new ClearingException(deadline.Passed ? "The auction ran out of time." : "The solver found no awards.");
            }

            if (!AddBroken(optimum.Values) && SharedAwards(optimum) is var values && (values == optimum.Values || !AddBroken(values)))
            {
                return ([.. lots.Select((lot, column) => Math.Clamp(values[column], 0, lot.Mw))], LeastPrices(optimum));
            }
        }
    }

    /// <summary>
    /// The solver's own awards stand where the least-squares choice is too large to make, or is less exact than they are.
    /// </summary>
    private double[] SharedAwards(Solution optimum)
    {
        if (program.ReducedCosts(optimum.Duals).Take(lots.Length).Count(reduced => Math.Abs(reduced) <= RightsTies.Tie) > MostTiedLots)
        {
            return optimum.Values;
        }

        var values = RightsTies.Awards(program, optimum, lots.Length);
        var flows = Flows(values);
        return limits.Values.All(limit => limit.Row.ExcessMw(flows) is < Exact and var excessMw
            && (excessMw > -Exact || optimum.Duals[limit.Index] > -Exact)) ? values : optimum.Values;
    }

    /// <summary>The same holds for the solver's own shadow prices.</summary>
    private List<(CapacityRow Row, double Price)> LeastPrices(Solution optimum)
    {
        List<(CapacityRow, double)> Priced(double[] duals) =>
            [.. limits.Values.Select(limit => (limit.Row, Math.Max(0, -duals[limit.Index])))];
        if (lots.Length > MostTiedLots)
        {
            return Priced(optimum.Duals);
        }

        var least = Priced(RightsTies.Duals(program, optimum, limits.Values.Select(limit => limit.Index)));
        var prices = test.Prices(least);
        bool IsContent(RightLot lot, double mw) => lot.Price - (prices[lot.Sink] - prices[lot.Source]) is var gain
            && (gain < Exact || mw > lot.Mw - Exact) && (gain > -Exact || mw < Exact);
        return lots.Zip(optimum.Values, IsContent).All(content => content) ? least : Priced(optimum.Duals);
    }

    private double[] Flows(double[] values) => test.Flows(lots.Select((lot, column) => (lot.Source, lot.Sink, values[column])));

    /// <returns>Whether the awards break any limit that the program lacked.</returns>
    private bool AddBroken(double[] values)
    {
        var before = limits.Count;
        var flows = Flows(values);
        var missing = test.Broken(flows).Where(row => !limits.ContainsKey(row.Limit))
            .OrderByDescending(row => row.ExcessMw(flows) / (1 + row.RoomMw));
        foreach (var broken in missing.DistinctBy(row => (row.Limit.Subject, row.Limit.Direction)).Take(RowsPerRound))
        {
            var row = program.AddRow(-Free, broken.RoomMw);
            Array.ForEach(broken.Weights, term => AddFlow(row, term.Branch, term.Weight));
            limits[broken.Limit] = (broken, row);
        }

        return limits.Count > before;
    }

    /// <summary>
    /// With no limits, each lot is taken whole if its price is above 0, and the angles follow. Given that basis the solver begins with
    /// the limits, and is spared a presolve that fills the network's rows.
    /// </summary>
    private void StartUnlimited()
    {
        const int AtLower = 0, Basic = 1, AtUpper = 2;
        int Status(int column) => column < lots.Length ? (lots[column].Price > 0 ? AtUpper : AtLower)
            : program.ColumnUpper[column] == 0 ? AtLower
            : Basic;
        program.Bases = new BasisMemory();
        program.Bases.Keep([.. Enumerable.Range(0, program.Columns).Select(Status)], [.. Enumerable.Repeat(AtLower, program.Rows)]);
    }

    /// <summary>A node's net injection is a column of its own, so that its buses are named once and not by every bid.</summary>
    private void AddNode(string node)
    {
        var injection = program.AddColumn(-Free, Free);
        balances[node] = program.AddRow(0, 0);
        program.Add(balances[node], injection, -1);
        foreach (var (bus, share) in test.Paths.Shares(node))
        {
            AtBalance(bus, row => program.Add(row, injection, share));
        }
    }

    // flow = susceptance × (angle at From − angle at To)
    private void AddFlow(int row, int branch, double weight)
    {
        var susceptance = test.PowerFlow.Susceptances[branch];
        program.Add(row, angles[test.Grid.From[branch]], weight * susceptance);
        program.Add(row, angles[test.Grid.To[branch]], -weight * susceptance);
    }

    private void AtBalance(string location, Action<int> add)
    {
        if (balances.TryGetValue(location, out var row))
        {
            add(row);
        }
    }
}
