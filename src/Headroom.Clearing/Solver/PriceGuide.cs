namespace Headroom.Clearing;

/// <summary>
/// Starts the simplex method from guesses of the shadow prices of the rows that tie a program together. At those prices the program falls
/// into small parts, which are solved apart and in linear time. Their bases, with a column that lets each tying row be missed at its
/// guess, are a basis of the whole. Those columns are held at 0, so the dual simplex has only them to drive out. A poor guess costs time,
/// and nothing else.
/// </summary>
internal sealed class PriceGuide
{
    /// <summary>Parts are solved together up to so many columns.</summary>
    private const int ColumnsPerBatch = 1500;

    private readonly LinearProgram program;
    private readonly (int Row, int Column, double Price)[] misses;

    /// <summary>It must be made before a solver has seen the program.</summary>
    public PriceGuide(LinearProgram program, IEnumerable<(int Row, double Price)> guesses)
    {
        this.program = program;
        misses = [.. guesses.Select(guess => (guess.Row, program.AddColumn(0, 0), guess.Price))];
        Array.ForEach(misses, miss => program.Add(miss.Row, miss.Column, 1));
    }

    public Solution Solve(ISolver solver, Workers workers, Deadline deadline)
    {
        Array.ForEach(misses, miss => program.SetCost(miss.Column, miss.Price));
        solver.StartFrom(Start(workers, deadline));
        var solution = solver.SolveLinear(deadline);

        // A column that is still in the basis would pin its row's price to the guess, and the duals would be no vertex.
        var isPinned = solution.Status == SolveStatus.Optimal
            && misses.Any(miss => miss.Price != 0 && Math.Abs(solution.Duals[miss.Row] - miss.Price) < Tolerances.Feasibility);
        Array.ForEach(misses, miss => program.SetCost(miss.Column, 0));
        return isPinned ? solver.SolveLinear(deadline) : solution;
    }

    /// <summary>Null if some part has no optimum.</summary>
    private Basis? Start(Workers workers, Deadline deadline)
    {
        var duals = new double[program.Rows];
        var isTying = new bool[program.Rows];
        var basis = new Basis(new BasisStatus[program.Columns], new BasisStatus[program.Rows]);
        Array.Fill(basis.Rows, BasisStatus.Basic);
        foreach (var (row, column, price) in misses)
        {
            isTying[row] = true;
            if (price != 0 && double.IsFinite((price > 0 ? program.RowLower : program.RowUpper)[row]))
            {
                duals[row] = price;
                basis.Rows[row] = price > 0 ? BasisStatus.Lower : BasisStatus.Upper;
                basis.Columns[column] = BasisStatus.Basic;
            }
        }

        var costs = program.ReducedCosts(duals);
        var parts = new ProgramParts(program, isTying);
        foreach (var column in parts.Loose.Where(column => basis.Columns[column] != BasisStatus.Basic))
        {
            var rises = costs[column] < 0 || !double.IsFinite(program.ColumnLower[column]);
            var atUpper = rises && double.IsFinite(program.ColumnUpper[column]);
            basis.Columns[column] = atUpper ? BasisStatus.Upper : BasisStatus.Lower;
        }

        var batches = ProgramParts.Batches(parts.Connected, ColumnsPerBatch);
        var solved =
            workers.Each(batches.Count, batch => Solve(parts, [.. batches[batch].SelectMany(part => part)], costs, basis, deadline));
        return solved.Contains(false) ? null : basis;
    }

    /// <summary>Solves some parts and writes their statuses into the basis.</summary>
    private bool Solve(ProgramParts parts, int[] columns, double[] costs, Basis basis, Deadline deadline)
    {
        var (rows, entries) = parts.RowsOf(columns);
        var own = new LinearProgram { IsBranchedOn = true };
        Array.ForEach(columns, column => own.AddColumn(program.ColumnLower[column], program.ColumnUpper[column], costs[column]));
        Array.ForEach(rows, row => own.AddRow(program.RowLower[row], program.RowUpper[row]));
        Array.ForEach(entries, entry => own.Add(entry.Row, entry.Column, entry.Value));
        using var solver = new HighsSolver(own);
        try
        {
            if (solver.SolveLinear(deadline).Status != SolveStatus.Optimal || solver.Basis() is not var (columnStatuses, rowStatuses))
            {
                return false;
            }

            for (var j = 0; j < columns.Length; j++)
            {
                basis.Columns[columns[j]] = columnStatuses[j];
            }

            for (var i = 0; i < rows.Length; i++)
            {
                basis.Rows[rows[i]] = rowStatuses[i];
            }

            return true;
        }
        catch (ClearingException)
        {
            return false;
        }
    }
}
