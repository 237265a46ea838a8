using System.Runtime.InteropServices;

namespace Headroom.Clearing;

internal readonly record struct Bounded(double Lower, double Upper, double Weight, double Target);

/// <summary>
/// Minimises ½ Σ weight × (x − target)² with A·x = 0 and bounds on x, by Mehrotra's predictor–corrector. The Newton system is regularised,
/// because these regions often have no interior, and a last step on the bounds that ended up active makes the answer exact.
/// </summary>
internal sealed class InteriorPoint
{
    private const double Regularisation = 1e-8;

    // How far a row may be missed. Rows that are nearly the same stall the iteration at about the regularisation times their multipliers.
    private const double Exact = 2e-8, Stalled = 2e-6;

    private const int MostIterations = 80;

    // Means of gap × multiplier: below these a point is worth keeping, is worth polishing, and can get no better.
    private const double NearlyDone = 1e-6, ReadyToPolish = 1e-8, Finished = 1e-16;

    // A step stops at this share of the way to a bound, and gets a second-order correction if the predictor went at least so far.
    private const double StepToBoundary = 0.995, LeastCorrectedStep = 0.1;

    // Polishing pins a variable with the first weight and gives any other at least the second. It may move none by more than the third.
    private const double PinnedWeight = 1e30, LeastWeight = 1e-5, MostPolishingMove = 0.01;

    private const int PolishingPasses = 4;

    private readonly Bounded[] variables;
    private readonly int n, m;
    private readonly SparseRows matrix, transpose;
    private readonly SymmetricFactor factor;

    // A finite bound is a side: sign × (x − bound) = gap ≥ 0, with a multiplier ≥ 0.
    private readonly (int Variable, double Sign, double Bound)[] sides;
    private readonly double[] x, y, gaps, multipliers;

    public InteriorPoint(Bounded[] variables, int rows, List<Entry> entries)
    {
        this.variables = variables;
        n = variables.Length;
        m = rows;
        matrix = SparseRows.Of(CollectionsMarshal.AsSpan(entries), m, n);
        transpose = matrix.Transpose(n);
        factor = new SymmetricFactor(n + m, [.. entries.Select(entry => entry with { Row = n + entry.Row })]);
        sides =
        [
            .. Enumerable.Range(0, n).Select(j => (j, 1.0, variables[j].Lower)).Where(side => double.IsFinite(side.Lower)),
            .. Enumerable.Range(0, n).Select(j => (j, -1.0, variables[j].Upper)).Where(side => double.IsFinite(side.Upper)),
        ];
        var scale = Math.Max(1, variables.Max(v => v.Weight > 0 ? Math.Abs(Math.Clamp(v.Target, v.Lower, v.Upper)) : 0));
        x = new double[n];
        y = new double[m];
        gaps = [.. sides.Select(side => Math.Max(scale, Math.Abs(side.Bound)))];
        multipliers = [.. gaps.Select(gap => scale * scale / gap)];
    }

    /// <summary>Null if no point was found that keeps every row and bound.</summary>
    public double[]? Solve()
    {
        var best = default(double[]);
        var bestExact = false;
        for (var iteration = 0; iteration < MostIterations; iteration++)
        {
            var mean = Step();
            if (mean < ReadyToPolish && Polished() is { } exact)
            {
                return exact;
            }

            if (mean < NearlyDone && Feasible(x, bestExact ? Exact : Stalled) is { } point)
            {
                best = point;
                bestExact = Feasible(x, Exact) is not null;
            }

            if (!(mean > Finished))
            {
                break;
            }
        }

        return best;
    }

    /// <summary>Takes one step and returns the mean of gap × multiplier.</summary>
    private double Step()
    {
        var diagonal = variables.Select(v => v.Weight).ToArray();
        for (var s = 0; s < sides.Length; s++)
        {
            diagonal[sides[s].Variable] += multipliers[s] / gaps[s];
        }

        Factor(diagonal);
        var aims = new double[sides.Length];
        var (_, gapSteps, multiplierSteps, length) = Direction(aims);
        var mean = MeanProduct(gapSteps, multiplierSteps, 0);
        var centring = mean > 0 ? Math.Pow(MeanProduct(gapSteps, multiplierSteps, Math.Min(1, length)) / mean, 3) : 0;
        for (var s = 0; s < sides.Length; s++)
        {
            aims[s] = (centring * mean) - (length > LeastCorrectedStep ? gapSteps[s] * multiplierSteps[s] : 0);
        }

        (var step, gapSteps, multiplierSteps, length) = Direction(aims);
        length = Math.Min(1, StepToBoundary * length);
        Advance(x, step.AsSpan(0, n), length);
        Advance(y, step.AsSpan(n), length);
        Advance(gaps, gapSteps, length);
        Advance(multipliers, multiplierSteps, length);
        return MeanProduct(gapSteps, multiplierSteps, 0);
    }

