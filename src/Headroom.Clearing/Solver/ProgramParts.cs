using System.Runtime.InteropServices;

namespace Headroom.Clearing;

/// <summary>What a program falls into once the rows that tie it together are taken away.</summary>
internal sealed class ProgramParts
{
    // By column: its entries in the other rows.
    private readonly SparseRows ownRows;

    /// <param name="isTying">By row.</param>
    public ProgramParts(LinearProgram program, bool[] isTying)
    {
        var own = new List<Entry>();
        var sets = new DisjointSets(program.Columns + program.Rows);
        foreach (var entry in program.Entries)
        {
            if (!isTying[entry.Row])
            {
                own.Add(entry.Transposed);
                sets.Join(entry.Column, program.Columns + entry.Row);
            }
        }

        ownRows = SparseRows.Of(CollectionsMarshal.AsSpan(own), program.Columns, program.Rows);
        var columns = Enumerable.Range(0, program.Columns);
        Loose = [.. columns.Where(column => ownRows.Length(column) == 0)];
        Connected = [.. columns.Where(column => ownRows.Length(column) > 0).GroupBy(sets.Root).Select(part => part.ToArray())];
    }

    /// <summary>The columns that are in no other row.</summary>
    public int[] Loose { get; }

    /// <summary>The columns of each part that has rows of its own.</summary>
    public int[][] Connected { get; }

    /// <summary>Groups parts, in their order, until each group has so many columns.</summary>
    public static List<List<int[]>> Batches(IEnumerable<int[]> parts, int columns)
    {
        var batches = new List<List<int[]>>();
        var filled = columns;
        foreach (var part in parts)
        {
            if (filled >= columns)
            {
                batches.Add([]);
                filled = 0;
            }

            batches[^1].Add(part);
            filled += part.Length;
        }

        return batches;
    }

    /// <summary>The rows of some whole parts, and their entries by place among those rows and columns.</summary>
    public (int[] Rows, Entry[] Entries) RowsOf(int[] columns)
    {
        var places = new Dictionary<int, int>();
        var entries = new List<Entry>();
        foreach (var (index, column) in columns.Index())
        {
            for (var place = ownRows.Starts[column]; place < ownRows.Starts[column + 1]; place++)
            {
                places.TryAdd(ownRows.Columns[place], places.Count);
                entries.Add(new Entry(places[ownRows.Columns[place]], index, ownRows.Values[place]));
            }
        }

        return ([.. places.Keys], [.. entries]);
    }
}
