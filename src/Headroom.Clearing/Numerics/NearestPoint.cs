using System.Runtime.InteropServices;

namespace Headroom.Clearing;

/// <summary>
/// The move x, within bounds on each variable and each row, with the least Σ weight × (x − target)². No move at all must be allowed.
/// The optimal faces of a market are large but loosely knit, so rows that decide nothing are peeled off and each connected part is solved
/// alone.
/// </summary>
internal sealed class NearestPoint(int variables, int rows)
{
    private const double Tight = 1e-9;

    public double[] Lower { get; } = new double[variables];

    public double[] Upper { get; } = new double[variables];

    public double[] Weights { get; } = new double[variables];

    public double[] Targets { get; } = new double[variables];

    public double[] RowLower { get; } = new double[rows];

    public double[] RowUpper { get; } = new double[rows];

    /// <param name="fromVertex">No move is a vertex of the region, so a part in which no inequality is tight has nowhere to go.</param>
    public double[] Solve(ReadOnlySpan<Entry> entries, bool fromVertex)
    {
        var open = new List<Entry>();
        foreach (var entry in entries)
        {
            if (IsOpen(entry.Column) && Math.Abs(entry.Value) > Tolerances.ZeroCoefficient)
            {
                open.Add(entry);
            }
        }

        var matrix = SparseRows.Of(CollectionsMarshal.AsSpan(open), rows, variables);
        var kept = Peel(matrix);
        var parts = new DisjointSets(variables);
        var members = kept.ToDictionary(row => row, row => Members(matrix, row).ToArray());
        foreach (var entriesOfRow in members.Values)
        {
            Array.ForEach(entriesOfRow, entry => parts.Join(entriesOfRow[0].Column, entry.Column));
        }

        var move = new double[variables];
        var rowsOfPart = kept.ToLookup(row => parts.Root(members[row][0].Column));
        foreach (var part in Enumerable.Range(0, variables).Where(IsOpen).GroupBy(parts.Root))
        {
            SolvePart([.. part], [.. rowsOfPart[part.Key]], members, fromVertex, move);
        }

        return move;
    }

    private static bool Touches(double lower, double upper) =>
        upper - lower > Tight && (lower > -Tolerances.Feasibility || upper < Tolerances.Feasibility);

    private bool IsOpen(int variable) => Upper[variable] - Lower[variable] > Tight;

    private IEnumerable<Entry> Members(SparseRows matrix, int row)
    {
        for (var place = matrix.Starts[row]; place < matrix.Starts[row + 1]; place++)
        {
            if (IsOpen(matrix.Columns[place]) && Math.Abs(matrix.Values[place]) > Tolerances.ZeroCoefficient)
            {
                yield return new Entry(row, matrix.Columns[place], matrix.Values[place]);
            }
        }
    }

    /// <summary>Turns rows of one variable into bounds, pins the variables of rows with no room, and drops rows that cannot bind.</summary>
    private List<int> Peel(SparseRows matrix)
    {
        var kept = Enumerable.Range(0, rows).Where(row => matrix.Starts[row + 1] > matrix.Starts[row]).ToList();
        while (kept.RemoveAll(row => Absorb(matrix, row)) > 0)
        {
            // Each row that goes may free others.
        }

        return kept;
    }

    private bool Absorb(SparseRows matrix, int row)
    {
        var count = 0;
        var last = default(Entry);
        var least = 0.0;
        var most = 0.0;
        foreach (var entry in Members(matrix, row))
        {
            var a = entry.Value * Lower[entry.Column];
            var b = entry.Value * Upper[entry.Column];
            count++;
            last = entry;
            least += Math.Min(a, b);
            most += Math.Max(a, b);
        }

        if (count == 1)
        {
            var a = RowLower[row] / last.Value;
            var b = RowUpper[row] / last.Value;
            Lower[last.Column] = Math.Max(Lower[last.Column], Math.Min(a, b));
            Upper[last.Column] = Math.Min(Upper[last.Column], Math.Max(a, b));
            return true;
        }

        if ((least >= 0 && RowUpper[row] <= 0) || (most <= 0 && RowLower[row] >= 0))
        {
            foreach (var entry in Members(matrix, row))
            {
                Lower[entry.Column] = Upper[entry.Column] = 0;
            }

            return true;
        }

        return least >= RowLower[row] && most <= RowUpper[row];
    }

    private void SolvePart(int[] part, int[] partRows, Dictionary<int, Entry[]> members, bool fromVertex, double[] move)
    {
        if (partRows.Length == 0)
        {
            move[part[0]] = Weights[part[0]] > 0 ? Math.Clamp(Targets[part[0]], Lower[part[0]], Upper[part[0]]) : 0;
            return;
        }

        bool Pulled(int j) => Weights[j] > 0 && Math.Abs(Math.Clamp(Targets[j], Lower[j], Upper[j])) > Tight;
        var cornered = part.Any(j => Touches(Lower[j], Upper[j])) || partRows.Any(row => Touches(RowLower[row], RowUpper[row]));
        if (!part.Any(Pulled) || (fromVertex && !cornered))
        {
            return;
        }

        var lightest = part.Where(j => Weights[j] > 0).Min(j => Weights[j]);
        var local = part.Index().ToDictionary(pair => pair.Item, pair => pair.Index);
        var bounded = part.Select(j => new Bounded(Lower[j], Upper[j], Weights[j] / lightest, Targets[j])).ToList();
        var entries = new List<Entry>();
        foreach (var (index, row) in partRows.Index())
        {
            var scale = members[row].Max(entry => Math.Abs(entry.Value));
            entries.AddRange(members[row].Select(entry => new Entry(index, local[entry.Column], entry.Value / scale)));
            if (RowUpper[row] - RowLower[row] > Tight)
            {
                entries.Add(new Entry(index, bounded.Count, -1));
                bounded.Add(new Bounded(RowLower[row] / scale, RowUpper[row] / scale, 0, 0));
            }
        }

        // If the iteration does not settle, the part stays where it was: still optimal for the market, and still the same every time.
        if (new InteriorPoint([.. bounded], partRows.Length, entries).Solve() is { } solution)
        {
            foreach (var (index, j) in part.Index())
            {
                move[j] = solution[index];
            }
        }
    }
}
