namespace Headroom.Clearing;

/// <summary>
/// Keeps the master's shadow prices near the best found so far (Marsten's box step). Left alone they swing between the penalties, and the
/// plans that units propose at such prices are of no use. Each wall is a column that buys or sells a row's MW at the wall's price.
/// </summary>
internal sealed class PriceBox
{
    // How far a price may move in a round, as a share of the typical price.
    private const double FirstReach = 0.1, ReopenedReach = 0.02, LeastReach = 0.002;

    /// <summary>Finite, since a box may lie wholly above a penalty, and trade with it without end.</summary>
    private const double WallMw = 1e7;

    // What a row's room is multiplied by after a round: the box had nothing left, the bound gained well, or the price stayed put.
    private const double ExhaustedGrowth = 4, GoodStepGrowth = 2, IdleShrinkage = 0.8;

    /// <summary>A solution that trades less than this at all the walls together is one of the real problem.</summary>
    private const double BindingMw = 1e-3;

    private readonly Dictionary<MarketRow, Range> ranges = [];
    private readonly double level;
    private Dictionary<MarketRow, (int Row, int Ceiling, int Floor)> walls = [];

    public PriceBox(Estimate start, double level)
    {
        this.level = level;
        foreach (var (row, price) in start.ShadowPrices)
        {
            ranges[row] = new Range(price, FirstReach * level);
        }
    }

    private PriceBox(PriceBox other)
    {
        level = other.level;
        ranges = new(other.ranges);
    }

    public (MarketRow Row, double Price)[] Centres => [.. ranges.Select(pair => (pair.Key, pair.Value.Centre))];

    public PriceBox Without(MarketRow[] rows)
    {
        var copy = new PriceBox(this);
        Array.ForEach(rows, row => copy.ranges.Remove(row));
        return copy;
    }

    /// <summary>Makes every row's room wide enough for a change that will move prices.</summary>
    public void Open()
    {
        foreach (var (row, range) in ranges.ToArray())
        {
            ranges[row] = range with { Reach = Math.Max(range.Reach, ReopenedReach * level) };
        }
    }

    public bool IsPriced(MarketRow row) => ranges.TryGetValue(row, out var range) && range.Centre != 0;

    /// <summary>Puts up walls around every row of a model, where they now belong.</summary>
    public void Enclose(MarketModel master)
    {
        // The tangents of an island's losses only share out its balance's price, which has its own walls.
        foreach (var (row, index) in master.MarketRows.Where(pair => pair.Row.Tangent is null))
        {
            int Wall(double sign)
            {
                var column = master.Program.AddColumn(0, WallMw);
                master.Program.Add(index, column, sign);
                return column;
            }

            var range = ranges.GetOrAdd(row, () => new Range(0, FirstReach * level));
            var (_, ceiling, floor) = walls.GetOrAdd(row, () => (index, Wall(1), Wall(-1)));
            master.Program.SetCost(ceiling, range.Centre + range.Reach);
            master.Program.SetCost(floor, range.Reach - range.Centre);
        }
    }

    /// <summary>Lets go of a model that is done with.</summary>
    public void Release() => walls = [];

    /// <summary>Whether a solution trades MW at the walls, which it does not really have.</summary>
    public bool IsBinding(Solution solution) => walls.Values.Sum(wall => WallMwUsed(solution, wall)) >= BindingMw;

    /// <summary>
    /// Moves to a solution's prices if they raised the bound, with more room on the rows that were held back and less on the others.
    /// </summary>
    /// <param name="gained">What the bound gained at those prices.</param>
    /// <param name="promised">What the master thought it would gain.</param>
    /// <param name="exhausted">Whether there is nothing more to gain inside the box.</param>
    public void Step(Solution solution, double gained, double promised, bool exhausted)
    {
        var moves = gained > 0 || exhausted;
        var widening = exhausted ? ExhaustedGrowth : gained >= promised / 2 ? GoodStepGrowth : 1;
        foreach (var (row, wall) in walls)
        {
            var range = ranges[row];
            var travels = moves && Math.Abs(solution.Duals[wall.Row] - range.Centre) > range.Reach / 2;
            var heldBack = moves && WallMwUsed(solution, wall) > Tolerances.PublishedMw;
            var growth = heldBack ? widening
                : travels ? Math.Sqrt(widening)
                : exhausted ? 1
                : IdleShrinkage;
            var reach = range.Reach * growth;
            ranges[row] = new Range(moves ? solution.Duals[wall.Row] : range.Centre, Math.Max(LeastReach * level, reach));
        }
    }

    private static double WallMwUsed(Solution solution, (int Row, int Ceiling, int Floor) wall) =>
        solution.Values[wall.Ceiling] + solution.Values[wall.Floor];

    private readonly record struct Range(double Centre, double Reach);
}