    private static void Advance(double[] point, ReadOnlySpan<double> step, double length)
    {
        for (var i = 0; i < point.Length; i++)
        {
            point[i] += length * step[i];
        }
    }

    private void Factor(double[] diagonal) => factor.Factor(
        [.. diagonal.Select(entry => entry + Regularisation), .. Enumerable.Repeat(-Regularisation, m)],
        (index, pivot) => index < n ? Math.Max(pivot, Regularisation) : Math.Min(pivot, -Regularisation));

    /// <summary>Minus the gradient of the Lagrangian without its bounds, then minus the rows.</summary>
    private double[] Residual(double[] point, double[] duals)
    {
        var residual = new double[n + m];
        for (var j = 0; j < n; j++)
        {
            residual[j] = -((variables[j].Weight * (point[j] - variables[j].Target)) + transpose.Dot(j, duals));
        }

        for (var row = 0; row < m; row++)
        {
            residual[n + row] = -matrix.Dot(row, point);
        }

        return residual;
    }

    /// <summary>The Newton step towards gap × multiplier = aim, and how much of it keeps both positive.</summary>
    private (double[] Step, double[] Gaps, double[] Multipliers, double Length) Direction(double[] aims)
    {
        var right = Residual(x, y);
        var gapSteps = new double[sides.Length];
        var multiplierSteps = new double[sides.Length];
        for (var s = 0; s < sides.Length; s++)
        {
            var (j, sign, bound) = sides[s];
            gapSteps[s] = (sign * (x[j] - bound)) - gaps[s];
            right[j] += sign * (aims[s] - (multipliers[s] * gapSteps[s])) / gaps[s];
        }

        var step = factor.Solve(right);
        var length = double.PositiveInfinity;
        for (var s = 0; s < sides.Length; s++)
        {
            gapSteps[s] += sides[s].Sign * step[sides[s].Variable];
            multiplierSteps[s] = ((aims[s] - (multipliers[s] * gapSteps[s])) / gaps[s]) - multipliers[s];
            length = gapSteps[s] < 0 ? Math.Min(length, -gaps[s] / gapSteps[s]) : length;
            length = multiplierSteps[s] < 0 ? Math.Min(length, -multipliers[s] / multiplierSteps[s]) : length;
        }

        return (step, gapSteps, multiplierSteps, length);
    }

    private double MeanProduct(double[] gapSteps, double[] multiplierSteps, double length)
    {
        var sum = 0.0;
        for (var s = 0; s < sides.Length; s++)
        {
            sum += (gaps[s] + (length * gapSteps[s])) * (multipliers[s] + (length * multiplierSteps[s]));
        }

        return sum / Math.Max(1, sides.Length);
    }

    /// <summary>Holds each variable whose bound looks active to it, and solves for the rest as if they had none.</summary>
    private double[]? Polished()
    {
        var point = x.ToArray();
        var duals = y.ToArray();
        var diagonal = variables.Select(v => Math.Max(v.Weight, LeastWeight)).ToArray();
        for (var s = 0; s < sides.Length; s++)
        {
            if (multipliers[s] > gaps[s] || gaps[s] < Tolerances.Feasibility)
            {
                point[sides[s].Variable] = sides[s].Bound;
                diagonal[sides[s].Variable] = PinnedWeight;
            }
        }

        Factor(diagonal);
        for (var pass = 0; pass < PolishingPasses; pass++)
        {
            var step = factor.Solve(Residual(point, duals));
            Advance(point, step.AsSpan(0, n), 1);
            Advance(duals, step.AsSpan(n), 1);
        }

        var near = Enumerable.Range(0, n).All(j => variables[j].Weight == 0 || Math.Abs(point[j] - x[j]) < MostPolishingMove);
        return near ? Feasible(point, Exact) : null;
    }

    private double[]? Feasible(double[] point, double tolerance)
    {
        var clamped = point.Select((value, j) => Math.Clamp(value, variables[j].Lower, variables[j].Upper)).ToArray();
        return Enumerable.Range(0, m).All(row => Math.Abs(matrix.Dot(row, clamped)) < tolerance) ? clamped : null;
    }
}
