using Headroom.Market;
using Headroom.Market.Passes;

namespace Headroom.Clearing;

public static class MarketClearing
{
    /// <summary>Commits, dispatches and prices a valid case. The result has no statements yet.</summary>
    /// <param name="cancellation">Ends the search as the time limit does: the best schedule so far is priced and returned.</param>
    /// <exception cref="InputException">The case has something that its design or its pricing rule cannot honour.</exception>
    /// <exception cref="ClearingException">A solver failed.</exception>
    public static MarketResult Clear(MarketCase market, ClearingOptions? options = null, CancellationToken cancellation = default)
    {
        RequireSupported(market);
        options ??= new ClearingOptions();
        var deadline = Deadline.After(options.TimeLimit, cancellation);
        var result = PassSolver.Clear(market, options, deadline);
        return Timed(RegionPrices.AddTo(result, market), deadline.Elapsed);
    }

    /// <summary>
    /// Clears a valid case under every design. Those that buy reserves after energy share one energy schedule. The time limit applies to
    /// that schedule, and to each design, separately.
    /// </summary>
    public static IReadOnlyList<MarketResult> ClearEachDesign(
        MarketCase market, ClearingOptions? options = null, CancellationToken cancellation = default)
    {
        if (market.Balancing is not null)
        {
            throw new InputException("balancing", "an interval of merit-order real time buys no reserve, so it has no designs to compare.");
        }

        RequireSupported(market with { Rules = market.Rules.Under(AuctionDesign.Sequential) });
        options ??= new ClearingOptions();
        if (market.Rules is { Mitigation: not null } or { ReliabilityCommitment: true })
        {
            // What is mitigated or added depends on the design, so there is no schedule to share.
            var designs = Enum.GetValues<AuctionDesign>().Select(design => market with { Rules = market.Rules.Under(design) });
            return [.. designs.Select(marketCase => Clear(marketCase, options, cancellation))];
        }

        var deadline = Deadline.After(options.TimeLimit, cancellation);
        using var scheduler = new PassSolver(options, deadline);
        var energy = new EnergyFirstPasses(market)
            .Walk((pass, _) => pass.Method == PassMethod.ReserveAuctions ? null : scheduler.Solve(pass));
        var scheduling = deadline.Elapsed;
        return [.. Enum.GetValues<AuctionDesign>().Select(design =>
        {
            var marketCase = market with { Rules = market.Rules.Under(design) };
            if (design == AuctionDesign.CoOptimised)
            {
                return Clear(marketCase, options, cancellation);
            }

            var own = Deadline.After(options.TimeLimit, cancellation);
            using var solver = new PassSolver(options, own);
            var sequence = new EnergyFirstPasses(marketCase);
            var result = sequence.Publish(sequence.Walk((pass, _) => solver.Solve(pass), earlier: energy));
            return Timed(RegionPrices.AddTo(result, marketCase), scheduling + own.Elapsed);
        })];
    }

    private static void RequireSupported(MarketCase market)
    {
        if (DesignChecks.Problems(market) is { Count: > 0 } problems)
        {
            throw new InputException(problems);
        }
    }

    private static MarketResult Timed(MarketResult result, TimeSpan elapsed) =>
        result with { Seconds = Math.Round(elapsed.TotalSeconds, 3) };
}
