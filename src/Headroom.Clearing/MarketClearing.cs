using Headroom.Market;
using Headroom.Market.Passes;

namespace Headroom.Clearing;

public static class MarketClearing
{
    /// <summary>Commits, dispatches and prices a valid case. The result has no statements yet.</summary>
    /// <param name="cancellation">Ends the search as the time limit does: the best schedule so far is priced and returned.</param>
    /// <exception cref="ClearingException">A solver failed.</exception>
    public static MarketResult Clear(MarketCase market, ClearingOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new ClearingOptions();
        var deadline = Deadline.After(options.TimeLimit, cancellation);
        var result = market.Balancing is not null ? InMeritOrder(new MeritOrder(market), options, deadline)
            : market.Rules.Design == AuctionDesign.CoOptimised ? Priced(market, options, deadline)
            : new EnergyFirst(market, energy => Priced(energy, options, deadline)).BuyReserves(market.Rules.Design, options, deadline);
        return result with { Seconds = Math.Round(deadline.Elapsed.TotalSeconds, 3) };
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

        options ??= new ClearingOptions();
        var deadline = Deadline.After(options.TimeLimit, cancellation);
        var energyFirst = new EnergyFirst(market, energy => Priced(energy, options, deadline));
        var scheduling = deadline.Elapsed;
        return [.. Enum.GetValues<AuctionDesign>().Select(design =>
        {
            var own = Deadline.After(options.TimeLimit, cancellation);
            return design == AuctionDesign.CoOptimised
                ? Clear(market with { Rules = market.Rules.Under(design) }, options, cancellation)
                : energyFirst.BuyReserves(design, options, own) with { Seconds = Math.Round((scheduling + own.Elapsed).TotalSeconds, 3) };
        })];
    }

    private static MarketResult InMeritOrder(MeritOrder order, ClearingOptions options, Deadline deadline)
    {
        var selection = CoOptimise(order.Selection, options with { Gap = 0 }, deadline);
        return order.Merge(selection, CoOptimise(order.Pricing(selection), options with { Progress = null }, deadline));
    }

    private static MarketResult Priced(MarketCase market, ClearingOptions options, Deadline deadline)
    {
        var result = CoOptimise(market, options, deadline);
        if (market.Rules.Pricing is PricingMethod.Extended or PricingMethod.ExtendedOnline)
        {
            var relaxed = CoOptimise(RelaxedCommitment.Of(market, result.Periods), options with { Progress = null }, deadline);
            result = ExtendedPrices.Merge(result, relaxed);
        }

        return result;
    }

    private static MarketResult CoOptimise(MarketCase market, ClearingOptions options, Deadline deadline)
    {
        var problem = new Problem(market, options);
        using var search = CommitmentSearch.Run(problem, deadline);
        var publication = new Publication(search.Best!);
        var cost = Publication.Mw(search.Best!.Cost * problem.Hours);
        var result = new MarketResult
        {
            Status = search.Proven ? ClearingStatus.Optimal : ClearingStatus.TimeLimit,
            Cost = cost,
            Bound = Math.Min(cost, Publication.Mw(search.Bound * problem.Hours)),
            Rules = market.Rules,
            Violations = publication.Violations,
            Warnings = [.. problem.Network.SkippedContingencies.Select(id => $"Contingency {id} splits the grid and was skipped.")],
            SelfProvisionCuts = problem.SelfProvisionCuts,
            Periods = publication.Periods,
        };
        return market.Rules.Pricing == PricingMethod.ConvexHull ? ConvexHullPrices.Reprice(result, publication, search) : result;
    }
}
