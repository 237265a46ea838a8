using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Headroom.Clearing;

/// <summary>A matrix by rows, from some place in an array onwards.</summary>
internal readonly record struct DenseRows(double[] Values, int Start, int Stride)
{
    public DenseRows From(int row, int column) => this with { Start = Start + (row * Stride) + column };

    public Span<double> Row(int row, int length) => Values.AsSpan(Start + (row * Stride), length);
}

/// <summary>Vectorised arithmetic on dense vectors and matrices.</summary>
internal static class Dense
{
    /// <summary><see cref="AddProduct"/> reads rows of its left factor, and writes rows of its sum, in groups of this many.</summary>
    public const int RowGroup = 4;

    /// <summary><see cref="AddProduct"/> may run up to this far past the last column, so rows are padded with so many zeros.</summary>
    public static int Padding => 2 * Vector<double>.Count;

    /// <summary>
    /// Room for a padded row. It is an odd number of cache lines, so that a column does not fall in one set of the cache.
    /// </summary>
    public static int Stride(int columns) => (((columns + Padding + 7) / 8) | 1) * 8;

    /// <summary>sum += factor × vector</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining | MethodImplOptions.AggressiveOptimization)]
    public static void AddMultiple(Span<double> sum, double factor, ReadOnlySpan<double> vector)
    {
        ref var to = ref MemoryMarshal.GetReference(sum[..vector.Length]);
        ref var from = ref MemoryMarshal.GetReference(vector);
        var i = 0;
        for (var factors = new Vector<double>(factor); i <= vector.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            (Vector.LoadUnsafe(ref to, (nuint)i) + (factors * Vector.LoadUnsafe(ref from, (nuint)i))).StoreUnsafe(ref to, (nuint)i);
        }

        for (; i < vector.Length; i++)
        {
            Unsafe.Add(ref to, i) += factor * Unsafe.Add(ref from, i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining | MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> one, ReadOnlySpan<double> other)
    {
        ref var left = ref MemoryMarshal.GetReference(one);
        ref var right = ref MemoryMarshal.GetReference(other[..one.Length]);
        var sums = Vector<double>.Zero;
        var i = 0;
        for (; i <= one.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            sums += Vector.LoadUnsafe(ref left, (nuint)i) * Vector.LoadUnsafe(ref right, (nuint)i);
        }

        var sum = Vector.Sum(sums);
        for (; i < one.Length; i++)
        {
            sum += Unsafe.Add(ref left, i) * Unsafe.Add(ref right, i);
        }

        return sum;
    }

    /// <summary>sum[i, j] += sign × Σ left[k, i] × right[k, j], over k below <paramref name="depth"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddProduct(DenseRows sum, int rows, int columns, double sign, DenseRows left, DenseRows right, int depth)
    {
        if (depth == 0 || rows == 0)
        {
            return;
        }

        // Taking the last rows checks once that everything below lies inside the arrays.
        _ = sum.Row(rows - 1, columns + Padding);
        _ = left.Row(depth - 1, rows + RowGroup);
        _ = right.Row(depth - 1, columns + Padding);
        var width = (nuint)Vector<double>.Count;
        for (var j = 0; j < columns; j += Padding)
        {
            for (var i = 0; i < rows; i += RowGroup)
            {
                Vector<double> a0 = default, a1 = default, b0 = default, b1 = default;
                Vector<double> c0 = default, c1 = default, d0 = default, d1 = default;
                ref var factors = ref left.Values[left.Start + i];
                ref var terms = ref right.Values[right.Start + j];
                for (nint k = 0, inLeft = 0, inRight = 0; k < depth; k++, inLeft += left.Stride, inRight += right.Stride)
                {
                    var low = Vector.LoadUnsafe(ref terms, (nuint)inRight);
                    var high = Vector.LoadUnsafe(ref terms, (nuint)inRight + width);
                    Accumulate(ref a0, ref a1, Unsafe.Add(ref factors, inLeft), low, high);
                    Accumulate(ref b0, ref b1, Unsafe.Add(ref factors, inLeft + 1), low, high);
                    Accumulate(ref c0, ref c1, Unsafe.Add(ref factors, inLeft + 2), low, high);
                    Accumulate(ref d0, ref d1, Unsafe.Add(ref factors, inLeft + 3), low, high);
                }

                Store(sum, i, rows, j, sign * a0, sign * a1);
                Store(sum, i + 1, rows, j, sign * b0, sign * b1);
                Store(sum, i + 2, rows, j, sign * c0, sign * c1);
                Store(sum, i + 3, rows, j, sign * d0, sign * d1);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate(
        ref Vector<double> first, ref Vector<double> second, double factor, Vector<double> low, Vector<double> high)
    {
        var factors = new Vector<double>(factor);
        first = Vector.MultiplyAddEstimate(factors, low, first);
        second = Vector.MultiplyAddEstimate(factors, high, second);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(DenseRows sum, int row, int rows, int column, Vector<double> low, Vector<double> high)
    {
        if (row < rows)
        {
            var width = (nuint)Vector<double>.Count;
            ref var place = ref sum.Values[sum.Start + (row * sum.Stride) + column];
            (Vector.LoadUnsafe(ref place) + low).StoreUnsafe(ref place);
            (Vector.LoadUnsafe(ref place, width) + high).StoreUnsafe(ref place, width);
        }
    }
}
