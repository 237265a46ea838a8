using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Headroom.Clearing;

/// <summary>
/// Resources that the master models row by row, such as batteries. Each is a part, which shares no row with another. Small parts are
/// factored together, and one solve finds the sensitivities of eight slots of every part.
/// </summary>
internal sealed class RowBlock : ProgramBlock
{
    private const int Lanes = 8;

    // The first keeps an equality's pivot from vanishing, and the second stands for the stiffness of a fixed column.
    private const double Regularisation = 1e-7;
    private const double Rigid = 1e30;

    // Entries by row and column of this block, and by slot and column.
    private readonly Entry[] entries, deliveries;

    // By slot: where its part's slots begin and end, and where those of its part and period begin.
    private readonly (int First, int End, int FirstOfPeriod)[] parts;
    private readonly SymmetricFactor factor;
    private readonly int passes;
    private readonly double[] rowPrices, rowMoves, residuals, work;
    private readonly Vector512<double>[] lanes;

    // By slot, then slot of the same part.
    private readonly Vector512<double>[] sensitivities;

    /// <param name="slots">Each part's ports, in order of period.</param>
    public RowBlock(
        LinearProgram program, int[] columns, int[] rows, Entry[] entries, Entry[] deliveries, List<int[]> slots, MarketPorts ports)
        : base(program, columns, rows)
    {
        this.entries = entries;
        this.deliveries = deliveries;
        Ports = [.. slots.SelectMany(part => part)];
        Deliveries = new double[Ports.Length];
        parts = new (int, int, int)[Ports.Length];
        var first = 0;
        foreach (var part in slots)
        {
            for (var slot = first; slot < first + part.Length; slot++)
            {
                var continues = slot > first && ports.PeriodOf(Ports[slot]) == ports.PeriodOf(Ports[slot - 1]);
                parts[slot] = (first, first + part.Length, continues ? parts[slot - 1].FirstOfPeriod : slot);
            }

            first += part.Length;
        }

        passes = Passes(slots.Max(part => part.Length));
        factor = new SymmetricFactor(Variables.Length, Array.ConvertAll(entries, entry => entry with { Row = columns.Length + entry.Row }));
        rowPrices = new double[rows.Length];
        rowMoves = new double[rows.Length];
        residuals = new double[rows.Length];
        work = new double[Variables.Length];
        lanes = new Vector512<double>[Variables.Length];
        sensitivities = new Vector512<double>[Ports.Length * passes];
    }

    /// <summary>How many solves the sensitivities of a part with so many slots take.</summary>
    public static int Passes(int slots) => (slots + Lanes - 1) / Lanes;

    public override void Start(InteriorState earlier, double[] prices, double aim)
    {
        for (var i = 0; i < Rows.Length; i++)
        {
            rowPrices[i] = earlier.PriceOf(Rows[i]);
        }

        base.Start(earlier, prices, aim);
        Measure(prices);

        // A row of commitments spans a few units, not MW.
        var spans = new double[Rows.Length];
        foreach (var (row, column, value) in entries)
        {
            spans[row] += Math.Abs(value) * (Variables[column].Upper - Variables[column].Lower);
        }

        for (var i = 0; i < Rows.Length; i++)
        {
            ref var slack = ref Variables[Columns.Length + i];
            if (!slack.Resume(earlier.OfSlack(Rows[i])))
            {
                slack.StartAt(slack.Value - residuals[i], aim, spans[i] > 0 ? Math.Min(StartMw, spans[i] / 4) : StartMw);
            }
        }
    }

