using System.Runtime.CompilerServices;

namespace Headroom.Clearing;

/// <summary>
/// How the market's rows respond to their own prices once every block has followed them: the Schur complement of a Newton step. It is the
/// only dense matrix, and has a row for each of the market's rows however many offers there are.
/// </summary>
internal sealed class PriceSystem(MarketPorts ports)
{
    /// <summary>Ports with a coefficient in most rows are added so many at a time, as one matrix product.</summary>
    private const int Batch = 32;

    /// <summary>MW for each $/MWh that every row is taken to yield, which keeps rows that say the same apart.</summary>
    private const double Regularisation = 1e-9;

    [ThreadStatic]
    private static double[]? space;

    private readonly int size = ports.Rows.Length;
    private readonly DenseCholesky cholesky = new(ports.Rows.Length);
    private readonly double[] ownSensitivities = new double[ports.Count];
    private readonly List<(Block Block, int Slot)>[] slotsOfPeriod =
        [.. Enumerable.Range(0, ports.Periods).Select(_ => new List<(Block, int)>())];

    /// <summary>Declares deliveries at a port that follow its own price and no other.</summary>
    public void AddOwn(int port, double sensitivity) => ownSensitivities[port] += sensitivity;

    /// <summary>Declares a slot whose <see cref="Block.Sensitivity"/> is to be asked.</summary>
    public void Add(Block block, int slot, int port)
    {
        if (ports[port].Values.Length > 0)
        {
            slotsOfPeriod[ports.PeriodOf(port)].Add((block, slot));
        }
    }

    /// <param name="damping">By row: MW for each $/MWh that it is taken to yield besides, which keeps its price from leaping.</param>
    public void Factor(Block[] blocks, double[] damping, Workers workers)
    {
        Array.Clear(ownSensitivities);
        Array.ForEach(slotsOfPeriod, slots => slots.Clear());
        Array.ForEach(blocks, block => block.Declare(this));
        var mostSlots = blocks.Max(block => block.Ports.Length);
        workers.For(ports.Periods, t => FillRows(t, damping, mostSlots));
        cholesky.Factor(workers);
    }

    /// <summary>Turns, in place, the moves that the rows need into the moves of their prices that bring those about.</summary>
    public void Solve(double[] moves) => cholesky.Solve(moves);

    /// <summary>Writes one period's rows, from its own first column on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillRows(int t, double[] damping, int mostSlots)
    {
        var first = ports.FirstRows[t];
        var end = ports.FirstRows[t + 1];
        var stride = cholesky.Matrix.Stride;
        var needed = (((2 * Batch) + 1) * stride) + mostSlots;
        if (space is null || space.Length < needed)
        {
            space = new double[needed];
        }

        var batch = new PortBatch(cholesky.Matrix, new DenseRows(space, 0, stride), first, end);
        var weights = space.AsSpan(needed - mostSlots, mostSlots);
        for (var row = first; row < end; row++)
        {
            cholesky.Matrix.Row(row, stride)[first..].Clear();
            cholesky.Matrix.Row(row, size)[row] = damping[row] + Regularisation;
        }

        foreach (var port in ports.OfPeriod(t))
        {
            if (ownSensitivities[port] > 0)
            {
                ports[port].AddTo(batch.Next(end), ownSensitivities[port]);
                batch.Add(ports[port], end);
            }
        }

        batch.Flush();
        foreach (var (block, slot) in slotsOfPeriod[t])
        {
            var sensitivities = block.Sensitivity(slot, weights, out var others);
            var reach = ports.FirstRows[ports.PeriodOf(others[^1]) + 1];
            var response = batch.Next(reach);
            for (var i = 0; i < others.Length; i++)
            {
                ports[others[i]].AddTo(response, sensitivities[i]);
            }

            batch.Add(ports[block.Ports[slot]], reach);
        }

        batch.Flush();
    }

    /// <summary>
    /// Adds to one period's rows the products of a port's coefficients and a response, which runs from the same period on.
    /// </summary>
    private ref struct PortBatch(DenseRows matrix, DenseRows space, int first, int end)
    {
        private readonly DenseRows factors = space.From(Batch, 0);
        private int count, reach, lastRow;

        /// <summary>Cleared room for a response that ends before some row.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly Span<double> Next(int until)
        {
            var response = space.Row(count, space.Stride);
            response[first..until].Clear();
            return response;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Add(in MarketPorts.Coefficients port, int until)
        {
            if (port.Rows is { } rows)
            {
                var response = space.Row(count, until)[first..];
                for (var i = 0; i < rows.Length; i++)
                {
                    Dense.AddMultiple(matrix.Row(rows[i], until)[first..], port.Values[i], response);
                }

                return;
            }

            // Every response of a batch must hold zeros as far as the longest one reaches.
            for (var earlier = 0; until > reach && earlier < count; earlier++)
            {
                space.Row(earlier, until + Dense.Padding)[reach..].Clear();
            }

            reach = Math.Max(reach, until);
            lastRow = Math.Max(lastRow, port.FirstRow + port.Values.Length);
            space.Row(count, reach + Dense.Padding)[until..].Clear();
            factors.Row(count, end)[first..].Clear();
            port.Values.CopyTo(factors.Row(count, end)[port.FirstRow..]);
            if (++count == Batch)
            {
                Flush();
            }
        }

        public void Flush()
        {
            var rows = matrix.From(first, first);
            Dense.AddProduct(rows, lastRow - first, reach - first, 1, factors.From(0, first), space.From(0, first), count);
            count = reach = lastRow = 0;
        }
    }
}
