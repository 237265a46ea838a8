using System.Numerics;
using CSparse;
using CSparse.Double;
using CSparse.Double.Factorization;
using CSparse.Ordering;

namespace Headroom.Clearing;

/// <summary>
/// The derivatives of the power mismatches, factorised. An unknown that is held keeps its place, with a row and a column of the identity,
/// so that one pattern and one ordering serve every iteration whatever the buses' types.
/// </summary>
internal sealed class Jacobian
{
    /// <summary>The diagonal is the pivot unless it is this much smaller than the rest of its column.</summary>
    private const double PivotTolerance = 1e-3;

    private readonly AcSystem system;
    private readonly SparseMatrix matrix;
    private readonly int[] order;
    private SparseLU? factor;

    public Jacobian(AcSystem system)
    {
        this.system = system;
        var columns = system.Admittances.Columns;
        matrix = Pattern(columns, perBus: 2);
        var busOrder = columns.Length < 3
            ? [.. Enumerable.Range(0, columns.Length)]
            : AMD.Generate(Pattern(columns, perBus: 1), ColumnOrdering.MinimumDegreeAtPlusA);
        order = [.. busOrder.Take(columns.Length).SelectMany(bus => new[] { 2 * bus, (2 * bus) + 1 })];
        SwingRows = new double[order.Length];
    }

    /// <summary>By unknown: the derivative of the real power of its island's first swing bus. Islands share no unknown.</summary>
    public double[] SwingRows { get; }

    /// <returns>False if it is singular.</returns>
    public bool Factorise(AcState state)
    {
        Fill(state);
        try
        {
            factor = SparseLU.Create(matrix, order, PivotTolerance);
            return true;
        }
        catch (Exception error) when (error.GetType() == typeof(Exception))
        {
            // That is all CSparse throws when it finds no pivot.
            return false;
        }
    }

    /// <summary>The moves of the unknowns that raise each bus's power by so much. Those that are held do not move.</summary>
    public double[] Solve(Func<int, Complex> rise)
    {
        var right = new double[order.Length];
        for (var bus = 0; bus < system.Buses.Length; bus++)
        {
            right[2 * bus] = HasFreeAngle(bus) ? rise(bus).Real : 0;
            right[(2 * bus) + 1] = HasFreeMagnitude(bus) ? rise(bus).Imaginary : 0;
        }

        var moves = new double[order.Length];
        factor!.Solve(right, moves);
        return moves;
    }

    /// <summary>By bus: how much less its swing bus generates for each MW injected there.</summary>
    public double[] DeliveryFactors()
    {
        var sensitivities = new double[order.Length];
        factor!.SolveTranspose(SwingRows, sensitivities);
        return [.. system.Buses.Select((_, bus) => HasFreeAngle(bus) ? -sensitivities[2 * bus] : 1)];
    }

    private static SparseMatrix Pattern((int Row, Complex Value)[][] columns, int perBus)
    {
        var size = perBus * columns.Length;
        var pattern = new SparseMatrix(size, size, perBus * perBus * columns.Sum(column => column.Length));
        var next = 0;
        for (var column = 0; column < size; column++)
        {
            foreach (var (row, _) in columns[column / perBus])
            {
                for (var part = 0; part < perBus; part++)
                {
                    pattern.RowIndices[next++] = (perBus * row) + part;
                }
            }

            pattern.ColumnPointers[column + 1] = next;
        }

        return pattern;
    }

    private bool HasFreeAngle(int bus) => system.Buses[bus].Type is BusType.PQ or BusType.PV;

    private bool HasFreeMagnitude(int bus) => system.Buses[bus].Type is BusType.PQ;

    private void Fill(AcState state)
    {
        Array.Clear(SwingRows);
        for (var bus = 0; bus < system.Buses.Length; bus++)
        {
            var entries = system.Admittances.Columns[bus];
            for (var entry = 0; entry < entries.Length; entry++)
            {
                // With T = Vᵢ·conj(Yᵢⱼ·Vⱼ):  ∂Sᵢ/∂θⱼ = j·(δᵢⱼ·Sᵢ − T),  ∂Sᵢ/∂|Vⱼ| = (δᵢⱼ·Sᵢ + T) ÷ |Vⱼ| + δᵢⱼ·current load
                var (row, admittance) = entries[entry];
                var term = state.Voltages[row] * Complex.Conjugate(admittance * state.Voltages[bus]);
                var own = row == bus ? state.Injections[bus] : 0;
                var byAngle = Complex.ImaginaryOne * (own - term);
                var byMagnitude = ((own + term) / state.Magnitude(bus)) + (row == bus ? system.Buses[bus].CurrentLoad : 0);
                Set(2 * bus, entry, row, HasFreeAngle(bus) ? byAngle : 0);
                Set((2 * bus) + 1, entry, row, HasFreeMagnitude(bus) ? byMagnitude : 0);
            }
        }
    }

    private void Set(int column, int entry, int bus, Complex derivative)
    {
        var place = matrix.ColumnPointers[column] + (2 * entry);
        matrix.Values[place] = HasFreeAngle(bus) ? derivative.Real : column == 2 * bus ? 1 : 0;
        matrix.Values[place + 1] = HasFreeMagnitude(bus) ? derivative.Imaginary : column == (2 * bus) + 1 ? 1 : 0;
        if (system.Buses[bus].Swing == bus)
        {
            SwingRows[column] = derivative.Real;
        }
    }
}
