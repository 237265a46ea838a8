using System.Runtime.CompilerServices;

namespace Headroom.Clearing;

/// <summary>Some columns of the model's linear program, and the slacks of some of its rows.</summary>
internal abstract class ProgramBlock : Block
{
    /// <summary>MW from its bound at which a variable starts if nothing else decides.</summary>
    protected static readonly double StartMw = 30;

    protected ProgramBlock(LinearProgram program, int[] columns, int[] rows)
    {
        Columns = columns;
        Rows = rows;
        Variables = new BarrierVariable[columns.Length + rows.Length];
        for (var j = 0; j < columns.Length; j++)
        {
            Variables[j] = new BarrierVariable(program.ColumnLower[columns[j]], program.ColumnUpper[columns[j]], program.Costs[columns[j]]);
        }

        for (var i = 0; i < rows.Length; i++)
        {
            Variables[columns.Length + i] = new BarrierVariable(program.RowLower[rows[i]], program.RowUpper[rows[i]], 0);
        }
    }

    /// <summary>In the program. Their variables come first.</summary>
    public int[] Columns { get; }

    /// <summary>In the program. Each has a variable for its activity, within the row's bounds.</summary>
    public int[] Rows { get; }

    /// <summary>Takes up an earlier point. A column that is new starts where the barrier balances it at the prices.</summary>
    public virtual void Start(InteriorState earlier, double[] prices, double aim)
    {
        Measure(prices);
        for (var j = 0; j < Columns.Length; j++)
        {
            if (!Variables[j].Resume(earlier.OfColumn(Columns[j])))
            {
                Variables[j].Centre(aim, StartMw);
            }
        }
    }

    public virtual void Save(InteriorState state)
    {
        for (var j = 0; j < Columns.Length; j++)
        {
            state.Columns[Columns[j]] = Variables[j].Point;
        }

        for (var i = 0; i < Rows.Length; i++)
        {
            state.Slacks[Rows[i]] = Variables[Columns.Length + i].Point;
        }
    }

    /// <summary>Its part of the Lagrangian bound at any prices: no point within its rows costs less, net of what it earns.</summary>
    public abstract double LeastNetCost(double[] prices);

    /// <summary>A shadow price, unless its sign is one that the row's bounds do not allow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Allowed(double price, double lower, double upper) => double.IsFinite(price > 0 ? lower : upper) ? price : 0;
}
