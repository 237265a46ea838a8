namespace Headroom.Clearing;

/// <summary>Chooses among an auction's equally good awards and prices, by the least-squares rules that the energy market has.</summary>
internal static class RightsTies
{
    /// <summary>A reduced cost or a shadow price that counts as 0.</summary>
    public const double Tie = 1e-8;

    /// <summary>The awards with the least Σ MW² ÷ size, which share every tie pro rata, and accept no bid that gains nothing.</summary>
    /// <param name="lots">How many of the first columns are lots. The others follow from them.</param>
    public static double[] Awards(LinearProgram program, Solution optimum, int lots)
    {
        var values = optimum.Values;
        var face = new NearestPoint(program.Columns, program.Rows);
        foreach (var (column, reduced) in program.ReducedCosts(optimum.Duals).Index())
        {
            if (column >= lots || Math.Abs(reduced) <= Tie)
            {
                face.Lower[column] = Math.Min(0, program.ColumnLower[column] - values[column]);
                face.Upper[column] = Math.Max(0, program.ColumnUpper[column] - values[column]);
                face.Weights[column] = column < lots ? 1 / program.ColumnUpper[column] : 0;
                face.Targets[column] = column < lots ? -values[column] : 0;
            }
        }

        foreach (var (row, activity) in program.Activities(values).Index())
        {
            if (Math.Abs(optimum.Duals[row]) <= Tie && program.RowLower[row] < program.RowUpper[row])
            {
                face.RowLower[row] = double.NegativeInfinity;
                face.RowUpper[row] = Math.Max(0, program.RowUpper[row] - activity);
            }
        }

        return [.. face.Solve(program.Entries, fromVertex: true).Select((move, column) => values[column] + move)];
    }

    /// <summary>The duals with the least Σ shadow price² over the limits.</summary>
    public static double[] Duals(LinearProgram program, Solution optimum, IEnumerable<int> limitRows)
    {
        var face = PriceTies.Face(program, optimum.Values, program.Activities(optimum.Values), optimum.Duals);
        foreach (var row in limitRows)
        {
            face.Weights[row] = 1;
            face.Targets[row] = -optimum.Duals[row];
        }

        var transposed = Array.ConvertAll(program.Entries.ToArray(), entry => entry.Transposed);
        return [.. face.Solve(transposed, fromVertex: true).Select((move, row) => optimum.Duals[row] + move)];
    }
}
