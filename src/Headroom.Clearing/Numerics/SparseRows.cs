namespace Headroom.Clearing;

internal readonly record struct Entry(int Row, int Column, double Value)
{
    public Entry Transposed => new(Column, Row, Value);
}

/// <summary>A matrix in compressed rows: row r has the places from Starts[r] up to Starts[r + 1] of Columns and Values.</summary>
internal sealed record SparseRows(int[] Starts, int[] Columns, double[] Values)
{
    public int Count => Starts.Length - 1;

    /// <summary>Entries at one place add up. Within a row they keep their order.</summary>
    public static SparseRows Of(ReadOnlySpan<Entry> entries, int rows, int columns)
    {
        var starts = new int[rows + 1];
        foreach (var entry in entries)
        {
            starts[entry.Row + 1]++;
        }

        for (var row = 0; row < rows; row++)
        {
            starts[row + 1] += starts[row];
        }

        var indices = new int[entries.Length];
        var values = new double[entries.Length];
        var next = starts[..rows];
        foreach (var (row, column, value) in entries)
        {
            indices[next[row]] = column;
            values[next[row]] = value;
            next[row]++;
        }

        var placeOf = new int[columns];
        Array.Fill(placeOf, -1);
        var kept = 0;
        for (var row = 0; row < rows; row++)
        {
            var first = starts[row];
            starts[row] = kept;
            for (var place = first; place < next[row]; place++)
            {
                if (placeOf[indices[place]] >= starts[row])
                {
                    values[placeOf[indices[place]]] += values[place];
                    continue;
                }

                placeOf[indices[place]] = kept;
                indices[kept] = indices[place];
                values[kept] = values[place];
                kept++;
            }
        }

        starts[rows] = kept;
        return new SparseRows(starts, indices, values);
    }

    public int Length(int row) => Starts[row + 1] - Starts[row];

    public ReadOnlySpan<int> ColumnsOf(int row) => Columns.AsSpan(Starts[row]..Starts[row + 1]);

    public SparseRows Transpose(int columns)
    {
        var entries = new Entry[Starts[Count]];
        for (var row = 0; row < Count; row++)
        {
            for (var place = Starts[row]; place < Starts[row + 1]; place++)
            {
                entries[place] = new Entry(Columns[place], row, Values[place]);
            }
        }

        return Of(entries, columns, Count);
    }

    public double Dot(int row, ReadOnlySpan<double> vector)
    {
        var sum = 0.0;
        for (var place = Starts[row]; place < Starts[row + 1]; place++)
        {
            sum += Values[place] * vector[Columns[place]];
        }

        return sum;
    }
}
