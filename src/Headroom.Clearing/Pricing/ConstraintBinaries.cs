namespace Headroom.Clearing;

/// <summary>
/// Chooses the binaries of the operator's constraints in a dispatch, and holds them so that it can be priced. They are few and the program
/// is large, so a depth-first branch and bound from the last basis is far quicker than the solver's search, which takes over if it is not.
/// </summary>
internal sealed class ConstraintBinaries(MarketModel model, Deadline deadline)
{
    private const int MostNodes = 300;
    private const double IntegerTolerance = 1e-9;

    // Two choices a few cents apart can have quite different prices, so the gap is only what rounding needs.
    private const double RelativeGap = 1e-12, AbsoluteGap = 1e-6;

    private readonly (int Column, double Lower, double Upper)[] binaries =
        [.. model.Binaries.Select(column => (column, model.Program.ColumnLower[column], model.Program.ColumnUpper[column]))];

    private Solution? best;
    private double cutoff;
    private int nodes;
    private bool gaveUp;

    /// <summary>Whether no other choice costs less.</summary>
    public bool IsProven => !gaveUp;

    /// <param name="relaxed">The optimum with the binaries free between 0 and 1.</param>
    /// <returns>The optimum with them held.</returns>
    public Solution Run(Solution relaxed)
    {
        // With every column of unserved energy in place a solve only ever rises, so it can be cut off.
        model.Imbalances.AddAll();

        // A wrong choice usually pays penalties, and is slow to solve to the end. So the first search passes over all that are that dear.
        foreach (var limit in new[] { relaxed.Bound + model.Problem.Case.Penalties.UnservedEnergy[0], double.PositiveInfinity })
        {
            if (best is null)
            {
                cutoff = limit;
                Explore(relaxed);
            }
        }

        model.Program.Cutoff = double.PositiveInfinity;
        var held = Hold((best ?? relaxed).Values);
        return gaveUp && !deadline.Passed ? BySolver(held) : held;
    }

    private bool CanImprove(Solution node) => node.Bound < cutoff;

    private void Explore(Solution node)
    {
        if (node.Status != SolveStatus.Optimal || !CanImprove(node))
        {
            return;
        }

        var open = Array.FindIndex(binaries, binary => node.Values[binary.Column] is > IntegerTolerance and < 1 - IntegerTolerance);
        if (open < 0)
        {
            best = node;
            cutoff = node.Bound - AbsoluteGap - (RelativeGap * Math.Abs(node.Bound));
            return;
        }

        var (column, lower, upper) = binaries[open];
        var nearer = Math.Round(node.Values[column]);
        foreach (var side in new[] { nearer, 1 - nearer }.Where(_ => CanImprove(node)))
        {
            nodes++;
            gaveUp |= nodes > MostNodes || (best is not null && deadline.Passed);
            if (!gaveUp)
            {
                model.Program.SetBounds(column, side, side);

                // Refining a slope lowers the cost, so a model that has one is solved to the end.
                model.Program.Cutoff = model.SlopedSteps.Count == 0 ? cutoff : double.PositiveInfinity;
                Explore(model.Solve(default));
            }
        }

        model.Program.SetBounds(column, lower, upper);
    }

    /// <summary>Searches again for as long as the choice calls for rows or columns that the model lacked.</summary>
    private Solution BySolver(Solution held)
    {
        while (true)
        {
            var size = (model.Program.Rows, model.Program.Columns);
            Array.ForEach(binaries, binary => model.Program.SetBounds(binary.Column, binary.Lower, binary.Upper));
            var start = binaries.Select(binary => (binary.Column, Math.Round(held.Values[binary.Column])));
            var found = model.Solver.SolveInteger(new IntegerSearch(Gap: 0) { Start = [.. start] }, deadline);
            held = Hold(found.Values.Length > 0 ? found.Values : held.Values);
            if (found.Status != SolveStatus.Optimal || size == (model.Program.Rows, model.Program.Columns))
            {
                gaveUp = found.Status != SolveStatus.Optimal;
                return held;
            }
        }
    }

    private Solution Hold(double[] values)
    {
        foreach (var (column, _, _) in binaries)
        {
            model.Program.SetBounds(column, Math.Round(values[column]), Math.Round(values[column]));
        }

        return model.Solve(default);
    }
}
