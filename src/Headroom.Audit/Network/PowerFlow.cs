using CSparse;
using CSparse.Double;
using CSparse.Double.Factorization;
using CSparse.Storage;
using Headroom.Market;

namespace Headroom.Audit.Network;

/// <summary>The audit's own DC power flow: one sparse factorisation, with every reference bus held at angle 0. For one thread.</summary>
internal sealed class PowerFlow
{
    /// <summary>A diagonal entry is kept as the pivot while it is at least this share of the largest in its column.</summary>
    private const double PivotThreshold = 0.001;

    private readonly Topology topology;
    private readonly int[] references;
    private readonly double[] susceptances;
    private readonly double[] shiftFlows;
    private readonly double[] injections;
    private readonly double[] angles;
    private readonly SparseLU factors;

    public PowerFlow(MarketCase marketCase, Topology topology)
    {
        this.topology = topology;
        references = [.. topology.ReferenceOf.Distinct()];
        susceptances = [.. marketCase.Branches.Select((branch, i) => topology.InService[i] ? 1 / branch.Reactance : 0)];
        shiftFlows = [.. marketCase.Branches.Select((branch, i) => topology.InService[i] ? FlowAtAngle(marketCase, branch, 0) : 0)];
        injections = new double[marketCase.Buses.Count];
        angles = new double[marketCase.Buses.Count];

        // Negative reactances make the matrix indefinite, so it needs pivoting.
        factors = SparseLU.Create(SusceptanceMatrix(), ColumnOrdering.MinimumDegreeAtPlusA, PivotThreshold);
    }

    /// <summary>A branch's flow when the angle at its From end leads that at its To end by so much.</summary>
    public static double FlowAtAngle(MarketCase marketCase, Branch branch, double degrees) =>
        marketCase.BaseMva * double.DegreesToRadians(degrees - branch.PhaseShiftDegrees) / branch.Reactance;

    /// <summary>The flow on each branch. Whatever an island's injections leave over is drawn at its reference bus.</summary>
    public double[] Flows(double[] netInjections)
    {
        netInjections.CopyTo(injections, 0);
        for (var branch = 0; branch < shiftFlows.Length; branch++)
        {
            Transfer(branch, -shiftFlows[branch]);
        }

        var flows = SolveInto(new double[shiftFlows.Length]);
        for (var branch = 0; branch < flows.Length; branch++)
        {
            flows[branch] += shiftFlows[branch];
        }

        return flows;
    }

    /// <summary>Shift factors (PTDF): the change in each flow when 1 MW is injected at a bus and drawn at its reference bus.</summary>
    public double[] ShiftFactors(int bus)
    {
        Array.Clear(injections);
        injections[bus] = 1;
        return SolveInto(new double[susceptances.Length]);
    }

    /// <summary>The change in each flow when 1 MW is sent from one end of a branch to the other.</summary>
    public double[] TransferFactors(int branch, double[] into)
    {
        Array.Clear(injections);
        Transfer(branch, 1);
        return SolveInto(into);
    }

    /// <summary>Bus → Σ over branches of weight × the branch's change in flow per MW injected there. The matrix is symmetric.</summary>
    public double[] WeightedShiftFactors(double[] weights)
    {
        Array.Clear(injections);
        for (var branch = 0; branch < weights.Length; branch++)
        {
            Transfer(branch, weights[branch] * susceptances[branch]);
        }

        SolveAngles();
        return [.. angles];
    }

    private void Transfer(int branch, double mw)
    {
        injections[topology.From[branch]] += mw;
        injections[topology.To[branch]] -= mw;
    }

    private void SolveAngles()
    {
        foreach (var bus in references)
        {
            injections[bus] = 0;
        }

        factors.Solve(injections, angles);
    }

    private double[] SolveInto(double[] flows)
    {
        SolveAngles();
        var from = topology.From;
        var to = topology.To;
        for (var branch = 0; branch < flows.Length; branch++)
        {
            flows[branch] = susceptances[branch] * (angles[from[branch]] - angles[to[branch]]);
        }

        return flows;
    }

    private CompressedColumnStorage<double> SusceptanceMatrix()
    {
        var entries = new CoordinateStorage<double>(angles.Length, angles.Length, 4 * susceptances.Length + references.Length);
        void Add(int row, int column, double value)
        {
            if (topology.ReferenceOf[row] != row && topology.ReferenceOf[column] != column)
            {
                entries.At(row, column, value);
            }
        }

        foreach (var (branch, susceptance) in susceptances.Index())
        {
            var from = topology.From[branch];
            var to = topology.To[branch];
            Add(from, from, susceptance);
            Add(to, to, susceptance);
            Add(from, to, -susceptance);
            Add(to, from, -susceptance);
        }

        foreach (var bus in references)
        {
            entries.At(bus, bus, 1);
        }

        return SparseMatrix.OfIndexed(entries);
    }
}
