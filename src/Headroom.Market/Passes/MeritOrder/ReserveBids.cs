namespace Headroom.Market.Passes;

/// <summary>
/// Each reserve's own energy bid takes its place in the merit order by its price alone. The resource's other MW cannot hold it back,
/// however dearly they are offered.
/// </summary>
internal static class ReserveBids
{
    /// <summary>The steps below the base point, and then all others laid end to end in order of price, as far as it can go.</summary>
    /// <param name="offered">What ranks by the energy offer, in order of MW and of price.</param>
    /// <param name="bids">Flat steps above the base point.</param>
    public static List<RankedStep> Merge(List<RankedStep> offered, List<RankedStep> bids, BalancingReach reach)
    {
        var steps = offered.FindAll(step => step.FromMw < reach.BaseMw);
        var above = offered.Where(step => step.FromMw >= reach.BaseMw).SelectMany(step => CutAtPricesOf(bids, step)).Concat(bids);
        var fromMw = reach.BaseMw;
        var laidMw = reach.BaseMw;
        foreach (var step in above.OrderBy(step => (step.Price + step.EndPrice) / 2))
        {
            laidMw += step.ToMw - step.FromMw;
            var whole = step with { FromMw = fromMw, ToMw = BalancingReach.Rounded(laidMw) };
            var toMw = Math.Min(whole.ToMw, reach.MostMw);
            if (toMw > fromMw)
            {
                steps.Add(whole.Between(fromMw, toMw));
                fromMw = toMw;
            }
        }

        return steps;
    }

    /// <summary>A sloped step in pieces, so that each bid can stand between them.</summary>
    private static IEnumerable<RankedStep> CutAtPricesOf(List<RankedStep> bids, RankedStep step)
    {
        var rest = step;
        foreach (var price in bids.Select(bid => bid.Price).Where(price => step.Price < price && price < step.EndPrice).Distinct().Order())
        {
            var mw = double.Lerp(step.FromMw, step.ToMw, (price - step.Price) / (step.EndPrice - step.Price));
            yield return rest with { ToMw = mw, EndPrice = price };
            rest = rest with { FromMw = mw, Price = price };
        }

        yield return rest;
    }
}
