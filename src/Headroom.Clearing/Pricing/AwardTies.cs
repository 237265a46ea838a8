namespace Headroom.Clearing;

/// <summary>Among the least-cost awards, finds those with the least Σ MW² ÷ size, which share every tie pro rata.</summary>
internal static class AwardTies
{
    /// <summary>A reduced cost or a shadow price that counts as 0. It grows with a cost above <see cref="UsualPrice"/>.</summary>
    private const double Tie = 1e-8;

    private const double UsualPrice = 100;

    /// <summary>A shortage that would fall by less is left as it is.</summary>
    private const double LeastReliefMw = 1e-4;

    public static double[] Break(MarketModel model, Solution optimum)
    {
        // Unserved energy has a size, and is shared like an offer.
        int[] shortages = [.. model.Penalties.Select(penalty => penalty.Column).Except(model.Shares.Select(share => share.Column))];
        var values = LeastShort(model, optimum, shortages);
        var face = Face(model, optimum.Duals, values);
        foreach (var (column, origin, size) in model.Shares)
        {
            face.Weights[column] = 1 / size;
            face.Targets[column] = origin - values[column];
        }

        Array.ForEach(shortages, column => face.Upper[column] = 0);
        var moves = face.Solve(model.Program.Entries, fromVertex: values == optimum.Values);
        return WithoutIdleShortages(model, [.. moves.Select((move, j) => values[j] + move)]);
    }

    /// <summary>Where an offer costs just what a shortage or an overload does, the offer is taken.</summary>
    private static double[] LeastShort(MarketModel model, Solution optimum, int[] shortages)
    {
        var values = optimum.Values;
        if (!Array.Exists(shortages, column => values[column] > Tolerances.PublishedMw))
        {
            return values;
        }

        var face = Face(model, optimum.Duals, values);
        foreach (var column in shortages)
        {
            face.Weights[column] = 1;
            face.Targets[column] = -values[column];
        }

        var moves = face.Solve(model.Program.Entries, fromVertex: true);
        var relieved = Array.Exists(shortages, column => moves[column] < -LeastReliefMw);
        return relieved ? [.. moves.Select((move, j) => values[j] + move)] : values;
    }

    /// <summary>A move costs nothing if it leaves alone every column with a reduced cost and every row with a shadow price.</summary>
    private static NearestPoint Face(MarketModel model, double[] duals, double[] values)
    {
        var program = model.Program;
        var face = new NearestPoint(program.Columns, program.Rows);
        foreach (var (j, reduced) in program.ReducedCosts(duals).Index())
        {
            if (Math.Abs(reduced) <= Tie * Math.Max(1, Math.Abs(program.Costs[j]) / UsualPrice))
            {
                face.Lower[j] = Math.Min(0, program.ColumnLower[j] - values[j]);
                face.Upper[j] = Math.Max(0, program.ColumnUpper[j] - values[j]);
            }
        }

        foreach (var (row, activity) in program.Activities(values).Index())
        {
            if (Math.Abs(duals[row]) <= Tie && program.RowLower[row] < program.RowUpper[row])
            {
                face.RowLower[row] = Math.Min(0, program.RowLower[row] - activity);
                face.RowUpper[row] = Math.Max(0, program.RowUpper[row] - activity);
            }
        }

        // Pieces of a slope only look tied, because they are so narrow.
        foreach (var column in model.SlopedSteps.SelectMany(step => step.Columns))
        {
            face.Lower[column] = face.Upper[column] = 0;
        }

        return face;
    }

    /// <summary>Nothing presses on a shortage or an overload that is priced at $0, so it may be larger than what is missing.</summary>
    private static double[] WithoutIdleShortages(MarketModel model, double[] values)
    {
        var program = model.Program;
        var free = model.Penalties.Where(each => each.Price == 0 && values[each.Column] > 0).Select(each => each.Column).ToHashSet();
        if (free.Count == 0)
        {
            return values;
        }

        var activities = program.Activities(values);
        foreach (var column in program.Entries.ToArray().Where(entry => free.Contains(entry.Column)).GroupBy(entry => entry.Column))
        {
            var spare = column.Min(e => (activities[e.Row] - (e.Value > 0 ? program.RowLower : program.RowUpper)[e.Row]) / e.Value);
            var fall = Math.Clamp(spare, 0, values[column.Key]);
            values[column.Key] -= fall;
            foreach (var entry in column)
            {
                activities[entry.Row] -= entry.Value * fall;
            }
        }

        return values;
    }
}
