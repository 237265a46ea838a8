namespace Headroom.Clearing;

/// <summary>
/// A sloped segment as flat pieces, each at the price of its middle, which are split until those around the solution are narrow.
/// </summary>
internal sealed class SlopedStep
{
    /// <summary>MW. Pieces under twice this wide are not split, which makes an award exact to a kilowatt.</summary>
    private const double Narrow = 0.0004;

    /// <summary>The piece put around the expected output is this many times narrower than the distance to it.</summary>
    private const double Zoom = 8;

    private readonly LinearProgram program;
    private readonly int link;
    private readonly OfferSegment segment;
    private readonly List<(double From, double To, int Column)> pieces = [];

    /// <param name="link">The row in which the pieces add up to the output.</param>
    public SlopedStep(LinearProgram program, int link, OfferSegment segment)
    {
        this.program = program;
        this.link = link;
        this.segment = segment;
        program.HasSlivers = true;
        pieces.Add((segment.From, segment.To, Column(segment.From, segment.To, full: false)));

        // Most units end up at one end or the other, and then need no refining.
        Split(segment.From + Narrow, segment.From);
        Split(segment.To - Narrow, segment.From);
    }

    /// <summary>The most by which the pieces can cost more than the curve at a refined solution, in dollars per hour.</summary>
    public double Error => segment.Slope * Narrow * Narrow;

    public IEnumerable<int> Columns => pieces.Select(piece => piece.Column);

    /// <summary>Says whether any piece was split.</summary>
    public bool Refine(Solution solution)
    {
        var mw = segment.From + pieces.Sum(piece => solution.Values[piece.Column]);
        var widest = pieces.Where(piece => piece.From <= mw + Tolerances.Feasibility && piece.To >= mw - Tolerances.Feasibility)
            .Max(piece => piece.To - piece.From);
        if (widest < 2 * Narrow)
        {
            return false;
        }

        // Where the unit would run at this solution's price is where the next one is likely to be.
        var wanted = Math.Clamp(segment.From + ((-solution.Duals[link] - segment.Price) / segment.Slope), segment.From, segment.To);
        var reach = Math.Max(Narrow, Math.Min(widest, Math.Abs(wanted - mw)) / Zoom);
        var before = pieces.Count;
        foreach (var point in (ReadOnlySpan<double>)[mw - Narrow, mw + Narrow, wanted - reach, wanted + reach, (wanted + mw) / 2])
        {
            Split(point, mw);
        }

        return pieces.Count > before;
    }

    /// <summary>
    /// The part that <paramref name="mw"/> lies in keeps the column and its value, and the other starts at 0 as every new column does. So
    /// the solver's last solution still holds, and it pivots only where the new prices call for it.
    /// </summary>
    private void Split(double point, double mw)
    {
        var index = pieces.FindIndex(piece => piece.From < point - (Narrow / 4) && piece.To > point + (Narrow / 4));
        if (index < 0)
        {
            return;
        }

        var (from, to, column) = pieces[index];
        var empty = program.ColumnLower[column];
        var below = point < mw;
        var lower = (From: from, To: point);
        var upper = (From: point, To: to);
        var (kept, added) = below ? (upper, lower) : (lower, upper);
        program.Offset += program.Costs[column] * empty;
        Shape(column, kept.From, kept.To, empty + (kept.From - from));
        pieces[index] = (kept.From, kept.To, column);
        pieces.Add((added.From, added.To, Column(added.From, added.To, full: below)));
    }

    /// <param name="full">Whether its value of 0 stands for all of the piece, or for none of it.</param>
    private int Column(double from, double to, bool full)
    {
        var column = program.AddColumn(0, 0);
        program.Add(link, column, -1);
        Shape(column, from, to, full ? from - to : 0);
        return column;
    }

    /// <param name="empty">The column's value when none of the piece is taken. These add up to 0 over the pieces.</param>
    private void Shape(int column, double from, double to, double empty)
    {
        var price = segment.PriceAt((from + to) / 2);
        program.SetBounds(column, empty, empty + (to - from));
        program.SetCost(column, price);
        program.Offset -= price * empty;
    }
}
