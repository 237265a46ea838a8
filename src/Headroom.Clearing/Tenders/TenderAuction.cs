using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>Chooses the cheapest set of whole units that meets every need of a tender.</summary>
public static class TenderAuction
{
    /// <summary>The winning bids in order of resource, or null if even all of them together fall short.</summary>
    /// <param name="isIn">Whether a bid's unit lies in a region.</param>
    public static IReadOnlyList<TenderBid>? Winners(Tender tender, IEnumerable<TenderBid> bids, Func<TenderBid, string, bool> isIn)
    {
        var program = new LinearProgram();
        var choices = bids.OrderBy(bid => bid.Resource, StringComparer.Ordinal)
            .Select(bid => (Bid: bid, Taken: Term.Of(program.AddBinary()))).ToList();
        foreach (var (bid, taken) in choices)
        {
            // In cents, with a little more for each unit: of equally cheap sets the smallest wins, and a free unit only if it is needed.
            program.AddCost(taken, (double)(100 * bid.MonthlyPrice) + (0.5 / choices.Count));
        }

        foreach (var need in tender.Needs)
        {
            var local = choices.FindAll(choice => isIn(choice.Bid, need.Region));
            foreach (var (least, size) in
                new (double, Func<TenderBid, double>)[] { (need.Units, _ => 1), (need.Mw, bid => bid.Mw), (need.Mvar, bid => bid.Mvar) })
            {
                if (local.Sum(choice => size(choice.Bid)) < least - Tolerances.ZeroMw)
                {
                    return null;
                }

                program.AtLeast(local.Aggregate(new Sum(), (sum, choice) => sum.Plus(choice.Taken, size(choice.Bid))), least);
            }
        }

        if (program.Rows == 0)
        {
            return [];
        }

        using var solver = ISolver.For(program, SolverKind.Highs);
        var solution = solver.SolveInteger(new IntegerSearch(Gap: 0), Deadline.After(TimeSpan.FromSeconds(20), CancellationToken.None));
        return solution.Status == SolveStatus.Optimal
            ? [.. choices.Where(choice => choice.Taken.In(solution.Values) > 0.5).Select(choice => choice.Bid)]
            : throw new ClearingException("The cheapest set of bids was not proven in time.");
    }
}
