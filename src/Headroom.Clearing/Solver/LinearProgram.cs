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
}
