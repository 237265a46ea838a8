using System.Runtime.CompilerServices;

namespace Headroom.Clearing;

/// <summary>Uᵀ·U of a dense positive semidefinite matrix, in place of its upper triangle. No figure depends on the threads.</summary>
internal sealed class DenseCholesky(int size)
{
    private const int Panel = 64;

    /// <summary>A row whose pivot falls to this share of its diagonal depends on those before it, and its unknown is taken as 0.</summary>
    private const double LeastPivotShare = 1e-14;

    /// <summary>Below so many rows, starting threads costs more than it saves.</summary>
    private const int RowsWorthThreads = 256;

    private readonly double[] inversePivots = new double[size];

    /// <summary>Only what lies on and above the diagonal is read.</summary>
    public DenseRows Matrix { get; } = new(new double[(size + 1) * Dense.Stride(size)], 0, Dense.Stride(size));

    public void Factor(Workers workers)
    {
        for (var row = 0; row < size; row++)
        {
            inversePivots[row] = Matrix.Row(row, size)[row];
        }

        for (var first = 0; first < size; first += Panel)
        {
            var top = first;
            var end = Math.Min(size, first + Panel);
            FactorPanel(top, end);
            (size - end < RowsWorthThreads ? Workers.One : workers).For((size - end + Panel - 1) / Panel, chunk =>
            {
                var row = end + (chunk * Panel);
                Eliminate(top, end, row, Math.Min(size, row + Panel));
            });
        }
    }

    /// <summary>Solves in place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(Span<double> x)
    {
        for (var row = 0; row < size; row++)
        {
            x[row] *= inversePivots[row];
            Dense.AddMultiple(x[(row + 1)..], -x[row], Matrix.Row(row, size)[(row + 1)..]);
        }

        for (var row = size - 1; row >= 0; row--)
        {
            x[row] = (x[row] - Dense.Dot(Matrix.Row(row, size)[(row + 1)..], x[(row + 1)..])) * inversePivots[row];
        }
    }

    /// <summary>Takes some finished rows out of some later ones.</summary>
    private void Eliminate(int first, int end, int firstLater, int endLater)
    {
        var finished = Matrix.From(first, firstLater);
        var later = Matrix.From(firstLater, firstLater);
        Dense.AddProduct(later, endLater - firstLater, size - firstLater, -1, finished, finished, end - first);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FactorPanel(int first, int end)
    {
        for (var group = first; group < end; group += Dense.RowGroup)
        {
            var groupEnd = Math.Min(end, group + Dense.RowGroup);
            Eliminate(first, group, group, groupEnd);
            for (var row = group; row < groupEnd; row++)
            {
                var entries = Matrix.Row(row, size)[row..];
                for (var above = group; above < row; above++)
                {
                    var finished = Matrix.Row(above, size)[row..];
                    Dense.AddMultiple(entries, -finished[0], finished);
                }

                var scale = entries[0] > LeastPivotShare * inversePivots[row] && entries[0] > 0 ? 1 / Math.Sqrt(entries[0]) : 0;
                inversePivots[row] = scale;
                foreach (ref var entry in entries)
                {
                    entry *= scale;
                }
            }
        }
    }
}
