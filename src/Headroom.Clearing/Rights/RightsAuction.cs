using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>
/// Auctions financial transmission rights: the bids of most value that pass the simultaneous feasibility test, priced at the limits' shadow
/// prices. docs/rights.md gives the algebra.
/// </summary>
public static class RightsAuction
{
    private const int MwDecimals = 6, PriceDecimals = 6, ShadowPriceDecimals = 9;

    /// <summary>The result does not depend on the order of the bids.</summary>
    /// <param name="options">Only its solver, threads and time limit apply.</param>
    /// <exception cref="InputException">The case is not valid.</exception>
    /// <exception cref="ClearingException">The solver failed, or the time ran out.</exception>
    public static RightsResult Clear(RightsCase auction, ClearingOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new ClearingOptions();
        var deadline = Deadline.After(options.TimeLimit, cancellation);
        RightsChecks.Check(auction);
        var test = new FeasibilityTest(auction, options.Threads ?? Environment.ProcessorCount);
        var leftOut = LeftOut(auction, test, cancellation);
        var lots = RightLot.Of(auction.Bids.Where(bid => !leftOut.ContainsKey(bid.Id)));
        var (awardsMw, binding) = new RightsProgram(test, lots).Solve(options.Solver, deadline);

        var prices = test.Prices(binding).ToDictionary(price => price.Key, price => Rounded(price.Value, PriceDecimals));
        var shares = lots.Zip(awardsMw).SelectMany(won => won.First.Bids.Select(bid => (bid.Id, won.Second / won.First.Mw))).ToDictionary();
        RightAward Award(RightBid bid) => leftOut.TryGetValue(bid.Id, out var why)
            ? new(0, 0) { LeftOut = why }
            : new(
                Math.Min(bid.Mw, Rounded(bid.Mw * shares.GetValueOrDefault(bid.Id), MwDecimals)),
                Rounded(prices[bid.Sink] - prices[bid.Source], PriceDecimals));
        var awards = auction.Bids.ToDictionary(bid => bid.Id, Award);
        double Total(Func<RightBid, double> price) => Rounded(
            lots.SelectMany(lot => lot.Bids).Sum(bid => (bid.Sells is null ? 1 : -1) * awards[bid.Id].Mw * price(bid)), PriceDecimals);
        return new RightsResult
        {
            Value = Total(bid => bid.Price),
            Revenue = Total(bid => awards[bid.Id].Price),
            Rights = awards,
            Limits = [.. Published(binding)],
            Prices = prices,
            Warnings = [.. leftOut.Select(bid => $"Bid {bid.Key} was left out: {bid.Value}"), .. test.Warnings()],
        };
    }

    /// <summary>Bid → why it takes no part.</summary>
    private static Dictionary<string, string> LeftOut(RightsCase auction, FeasibilityTest test, CancellationToken cancellation)
    {
        var leftOut = new Dictionary<string, string>();
        var isLimited = new Dictionary<(string, string), bool>();
        bool MeetsALimit(RightBid bid) =>
            isLimited.GetOrAdd((bid.Source, bid.Sink), () => test.LargestShiftFactor(bid.Source, bid.Sink) >= auction.MinShiftFactor);
        foreach (var bid in auction.Bids)
        {
            cancellation.ThrowIfCancellationRequested();
            if (!test.Paths.Joins(bid.Source, bid.Sink))
            {
                leftOut[bid.Id] = $"no branches join {bid.Source} to {bid.Sink}.";
            }
            else if (auction.MinShiftFactor > 0 && bid.Sells is null && !MeetsALimit(bid))
            {
                leftOut[bid.Id] = $"{bid.Source} and {bid.Sink} are electrically alike, so no limit bounds a right between them.";
            }
        }

        return leftOut;
    }

    private static IEnumerable<RightsLimit> Published(IEnumerable<(CapacityRow Row, double Price)> binding) => binding
        .Select(each => each.Row.Limit with { ShadowPrice = Rounded(each.Price, ShadowPriceDecimals) })
        .Where(limit => limit.ShadowPrice > 0)
        .OrderByDescending(limit => limit.ShadowPrice);

    private static double Rounded(double figure, int decimals) => Math.Round(figure, decimals) + 0.0;
}
