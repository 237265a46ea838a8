using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>
/// The linear program of one auction. Its first columns are its lots, the rest are shortages, and every row has one bound.
/// </summary>
internal sealed class AuctionProgram : IDisposable
{
    /// <summary>MW that only rounding in the energy schedule can account for.</summary>
    public const double Negligible = 5e-6;

    /// <summary>A reduced cost, a shadow price or a slack this small is 0.</summary>
    private const double Tie = 1e-7;

    private readonly ISolver solver;

    public AuctionProgram(ReserveBook book, IReadOnlyList<Product> products)
    {
        Lots = book.Lots.FindAll(lot => lot.Mw > 0 && products.Contains(lot.Product));
        var columns = Lots.ToDictionary(lot => lot, lot => Program.AddColumn(0, lot.Mw, lot.Price + lot.ExpectedCall));
        Rows = book.Rows.FindAll(
            row => row.Relief is null ? row.Lots.Any(columns.ContainsKey) : products.Contains(row.Product) && row.Open > Negligible);
        var shortages = Rows.Select(row => row.Relief).OfType<Relief>().Distinct()
            .ToDictionary(
                relief => relief, relief => relief.Steps.Select(step => Term.Of(Program.AddColumn(0, step.Mw, step.Price))).ToList());
        foreach (var row in Rows)
        {
            var sold = Sum.Of(row.Lots.Where(columns.ContainsKey).Select(lot => Term.Of(columns[lot])));
            if (row.Relief is null)
            {
                // Σ sold ≤ room
                Program.AtMost(sold, row.Open);
            }
            else
            {
                // Σ sold + Σ shortage steps ≥ need
                Program.AtLeast(sold.Plus(shortages[row.Relief]), row.Open);
            }
        }

        solver = ISolver.For(Program, book.Problem.Options.Solver);
    }

    public LinearProgram Program { get; } = new();

    public List<Lot> Lots { get; }

    public List<LotRow> Rows { get; }

    /// <summary>Buying nothing is always feasible, so there is always an optimum.</summary>
    public Solution Solve() => Program.Columns == 0 ? new Solution(SolveStatus.Optimal, [], [], 0)
        : solver.SolveLinear(default) is { Status: SolveStatus.Optimal } optimum ? optimum
        : throw new ClearingException("The solver failed on a reserve auction.");

    /// <summary>Confines all later solutions to those that are optimal now.</summary>
    public void KeepOptimal(Solution optimum)
    {
        var reduced = Program.ReducedCosts(optimum.Duals);
        var activities = Program.Activities(optimum.Values);
        foreach (var column in Enumerable.Range(0, Program.Columns).Where(column => Math.Abs(reduced[column]) > Tie))
        {
            Program.SetBounds(column, optimum.Values[column], optimum.Values[column]);
        }

        foreach (var priced in Program.Entries.ToArray().Where(entry => Math.Abs(optimum.Duals[entry.Row]) > Tie)
            .GroupBy(entry => entry.Row))
        {
            Program.Exactly(Sum.Of(priced.Select(entry => Term.Of(entry.Column))), activities[priced.Key]);
        }
    }

    /// <summary>Sells, among the optimal awards, those with the least Σ MW² ÷ size: equal offers share pro rata.</summary>
    public void Award(Solution optimum)
    {
        var face = new NearestPoint(Program.Columns, Program.Rows);
        var values = optimum.Values;
        foreach (var (j, _) in Program.ReducedCosts(optimum.Duals).Index().Where(column => Math.Abs(column.Item) <= Tie))
        {
            // A shortage never grows to settle a tie.
            face.Lower[j] = Math.Min(0, Program.ColumnLower[j] - values[j]);
            face.Upper[j] = j < Lots.Count ? Math.Max(0, Program.ColumnUpper[j] - values[j]) : 0;
            (face.Weights[j], face.Targets[j]) = j < Lots.Count ? (1 / Lots[j].Mw, -values[j]) : (0, 0);
        }

        foreach (var (row, activity) in Program.Activities(values).Index().Where(row => Math.Abs(optimum.Duals[row.Index]) <= Tie))
        {
            face.RowLower[row] = Math.Min(0, Program.RowLower[row] - activity);
            face.RowUpper[row] = Math.Max(0, Program.RowUpper[row] - activity);
        }

        foreach (var (j, move) in face.Solve(Program.Entries, fromVertex: true).Take(Lots.Count).Index())
        {
            Lots[j].Sold = Math.Clamp(values[j] + move, 0, Lots[j].Mw);
        }
    }

    /// <summary>Among the optimal shadow prices, those with the least sum of squares on the market's rows.</summary>
    public double[] LeastPrices(Solution optimum)
    {
        var face = new NearestPoint(Program.Rows, Program.Columns);
        foreach (var (i, activity) in Program.Activities(optimum.Values).Index())
        {
            var dual = optimum.Duals[i];
            var need = Rows[i].Relief is not null;
            if (Math.Abs(activity - (need ? Program.RowLower[i] : Program.RowUpper[i])) <= Tie)
            {
                (face.Lower[i], face.Upper[i]) = need
                    ? (Math.Min(0, -dual), double.PositiveInfinity)
                    : (double.NegativeInfinity, Math.Max(0, -dual));
                (face.Weights[i], face.Targets[i]) = Rows[i].IsMarketRow ? (1, -dual) : (0, 0);
            }
        }

        // An offer with MW left must not come to be worth buying, nor one with MW sold worth dropping.
        foreach (var (j, reduced) in Program.ReducedCosts(optimum.Duals).Index())
        {
            face.RowLower[j] = optimum.Values[j] > Tie ? Math.Min(0, reduced) : double.NegativeInfinity;
            face.RowUpper[j] = optimum.Values[j] < Program.ColumnUpper[j] - Tie ? Math.Max(0, reduced) : double.PositiveInfinity;
        }

        var transposed = Array.ConvertAll(Program.Entries.ToArray(), entry => entry.Transposed);
        return [.. face.Solve(transposed, fromVertex: true).Select((move, i) => optimum.Duals[i] + move)];
    }

    public void Dispose() => solver.Dispose();
}
