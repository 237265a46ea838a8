namespace Headroom.Clearing;

/// <summary>
/// A lower bound on the rational buyer's payment. It lets each class blend its levels: with a share y of a level, up to y of each offer at
/// or below it is bought at the level's price. That is the convex hull of the class's choices. Levels are added only once they would pay.
/// </summary>
internal sealed class PaymentBound : IDisposable
{
    /// <summary>A new level is taken from among those up to this many times the highest index in use.</summary>
    private const double LevelGrowth = 1.5;

    private const double Tiny = 1e-7;

    private readonly AuctionProgram auction;
    private readonly IReadOnlyList<PriceClass> classes;
    private readonly ILookup<int, Entry> entriesOf;
    private readonly double[] mostMw;
    private readonly int[] shareRows;
    private readonly SortedList<int, Level>[] levels;

    /// <param name="auction">Its own, in which the classes' lots give way to columns for their levels.</param>
    public PaymentBound(AuctionProgram auction, IReadOnlyList<PriceClass> classes)
    {
        this.auction = auction;
        this.classes = classes;
        entriesOf = Program.Entries.ToArray().ToLookup(entry => entry.Column);
        mostMw = [.. auction.Lots.Select((lot, j) => entriesOf[j].Select(entry => Program.RowUpper[entry.Row]).Append(lot.Mw).Min())];
        foreach (var j in classes.SelectMany(each => each.Columns))
        {
            Program.SetBounds(j, 0, 0);
            Program.SetCost(j, 0);
        }

        shareRows = [.. classes.Select(_ => Program.AddRow(double.NegativeInfinity, 1))];
        levels = [.. classes.Select(_ => new SortedList<int, Level>())];
    }

    private LinearProgram Program => auction.Program;

    /// <summary>
    /// Bounds the payment with each class's level in a range, or stops as soon as the bound reaches <paramref name="enough"/>.
    /// </summary>
    /// <returns>With the bound, each class's MW at each level that it uses, lowest first.</returns>
    public (double Bound, (int Level, double Mw)[][] Blends) Solve(int[] least, int[] most, double enough)
    {
        foreach (var (c, held) in levels.Index())
        {
            foreach (var (index, level) in held)
            {
                Program.SetBounds(level.Share, 0, index >= least[c] && index <= most[c] ? double.PositiveInfinity : 0);
            }
        }

        while (true)
        {
            var solution = auction.Solve();
            var reduced = Program.ReducedCosts(solution.Duals);
            var bound = solution.Bound;
            var columns = Program.Columns;
            for (var c = 0; c < classes.Count; c++)
            {
                bound -= Grow(c, least[c], most[c], reduced, -solution.Duals[shareRows[c]]);
            }

            if (Program.Columns == columns)
            {
                return (solution.Bound, [.. levels.Select((_, c) => Blend(c, least[c], most[c], solution.Values))]);
            }

            if (bound >= enough)
            {
                return (bound, []);
            }
        }
    }

    public void Dispose() => auction.Dispose();

    private (int Level, double Mw)[] Blend(int c, int least, int most, double[] values) =>
    [
        .. from held in levels[c]
           where held.Key >= least && held.Key <= most
           let level = held.Value
           let mw = (values[level.Share] * level.Whole.Sum(j => mostMw[j]))
               + level.Changes.Sum(change => level.Sign(change.Key) * values[change.Value])
           where mw > Tiny
           select (held.Key, mw),
    ];

    /// <summary>Adds what one of a class's levels lacks, if any would lower the payment at these shadow prices.</summary>
    /// <param name="reduced">For a lot, minus what one of its MW is worth.</param>
    /// <returns>The most by which any level could lower it.</returns>
    private double Grow(int c, int least, int most, double[] reduced, double shareWorth)
    {
        var each = classes[c];
        var held = levels[c];

        // Early shadow prices are those of a shortage, at which the dearest level looks best. Climbing slowly keeps the program small.
        var highestLevel = Math.Max(least, held.Keys.LastOrDefault(index => index <= most)) * LevelGrowth;
        var mostGain = 0.0;
        var chosenGain = Tiny;
        var chosen = -1;
        for (var index = least; index <= most; index++)
        {
            var price = each.Prices[index];
            var level = held.GetValueOrDefault(index);
            var gain = Offered(each, index).Sum(j => mostMw[j] * Math.Max(0, -reduced[j] - price)) - shareWorth;
            mostGain = Math.Max(mostGain, gain);
            if (gain > chosenGain && (chosen < 0 || index <= highestLevel)
                && (level is null || Misplaced(each, index, level, reduced).Any()))
            {
                chosenGain = gain;
                chosen = index;
            }
        }

        if (chosen >= 0 && held.TryGetValue(chosen, out var known))
        {
            foreach (var j in Misplaced(each, chosen, known, reduced))
            {
                var change = AddPurchase([(j, known.Sign(j))], each.Prices[chosen]);
                known.Changes[j] = change;

                // change[j] ≤ size[j]·y
                Program.AtMost(Sum.Of(Term.Of(change)).Minus(Term.Of(known.Share), mostMw[j]), 0);
            }
        }
        else if (chosen >= 0)
        {
            var whole = Offered(each, chosen).Where(j => -reduced[j] > each.Prices[chosen]).ToHashSet();
            held[chosen] = new Level(AddPurchase([.. whole.Select(j => (j, mostMw[j]))], each.Prices[chosen]), whole, []);
            Program.Add(shareRows[c], held[chosen].Share, 1);
        }

        return mostGain;
    }

    private IEnumerable<int> Offered(PriceClass each, int index) =>
        each.Columns.TakeWhile(j => auction.Lots[j].Price <= each.Prices[index]);

    /// <summary>The lots that a level must buy whole but would rather not, and those that it would rather buy but cannot.</summary>
    private IEnumerable<int> Misplaced(PriceClass each, int index, Level level, double[] reduced) => Offered(each, index)
        .Where(j => !level.Changes.ContainsKey(j) && level.Sign(j) * (-reduced[j] - each.Prices[index]) > Tiny);

    private int AddPurchase(List<(int Lot, double Mw)> lots, double price)
    {
        var column = Program.AddColumn(0, double.PositiveInfinity, price * lots.Sum(part => part.Mw));
        foreach (var (lot, mw) in lots)
        {
            foreach (var entry in entriesOf[lot])
            {
                Program.Add(entry.Row, column, entry.Value * mw);
            }
        }

        return column;
    }

    /// <summary>Most lots are bought whole or not at all, so they need no column of their own.</summary>
    /// <param name="Share">The column of y, which buys y of each lot in <paramref name="Whole"/>.</param>
    /// <param name="Changes">Lot → the column of the MW by which it departs from that.</param>
    private sealed record Level(int Share, HashSet<int> Whole, Dictionary<int, int> Changes)
    {
        public int Sign(int lot) => Whole.Contains(lot) ? -1 : 1;
    }
}
