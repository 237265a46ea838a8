namespace Headroom.Formats;

/// <summary>The value of a MATLAB expression.</summary>
/// <param name="At">From a row and a column, counted from 0.</param>
internal sealed record MatlabArray(int Rows, int Columns, Func<int, int, double> At)
{
    public long Size => (long)Rows * Columns;

    public bool IsScalar => Size == 1;

    /// <summary>Row by row.</summary>
    public IEnumerable<double> Figures => Enumerable.Range(0, Rows).SelectMany(Row);

    public static MatlabArray Scalar(double value) => new(1, 1, (_, _) => value);

    public static MatlabArray Vector(IReadOnlyList<double> figures) => new(1, figures.Count, (_, column) => figures[column]);

    public static MatlabArray Of(MatlabMatrix matrix) =>
        new(matrix.Rows.Count, matrix.Rows.FirstOrDefault()?.Values.Length ?? 0, (row, column) => matrix.Rows[row].Values[column]);

    public double[] Row(int row) => [.. Enumerable.Range(0, Columns).Select(column => At(row, column))];

    /// <summary>A scalar stands for every element.</summary>
    public double Spread(int row, int column) => IsScalar ? At(0, 0) : At(row, column);

    /// <summary>With every figure worked out, so that it no longer follows what it was made from.</summary>
    public MatlabArray Evaluated()
    {
        var rows = Enumerable.Range(0, Rows).Select(Row).ToArray();
        return this with { At = (row, column) => rows[row][column] };
    }
}
