using System.Runtime.CompilerServices;

namespace Headroom.Clearing;

/// <summary>
/// A convex piecewise-linear function, as a run of corners in a <see cref="Curves"/>. With no corners it is defined nowhere.
/// </summary>
internal readonly record struct Curve(int First, int Count)
{
    public int Last => First + Count - 1;
}

/// <summary>Working space for arithmetic on convex piecewise-linear functions, which allocates nothing once it has grown.</summary>
internal sealed class Curves
{
    private const double RoundingMw = Tolerances.Feasibility;

    private Corner[] corners = new Corner[4096];
    private int used, begun;

    public void Clear() => used = 0;

    /// <summary>
    /// Begins a curve at a point. <see cref="Extend"/> continues it, with slopes that never fall, and <see cref="End"/> ends it.
    /// </summary>
    public void Begin(double x, double y)
    {
        begun = used;
        Push(x, y);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Extend(double toX, double slope)
    {
        ref var last = ref corners[used - 1];
        if (toX > last.X + Tolerances.ZeroMw)
        {
            last.Slope = slope;
            Push(toX, last.Y + (slope * (toX - last.X)));
        }
    }

    public Curve End() => new(begun, used - begun);

    /// <summary>The sum, where both are defined.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Curve Add(Curve one, Curve other)
    {
        if (one.Count == 0 || other.Count == 0)
        {
            return default;
        }

        var from = Math.Max(corners[one.First].X, corners[other.First].X);
        var to = Math.Min(corners[one.Last].X, corners[other.Last].X);
        if (from > to + RoundingMw)
        {
            return default;
        }

        var i = Piece(one, from);
        var j = Piece(other, from);
        Begin(from, corners[i].At(from) + corners[j].At(from));
        while (i < one.Last && j < other.Last)
        {
            var endOfOne = corners[i + 1].X;
            var endOfOther = corners[j + 1].X;
            Extend(endOfOne < endOfOther ? endOfOne : endOfOther, corners[i].Slope + corners[j].Slope);
            i = endOfOne <= endOfOther ? i + 1 : i;
            j = endOfOther <= endOfOne ? j + 1 : j;
        }

        return End();
    }

    /// <summary>
    /// At each x, the least value of the curve at a point from which x is reached by a rise or a fall of at most so much.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Curve Spread(Curve curve, double rise, double fall)
    {
        var lowest = LowestCorner(curve);
        var first = used;
        for (var i = curve.First; i <= lowest; i++)
        {
            Push(corners[i].X - fall, corners[i].Y, i < lowest ? corners[i].Slope : 0);
        }

        for (var i = lowest; i <= curve.Last; i++)
        {
            Push(corners[i].X + rise, corners[i].Y, corners[i].Slope);
        }

        return new Curve(first, used - first);
    }

    public (double X, double Y) Lowest(Curve curve)
    {
        if (curve.Count == 0)
        {
            return (double.NaN, double.PositiveInfinity);
        }

        var corner = corners[LowestCorner(curve)];
        return (corner.X, corner.Y);
    }

    /// <summary>Whether one curve is defined wherever another is, and is nowhere more than a margin above it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Covers(Curve one, Curve other, double margin)
    {
        if (corners[one.First].X > corners[other.First].X + RoundingMw || corners[one.Last].X < corners[other.Last].X - RoundingMw)
        {
            return false;
        }

        var i = one.First;
        for (var j = other.First; j <= other.Last; j++)
        {
            while (i < one.Last && corners[i + 1].X <= corners[j].X)
            {
                i++;
            }

            if (corners[i].At(corners[j].X) > corners[j].Y + margin)
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int LowestCorner(Curve curve)
    {
        var i = curve.First;
        while (i < curve.Last && corners[i].Slope < 0)
        {
            i++;
        }

        return i;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Piece(Curve curve, double x)
    {
        var i = curve.First;
        while (i < curve.Last && corners[i + 1].X <= x)
        {
            i++;
        }

        return i;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Push(double x, double y, double slope = 0)
    {
        if (used == corners.Length)
        {
            Array.Resize(ref corners, 2 * used);
        }

        corners[used++] = new Corner { X = x, Y = y, Slope = slope };
    }

    private struct Corner
    {
        public double X, Y, Slope;

        public readonly double At(double x) => Y + (Slope * (x - X));
    }
}