    public override void Save(InteriorState state)
    {
        base.Save(state);
        for (var i = 0; i < Rows.Length; i++)
        {
            state.Prices[Rows[i]] = rowPrices[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double LeastNetCost(double[] prices)
    {
        for (var i = 0; i < Rows.Length; i++)
        {
            ref var slack = ref Variables[Columns.Length + i];
            work[Columns.Length + i] = Allowed(rowPrices[i], slack.Lower, slack.Upper);
        }

        ReduceCosts(prices);
        var least = 0.0;
        for (var j = 0; j < work.Length; j++)
        {
            least += Variables[j].Least(work[j]);
        }

        return least;
    }

    public override void Advance(double primal, double dual)
    {
        base.Advance(primal, dual);
        Dense.AddMultiple(rowPrices, dual, rowMoves);
    }

    // [1 ÷ compliance, Bᵀ; B, −slack's compliance]·[moves; −price moves] = [pulls + rise in earnings; residual + slack's compliance·pull]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Respond(double[]? priceMoves)
    {
        var columns = Columns.Length;
        for (var j = 0; j < work.Length; j++)
        {
            work[j] = j < columns ? Variables[j].Pull : residuals[j - columns] + (Variables[j].Compliance * Variables[j].Pull);
        }

        foreach (var (slot, column, amount) in priceMoves is null ? [] : deliveries)
        {
            work[column] += amount * priceMoves![Ports[slot]];
        }

        factor.SolveInPlace(work);
        for (var j = 0; j < columns; j++)
        {
            Variables[j].Move = Variables[j].Compliance > 0 ? work[j] : 0;
        }

        for (var j = columns; j < work.Length; j++)
        {
            Variables[j].Move = Variables[j].Compliance * (Variables[j].Pull + work[j]);
            rowMoves[j - columns] = -work[j];
        }

        Array.Clear(Deliveries);
        foreach (var (slot, column, amount) in priceMoves is null ? deliveries : [])
        {
            Deliveries[slot] += amount * Variables[column].Move;
        }
    }

    public override void Declare(PriceSystem system)
    {
        for (var slot = 0; slot < Ports.Length; slot++)
        {
            system.Add(this, slot, Ports[slot]);
        }
    }

    public override ReadOnlySpan<double> Sensitivity(int slot, Span<double> space, out ReadOnlySpan<int> ports)
    {
        var (first, end, firstOfPeriod) = parts[slot];
        ports = Ports.AsSpan(firstOfPeriod..end);
        return MemoryMarshal.Cast<Vector512<double>, double>(sensitivities.AsSpan(slot * passes, passes))[(firstOfPeriod - first)..];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Measure(double[] prices)
    {
        rowPrices.CopyTo(work, Columns.Length);
        ReduceCosts(prices);
        for (var j = 0; j < work.Length; j++)
        {
            Variables[j].ReducedCost = work[j];
        }

        Array.Clear(Deliveries);
        foreach (var (slot, column, amount) in deliveries)
        {
            Deliveries[slot] += amount * Variables[column].Value;
        }

        for (var i = 0; i < residuals.Length; i++)
        {
            residuals[i] = Variables[Columns.Length + i].Value;
        }

        foreach (var (row, column, value) in entries)
        {
            residuals[row] -= value * Variables[column].Value;
        }

        Infeasibility = 0;
        for (var i = 0; i < residuals.Length; i++)
        {
            Infeasibility += Math.Abs(residuals[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Factor()
    {
        for (var j = 0; j < work.Length; j++)
        {
            var compliance = Variables[j].Compliance;
            work[j] = j >= Columns.Length ? -compliance - Regularisation : compliance > 0 ? 1 / compliance : Rigid;
        }

        factor.FactorQuasiDefinite(work);
        Array.Clear(sensitivities);
        var byLane = MemoryMarshal.Cast<Vector512<double>, double>(lanes.AsSpan());
        for (var pass = 0; pass < passes; pass++)
        {
            Array.Clear(lanes);
            foreach (var (slot, column, amount) in deliveries)
            {
                if (slot - parts[slot].First - (pass * Lanes) is >= 0 and < Lanes and var lane)
                {
                    byLane[(factor.PlaceOf(column) * Lanes) + lane] += amount;
                }
            }

            factor.SolveInOrder(lanes);
            foreach (var (slot, column, amount) in deliveries)
            {
                sensitivities[(slot * passes) + pass] += amount * lanes[factor.PlaceOf(column)];
            }
        }
    }

    /// <summary>Writes the columns' reduced costs into the working space, which holds the rows' prices after them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReduceCosts(double[] prices)
    {
        var columns = Columns.Length;
        for (var j = 0; j < columns; j++)
        {
            work[j] = Variables[j].Cost;
        }

        foreach (var (slot, column, amount) in deliveries)
        {
            work[column] -= amount * prices[Ports[slot]];
        }

        foreach (var (row, column, value) in entries)
        {
            work[column] -= value * work[columns + row];
        }
    }
}
