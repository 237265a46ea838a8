using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>
/// Buys reserves, period by period, from what an energy schedule leaves. docs/designs.md states the rules of each design.
/// </summary>
internal static class ReserveAuctions
{
    /// <summary>A smaller overload is rounding, and gets no warning.</summary>
    private const double LeastOverloadMw = 0.001;

    public static MarketResult Hold(MarketCase marketCase, MarketResult energy, ClearingOptions options, Deadline deadline)
    {
        var problem = new Problem(marketCase with { Rules = marketCase.Rules with { EveryOutage = false }, Contingencies = [] }, options);
        var books = new ReserveBook[marketCase.Periods];
        var proven = new bool[marketCase.Periods];
        try
        {
            Parallel.For(0, marketCase.Periods, new ParallelOptions { MaxDegreeOfParallelism = problem.Threads }, t =>
            {
                books[t] = new ReserveBook(problem, energy, t);
                proven[t] = Buy(books[t], deadline);
            });
        }
        catch (AggregateException failures) when (failures.InnerException is ClearingException first)
        {
            throw first;
        }

        return AuctionPublication.Merge(marketCase, energy, books) with
        {
            Status = proven.All(done => done) ? ClearingStatus.Optimal : ClearingStatus.TimeLimit,
            Warnings = [.. energy.Warnings, .. Unseen(marketCase, energy)],
        };
    }

    /// <returns>False if time ran out before the purchase was proven best.</returns>
    private static bool Buy(ReserveBook book, Deadline deadline)
    {
        var design = book.Problem.Case.Rules.Design;
        var products = book.Problem.Case.Products;

        // With energy fixed, upward and downward reserves have no limit in common.
        var rounds = design is AuctionDesign.Sequential or AuctionDesign.Option
            ? products.Chunk(1)
            : products.GroupBy(product => product.Direction, (_, same) => same.ToArray());
        var proven = true;
        foreach (var round in rounds)
        {
            if (design == AuctionDesign.RationalBuyer)
            {
                proven &= RationalBuyer.Hold(book, round, deadline);
            }
            else
            {
                MarginalAuction.Hold(book, round);
            }
        }

        return proven;
    }

    /// <summary>Warnings about what the exchange does not look at.</summary>
    private static IEnumerable<string> Unseen(MarketCase marketCase, MarketResult energy)
    {
        if (marketCase.Rules.Energy != EnergyMarket.Nodal && marketCase.Losses is not null)
        {
            yield return "The exchange does not see losses, so they were left out.";
        }

        foreach (var branch in marketCase.Rules.Energy == EnergyMarket.Exchange ? marketCase.Branches : [])
        {
            var excess = energy.Periods.Select(period => period.Branches[branch.Id].FlowMw)
                .Select((mw, t) => Math.Abs(mw) - branch.Limit(Math.Sign(mw))?[t]).Max();
            if (excess > LeastOverloadMw)
            {
                yield return FormattableString.Invariant(
                    $"The exchange's schedule overloads branch {branch.Id} by up to {excess:0.###} MW.");
            }
        }
    }
}
