using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using CSparse;
using CSparse.Double;
using CSparse.Ordering;

namespace Headroom.Clearing;

/// <summary>
/// L·D·Lᵀ of a sparse symmetric matrix, in CSparse's minimum-degree order. CSparse's own factorisations keep L private; holding it here
/// lets one pass solve for eight right-hand sides, and lets the diagonal change without a new analysis.
/// </summary>
internal sealed class SymmetricFactor
{
    private readonly int size;
    private readonly int[] order, placeOf, parent, starts, rows;
    private readonly double[] values, pivots, work;
    private readonly SparseRows lower;

    /// <param name="offDiagonal">Each pair once, in either triangle.</param>
    public SymmetricFactor(int size, IReadOnlyList<Entry> offDiagonal)
    {
        this.size = size;
        order = FillReducingOrder(size, offDiagonal);
        placeOf = new int[size];
        for (var place = 0; place < size; place++)
        {
            placeOf[order[place]] = place;
        }

        Entry[] permuted =
        [
            .. offDiagonal.Select(
                e => new Entry(Math.Max(placeOf[e.Row], placeOf[e.Column]), Math.Min(placeOf[e.Row], placeOf[e.Column]), e.Value)),
        ];
        lower = SparseRows.Of(permuted, size, size);
        (parent, starts) = EliminationTree();
        rows = new int[starts[size]];
        values = new double[starts[size]];
        pivots = new double[size];
        work = new double[size];
    }

    /// <summary>Where an index stands in the order that <see cref="SolveInOrder"/> works in.</summary>
    public int PlaceOf(int index) => placeOf[index];

    /// <summary>
    /// Factors the matrix with this diagonal, row by row. <paramref name="pivot"/> sees each index and pivot, and may mend it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factor(double[] diagonal, Func<int, double, double> pivot)
    {
        Array.Clear(work);
        var pattern = new int[size];
        var seenIn = new int[size];
        var next = starts[..size];
        for (var k = 0; k < size; k++)
        {
            var top = size;
            seenIn[k] = k;
            for (var place = lower.Starts[k]; place < lower.Starts[k + 1]; place++)
            {
                work[lower.Columns[place]] = lower.Values[place];
                var length = 0;
                for (var i = lower.Columns[place]; seenIn[i] != k; i = parent[i])
                {
                    pattern[length++] = i;
                    seenIn[i] = k;
                }

                while (length > 0)
                {
                    pattern[--top] = pattern[--length];
                }
            }

            var remainder = diagonal[order[k]];
            foreach (var i in pattern.AsSpan(top))
            {
                var entry = work[i];
                work[i] = 0;
                for (int place = starts[i], end = next[i]; place < end; place++)
                {
                    work[rows[place]] -= values[place] * entry;
                }

                rows[next[i]] = k;
                values[next[i]] = entry / pivots[i];
                remainder -= values[next[i]++] * entry;
            }

            pivots[k] = pivot(order[k], remainder);
        }
    }

    /// <summary>
    /// Factors a matrix in which no pivot can be nearer to 0 than its diagonal entry, and mends any that rounding makes so.
    /// </summary>
    public void FactorQuasiDefinite(double[] diagonal) =>
        Factor(diagonal, (index, pivot) => pivot / diagonal[index] >= 1 ? pivot : diagonal[index]);

    public double[] Solve(ReadOnlySpan<double> right)
    {
        var solution = right.ToArray();
        Solve(solution, new double[size]);
        return solution;
    }

    /// <summary>Only one thread at a time may call it.</summary>
    public void SolveInPlace(double[] right) => Solve(right, work);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Solve(double[] right, double[] x)
    {
        for (var k = 0; k < size; k++)
        {
            x[k] = right[order[k]];
        }

        for (var k = 0; k < size; k++)
        {
            var value = x[k];
            for (int place = starts[k], end = value == 0 ? 0 : starts[k + 1]; place < end; place++)
            {
                x[rows[place]] -= values[place] * value;
            }
        }

        for (var k = size - 1; k >= 0; k--)
        {
            var value = x[k] / pivots[k];
            for (int place = starts[k], end = starts[k + 1]; place < end; place++)
            {
                value -= values[place] * x[rows[place]];
            }

            right[order[k]] = x[k] = value;
        }
    }

    /// <summary>Solves in place for eight right-hand sides, indexed by <see cref="PlaceOf"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SolveInOrder(Span<Vector512<double>> x)
    {
        for (var k = 0; k < size; k++)
        {
            var value = x[k];
            for (int place = starts[k], end = value == Vector512<double>.Zero ? 0 : starts[k + 1]; place < end; place++)
            {
                x[rows[place]] -= value * values[place];
            }
        }

        for (var k = size - 1; k >= 0; k--)
        {
            var value = x[k] * (1 / pivots[k]);
            for (int place = starts[k], end = starts[k + 1]; place < end; place++)
            {
                value -= x[rows[place]] * values[place];
            }

            x[k] = value;
        }
    }

    private static int[] FillReducingOrder(int size, IReadOnlyList<Entry> offDiagonal)
    {
        if (size < 4 || offDiagonal.Count == 0)
        {
            return [.. Enumerable.Range(0, size)];
        }

        List<Entry> entries = [.. offDiagonal, .. Enumerable.Range(0, size).Select(i => new Entry(i, i, 1))];
        var pattern = SparseRows.Of(CollectionsMarshal.AsSpan(entries), size, size);
        return AMD.Generate(
            new SparseMatrix(size, size, pattern.Values, pattern.Columns, pattern.Starts), ColumnOrdering.MinimumDegreeAtPlusA);
    }

    private (int[] Parent, int[] Starts) EliminationTree()
    {
        var tree = new int[size];
        var seenIn = new int[size];
        var counts = new int[size + 1];
        for (var k = 0; k < size; k++)
        {
            tree[k] = -1;
            seenIn[k] = k;
            for (var place = lower.Starts[k]; place < lower.Starts[k + 1]; place++)
            {
                for (var i = lower.Columns[place]; seenIn[i] != k; i = tree[i])
                {
                    tree[i] = tree[i] < 0 ? k : tree[i];
                    seenIn[i] = k;
                    counts[i + 1]++;
                }
            }
        }

        for (var k = 0; k < size; k++)
        {
            counts[k + 1] += counts[k];
        }

        return (tree, counts);
    }
}
