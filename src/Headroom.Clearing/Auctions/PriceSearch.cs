namespace Headroom.Clearing;

/// <summary>
/// Finds each class's price by branch and bound: where the bound blends a class's levels, their range is split between them.
/// </summary>
internal static class PriceSearch
{
    /// <summary>A node is worth opening only if it could lower the payment by this share.</summary>
    private const double RelativeGap = 1e-9;

    /// <returns>For each class, the index of its price.</returns>
    public static (int[] Levels, bool Proven) Run(PaymentBound payment, IReadOnlyList<PriceClass> classes, Deadline deadline)
    {
        var open = new PriorityQueue<(int[] Least, int[] Most), (double Bound, int Order)>();
        var enough = double.PositiveInfinity;
        var best = Array.Empty<int>();
        var made = 0;
        open.Enqueue((new int[classes.Count], [.. classes.Select(each => each.Prices.Length - 1)]), (double.MinValue, 0));
        while (open.TryDequeue(out var range, out var priority) && priority.Bound < enough)
        {
            if (made > 0 && deadline.Passed)
            {
                return (best, false);
            }

            var (bound, blends) = payment.Solve(range.Least, range.Most, enough);
            if (bound >= enough)
            {
                continue;
            }

            // Paying each class its highest level makes a true purchase of the blend.
            int[] levels = [.. blends.Select(blend => blend is [.., var highest] ? highest.Level : 0)];
            double[] unpaid =
                [.. classes.Select((each, c) => blends[c].Sum(use => use.Mw * (each.Prices[levels[c]] - each.Prices[use.Level])))];
            if (bound + unpaid.Sum() is var paid && paid < enough)
            {
                enough = paid - (RelativeGap * Math.Max(1, Math.Abs(paid)));
                best = levels;
            }

            if (bound < enough)
            {
                var split = Array.IndexOf(unpaid, unpaid.Max());
                var mean = blends[split].Sum(use => use.Level * use.Mw) / blends[split].Sum(use => use.Mw);
                var middle = Math.Clamp((int)mean, blends[split][0].Level, levels[split] - 1);
                int[] With(int[] bounds, int level) => [.. bounds[..split], level, .. bounds[(split + 1)..]];
                open.Enqueue((range.Least, With(range.Most, middle)), (bound, ++made));
                open.Enqueue((With(range.Least, middle + 1), range.Most), (bound, ++made));
            }
        }

        return (best, true);
    }
}
