using System.Runtime.InteropServices;
using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>
/// Among the optimal duals, finds those that price limits and requirements least, and among those, the ones that put each island's mean LMP
/// nearest 0. Both are least-squares choices, so each has one answer.
/// </summary>
internal static class PriceTies
{
    private const double AtBound = Tolerances.Feasibility;

    public static double[] Break(MarketModel model, Solution optimum)
    {
        var program = model.Program;
        var rows = model.MarketRows.ToLookup(pair => pair.Row.Kind == ConstraintKind.Balance);
        var activities = program.Activities(optimum.Values);
        var entries = new List<Entry>();
        foreach (var entry in program.Entries)
        {
            if (activities[entry.Row] <= program.RowLower[entry.Row] + AtBound
                || activities[entry.Row] >= program.RowUpper[entry.Row] - AtBound)
            {
                entries.Add(entry.Transposed);
            }
        }

        double[] Moved(double[] duals, bool fromVertex, Action<NearestPoint> aim)
        {
            var face = Face(program, optimum.Values, activities, duals);

            // Marginal losses stay as the solver found them: with a row for each segment, choosing among them costs more than the dispatch.
            model.BranchLosses.Rows.ForEach(row => face.Lower[row] = face.Upper[row] = 0);
            aim(face);
            return [.. face.Solve(CollectionsMarshal.AsSpan(entries), fromVertex).Select((move, row) => duals[row] + move)];
        }

        var least = Moved(optimum.Duals, fromVertex: true, face =>
        {
            foreach (var (row, index) in rows[false])
            {
                face.Weights[index] = 1.0 / Math.Max(1, row.Outages.Length);
                face.Targets[index] = -optimum.Duals[index];
            }
        });
        return Moved(least, fromVertex: false, face =>
        {
            foreach (var (_, index) in rows[false])
            {
                face.Lower[index] = face.Upper[index] = 0;
            }

            var prices = model.Prices(least);
            var busesOf = new Dictionary<int[], ILookup<int, int>>();
            foreach (var (row, index) in rows[true])
            {
                var (islandOf, island) = row.Island!.Value;
                var buses = busesOf.GetOrAdd(islandOf, () => Enumerable.Range(0, islandOf.Length).ToLookup(bus => islandOf[bus]))[island];
                face.Weights[index] = 1;
                face.Targets[index] = -buses.Sum(bus => prices[row.Period][bus]) / buses.Sum(row.Coefficient);
            }
        });
    }

    /// <summary>
    /// The moves of the duals that keep them complementary to an optimal solution: a variable for each row, a row for each column.
    /// </summary>
    public static NearestPoint Face(LinearProgram program, double[] values, double[] activities, double[] duals)
    {
        // A price may be positive only at a lower bound and negative only at an upper one.
        static (double Fall, double Rise) Room(double value, double lower, double upper, double price) =>
            (value <= lower + AtBound, value >= upper - AtBound) switch
            {
                (true, true) => (double.NegativeInfinity, double.PositiveInfinity),
                (true, false) => (Math.Min(0, -price), double.PositiveInfinity),
                (false, true) => (double.NegativeInfinity, Math.Max(0, -price)),
                _ => (0, 0),
            };

        var face = new NearestPoint(program.Rows, program.Columns);
        for (var row = 0; row < program.Rows; row++)
        {
            (face.Lower[row], face.Upper[row]) = Room(activities[row], program.RowLower[row], program.RowUpper[row], duals[row]);
        }

        foreach (var (j, reduced) in program.ReducedCosts(duals).Index())
        {
            var (fall, rise) = Room(values[j], program.ColumnLower[j], program.ColumnUpper[j], reduced);
            face.RowLower[j] = -rise;
            face.RowUpper[j] = -fall;
        }

        return face;
    }
}
