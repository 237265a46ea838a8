using System.Runtime.Intrinsics;
using CSparse;
using CSparse.Double;
using CSparse.Double.Factorization;
using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>
/// The DC power flow, from one sparse factorisation of the susceptance matrix with each island's slack bus held at angle 0.
/// </summary>
internal sealed class PowerFlow
{
    /// <summary>A pivot below this share of the susceptances that meet at its bus has cancelled.</summary>
    private const double CancelledShare = 1e-7;

    /// <summary>Angles this large, for injections of about 1 MW, show a matrix that is singular but for rounding.</summary>
    private const double SingularAngle = 1e12;

    private readonly Grid grid;
    private readonly bool[] isSlack;
    private readonly double[] shiftFlows;
    private readonly SymmetricFactor factor;

    // Negative reactances can cancel on the diagonal of a matrix that is not singular; only then is pivoting needed.
    private readonly SparseLU? pivoted;

    public PowerFlow(Grid grid, double baseMva)
    {
        this.grid = grid;
        double ShiftMw(Branch branch) => -baseMva * double.DegreesToRadians(branch.PhaseShiftDegrees) / branch.Reactance;
        Susceptances = [.. grid.Branches.Select((branch, index) => grid.InService[index] ? 1 / branch.Reactance : 0)];
        shiftFlows = [.. grid.Branches.Select((branch, index) => grid.InService[index] ? ShiftMw(branch) : 0)];
        isSlack = new bool[grid.Buses.Length];
        Array.ForEach(grid.Slacks, bus => isSlack[bus] = true);

        var diagonal = new double[isSlack.Length];
        var sizes = new double[isSlack.Length];
        var entries = new List<Entry>();
        for (var branch = 0; branch < Susceptances.Length; branch++)
        {
            var from = grid.From[branch];
            var to = grid.To[branch];
            var susceptance = Susceptances[branch];
            diagonal[from] = diagonal[from] + susceptance;
            diagonal[to] = diagonal[to] + susceptance;
            sizes[from] = sizes[from] + Math.Abs(susceptance);
            sizes[to] = sizes[to] + Math.Abs(susceptance);
            if (grid.InService[branch] && !isSlack[from] && !isSlack[to])
            {
                entries.Add(new Entry(from, to, -susceptance));
            }
        }

        Array.ForEach(grid.Slacks, bus => diagonal[bus] = sizes[bus] = 1);
        var signed = Susceptances.Any(susceptance => susceptance < 0);
        var cancelled = -1;
        factor = new SymmetricFactor(diagonal.Length, entries);
        factor.Factor(diagonal, (bus, pivot) =>
        {
            cancelled = signed && cancelled < 0 && Math.Abs(pivot) < CancelledShare * sizes[bus] ? bus : cancelled;
            return pivot;
        });
        pivoted = cancelled < 0 ? null : Pivot(diagonal, entries, grid.Buses[cancelled]);
        IdleFlows = Flows(new double[isSlack.Length]);
    }

    /// <summary>By branch; 0 for one that is out of service.</summary>
    public double[] Susceptances { get; }

    /// <summary>What the phase shifts drive round the grid when nothing is injected.</summary>
    public double[] IdleFlows { get; }

    /// <summary>Where <see cref="Transfers"/> puts a bus's angles.</summary>
    public int PlaceOf(int bus) => factor.PlaceOf(bus);

    public double[] Flows(double[] injections)
    {
        var right = injections.ToArray();
        for (var branch = 0; branch < shiftFlows.Length; branch++)
        {
            right[grid.From[branch]] -= shiftFlows[branch];
            right[grid.To[branch]] += shiftFlows[branch];
        }

        var angles = Angles(right);
        var flows = shiftFlows.ToArray();
        for (var branch = 0; branch < flows.Length; branch++)
        {
            flows[branch] += Susceptances[branch] * (angles[grid.From[branch]] - angles[grid.To[branch]]);
        }

        return flows;
    }

    /// <summary>The PTDFs: for each bus, how much a weighted sum of flows rises per MW injected there and drawn at the slack.</summary>
    public double[] ShiftFactors(IEnumerable<(int Branch, double Weight)> weights)
    {
        var right = new double[isSlack.Length];
        foreach (var (branch, weight) in weights)
        {
            right[grid.From[branch]] += weight * Susceptances[branch];
            right[grid.To[branch]] -= weight * Susceptances[branch];
        }

        return Angles(right);
    }

    /// <summary>Sets each lane of <paramref name="angles"/> to the angles of 1 MW sent from one end of a branch to the other.</summary>
    public void Transfers(ReadOnlySpan<int> branches, Span<Vector512<double>> angles)
    {
        angles.Clear();
        for (var lane = 0; lane < branches.Length; lane++)
        {
            var branch = branches[lane];
            if (pivoted is null)
            {
                Set(angles, grid.From[branch], lane, 1);
                Set(angles, grid.To[branch], lane, -1);
                continue;
            }

            foreach (var (bus, angle) in ShiftFactors([(branch, 1 / Susceptances[branch])]).Index())
            {
                Set(angles, bus, lane, angle);
            }
        }

        if (pivoted is null)
        {
            factor.SolveInOrder(angles);
        }
    }

    private static SparseLU Pivot(double[] diagonal, List<Entry> entries, string bus)
    {
        Entry[] all = [.. entries, .. entries.Select(entry => entry.Transposed), .. diagonal.Select((value, i) => new Entry(i, i, value))];
        var rows = SparseRows.Of(all, diagonal.Length, diagonal.Length);
        var singular = new InputException("branches", $"The reactances near bus {bus} cancel, so the flows there have no single solution.");
        try
        {
            var factor = SparseLU.Create(
                new SparseMatrix(rows.Count, rows.Count, rows.Values, rows.Columns, rows.Starts), ColumnOrdering.MinimumDegreeAtPlusA, 1);
            var angles = new double[rows.Count];
            factor.Solve(diagonal.Select((_, i) => 1 + Math.Sin(i)).ToArray(), angles);
            return angles.All(angle => Math.Abs(angle) < SingularAngle) ? factor : throw singular;
        }
        catch (Exception error) when (error.GetType() == typeof(Exception))
        {
            // That is all CSparse throws when it finds no pivot.
            throw singular;
        }
    }

    private void Set(Span<Vector512<double>> angles, int bus, int lane, double value) =>
        angles[PlaceOf(bus)] = angles[PlaceOf(bus)].WithElement(lane, isSlack[bus] ? 0 : value);

    private double[] Angles(double[] right)
    {
        Array.ForEach(grid.Slacks, bus => right[bus] = 0);
        if (pivoted is null)
        {
            return factor.Solve(right);
        }

        var angles = new double[right.Length];
        lock (pivoted)
        {
            pivoted.Solve(right, angles);
        }

        return angles;
    }
}
