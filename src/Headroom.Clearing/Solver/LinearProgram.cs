using System.Runtime.InteropServices;

namespace Headroom.Clearing;

/// <summary>A minimisation that only grows, so that a solver can take what is new and keep its basis.</summary>
internal sealed class LinearProgram
{
    /// <summary>
    /// Solvers drop any entry this small. Entries that should cancel, as a DC line's two ends do, can leave 1e-16, which ruins scaling.
    /// </summary>
    public const double NegligibleEntry = 1e-12;

    private readonly List<double> columnLower = [], columnUpper = [], costs = [], rowLower = [], rowUpper = [];
    private readonly List<int> integers = [];
    private readonly List<Entry> entries = [];

    public int Columns => costs.Count;

    public int Rows => rowLower.Count;

    public double Offset { get; set; }

    /// <summary>A solver may stop once it knows that the objective will be above this.</summary>
    public double Cutoff { get; set; } = double.PositiveInfinity;

    /// <summary>Whether it will be solved many times over, with a few bounds changed each time.</summary>
    public bool IsBranchedOn { get; set; }

    /// <summary>Where a solver may find a basis to start from, and leave its own.</summary>
    public BasisMemory? Bases { get; set; }

    /// <summary>Whether some columns are only a fraction of a kW wide.</summary>
    public bool HasSlivers { get; set; }

    /// <summary>Rises whenever the bounds or the cost of an existing column change.</summary>
    public int Revision { get; private set; }

    /// <summary>True once a row of constants alone has been added that does not hold.</summary>
    public bool Contradicted { get; private set; }

    public ReadOnlySpan<double> ColumnLower => CollectionsMarshal.AsSpan(columnLower);

    public ReadOnlySpan<double> ColumnUpper => CollectionsMarshal.AsSpan(columnUpper);

    public ReadOnlySpan<double> Costs => CollectionsMarshal.AsSpan(costs);

    public ReadOnlySpan<double> RowLower => CollectionsMarshal.AsSpan(rowLower);

    public ReadOnlySpan<double> RowUpper => CollectionsMarshal.AsSpan(rowUpper);

    public IReadOnlyList<int> Integers => integers;

    /// <summary>In the order added. Two entries at one place add up.</summary>
    public ReadOnlySpan<Entry> Entries => CollectionsMarshal.AsSpan(entries);

    public int AddColumn(double lower, double upper, double cost = 0)
    {
        columnLower.Add(lower);
        columnUpper.Add(upper);
        costs.Add(cost);
        return Columns - 1;
    }

    public int AddBinary()
    {
        integers.Add(Columns);
        return AddColumn(0, 1);
    }

    public int AddRow(double lower, double upper)
    {
        rowLower.Add(lower);
        rowUpper.Add(upper);
        return Rows - 1;
    }

    /// <summary>Adds a row, moving its constants into its bounds. Returns −1 if it has no column.</summary>
    public int AddRow(double lower, Sum sum, double upper)
    {
        if (sum.Terms.Count == 0)
        {
            Contradicted |= sum.Constant < lower - Tolerances.Feasibility || sum.Constant > upper + Tolerances.Feasibility;
            return -1;
        }

        var row = AddRow(lower - sum.Constant, upper - sum.Constant);
        foreach (var (column, coefficient) in sum.Terms)
        {
            Add(row, column, coefficient);
        }

        return row;
    }

    public int AtMost(Sum sum, double upper) => AddRow(double.NegativeInfinity, sum, upper);

    public int AtLeast(Sum sum, double lower) => AddRow(lower, sum, double.PositiveInfinity);

    public int Exactly(Sum sum, double value) => AddRow(value, sum, value);

    /// <summary>The row or the column must be one that no solver has seen yet.</summary>
    public void Add(int row, int column, double value) => entries.Add(new Entry(row, column, value));

    public void AddCost(Term term, double cost)
    {
        if (term.IsConstant)
        {
            Offset += cost * term.Constant;
        }
        else
        {
            SetCost(term.Column, costs[term.Column] + cost);
        }
    }

    public void SetCost(int column, double cost)
    {
        costs[column] = cost;
        Revision++;
    }

    public void SetBounds(int column, double lower, double upper)
    {
        columnLower[column] = lower;
        columnUpper[column] = upper;
        Revision++;
    }

    /// <summary>
    /// Turns each row of one column into bounds, and drops each row that the bounds imply. It renumbers the rows, so it must come before
    /// any is noted or sent, and no bound may be widened past what it leaves.
    /// </summary>
    public void DropIdleRows()
    {
        var matrix = SparseRows.Of(Entries, Rows, Columns);
        var kept = new List<int>();
        for (var row = 0; row < matrix.Count; row++)
        {
            if (matrix.Length(row) != 1 || !TryNarrow(matrix.ColumnsOf(row)[0], matrix.Values[matrix.Starts[row]], row))
            {
                kept.Add(row);
            }
        }

        kept.RemoveAll(row => IsImplied(matrix, row));
        entries.Clear();
        foreach (var (index, row) in kept.Index())
        {
            rowLower[index] = rowLower[row];
            rowUpper[index] = rowUpper[row];
            for (var place = matrix.Starts[row]; place < matrix.Starts[row + 1]; place++)
            {
                Add(index, matrix.Columns[place], matrix.Values[place]);
            }
        }

        CollectionsMarshal.SetCount(rowLower, kept.Count);
        CollectionsMarshal.SetCount(rowUpper, kept.Count);
    }

    public double Objective(ReadOnlySpan<double> values)
    {
        var total = Offset;
        for (var column = 0; column < values.Length; column++)
        {
            total += costs[column] * values[column];
        }

        return total;
    }

    public double[] Activities(ReadOnlySpan<double> values)
    {
        var activities = new double[Rows];
        foreach (var (row, column, value) in Entries)
        {
            activities[row] += value * values[column];
        }

        return activities;
    }

    public double[] ReducedCosts(ReadOnlySpan<double> duals)
    {
        var reduced = costs.ToArray();
        foreach (var (row, column, value) in Entries)
        {
            reduced[column] -= value * duals[row];
        }

        return reduced;
    }

    /// <summary>False if the row is better left to the solver, as one that the column cannot meet is.</summary>
    private bool TryNarrow(int column, double value, int row)
    {
        var lower = Math.Max(columnLower[column], (value > 0 ? rowLower : rowUpper)[row] / value);
        var upper = Math.Min(columnUpper[column], (value > 0 ? rowUpper : rowLower)[row] / value);
        var narrows = Math.Abs(value) > NegligibleEntry && lower <= upper;
        if (narrows)
        {
            SetBounds(column, lower, upper);
        }

        return narrows;
    }

    private bool IsImplied(SparseRows matrix, int row)
    {
        var least = 0.0;
        var most = 0.0;
        for (var place = matrix.Starts[row]; place < matrix.Starts[row + 1]; place++)
        {
            var value = matrix.Values[place];
            least += value * (value > 0 ? columnLower : columnUpper)[matrix.Columns[place]];
            most += value * (value > 0 ? columnUpper : columnLower)[matrix.Columns[place]];
        }

        return least >= rowLower[row] && most <= rowUpper[row];
    }
}
