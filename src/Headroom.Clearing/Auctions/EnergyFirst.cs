using Headroom.Market;
using Headroom.Market.Passes;

namespace Headroom.Clearing;

/// <summary>The designs that schedule energy and then buy reserves from what is left. docs/designs.md states their rules.</summary>
internal sealed class EnergyFirst
{
    private readonly MarketCase original;
    private readonly List<MarketResult> runs;
    private readonly MarketResult energy;

    /// <summary>Schedules energy.</summary>
    /// <param name="clear">Clears a case of the ordinary kind.</param>
    public EnergyFirst(MarketCase marketCase, Func<MarketCase, MarketResult> clear)
    {
        original = marketCase;
        energy = clear(EnergyRuns.First(marketCase));
        runs = [energy];
        if (marketCase.Rules.Energy == EnergyMarket.Balanced)
        {
            var congestion = new CongestionManagement(marketCase, energy.Periods);
            runs.Add(clear(congestion.Case));
            energy = congestion.Fold(runs[1]);
        }
    }

    public MarketResult BuyReserves(AuctionDesign design, ClearingOptions options, Deadline deadline)
    {
        var marketCase = original with { Rules = original.Rules.Under(design) };
        var problem = new Problem(marketCase with { Rules = marketCase.Rules with { EveryOutage = false }, Contingencies = [] }, options);
        var books = new ReserveBook[marketCase.Periods];
        var proven = new bool[marketCase.Periods];
        try
        {
            Parallel.For(0, marketCase.Periods, new ParallelOptions { MaxDegreeOfParallelism = problem.Threads }, t =>
                proven[t] = Buy(books[t] = new ReserveBook(problem, energy, t), deadline));
        }
        catch (AggregateException failures) when (failures.InnerException is ClearingException first)
        {
            throw first;
        }

        var optimal = proven.All(done => done) && runs.TrueForAll(run => run.Status == ClearingStatus.Optimal);
        return AuctionPublication.Merge(marketCase, energy, books) with
        {
            Status = optimal ? ClearingStatus.Optimal : ClearingStatus.TimeLimit,
            Warnings = [.. energy.Warnings, .. Unseen(marketCase, energy)],
            EnergyRuns = runs,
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
            if (energy.Periods.Select((period, t) => Math.Abs(period.Branches[branch.Id].FlowMw) - branch.LimitMw?[t])
                .Max() is > 0.001 and { } excess)
            {
                yield return FormattableString.Invariant(
                    $"The exchange's schedule overloads branch {branch.Id} by up to {excess:0.###} MW.");
            }
        }
    }
}
