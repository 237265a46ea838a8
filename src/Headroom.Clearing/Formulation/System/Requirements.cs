using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>Regional minima and maxima, in which a better product stands in for a worse one (Wu et al., §III).</summary>
internal static class Requirements
{
    public static IEnumerable<MarketRow> Rows(Problem problem)
    {
        foreach (var requirement in problem.Case.Requirements.OrderBy(requirement => requirement.Id, StringComparer.Ordinal))
        {
            var counted =
                problem.ReservesAt(problem.BusesOf(requirement.Region), requirement.Counts ?? problem.AtLeastAsGoodAs(requirement.Product));
            Relief[] shortages = [.. Enumerable.Range(0, problem.Periods)
                .Select(t => new Relief(new RowKey(ConstraintKind.Requirement, requirement.Id, t), [.. ShortageSteps(requirement, t)]))];
            foreach (var row in LargestRisks.Rows(problem, requirement, counted, shortages))
            {
                yield return row;
            }

            for (var t = 0; t < problem.Periods; t++)
            {
                var key = shortages[t].Key;
                if (requirement.MinMw?[t] is > 0 and var least)
                {
                    // Σ R + shortage ≥ minMw, over the products that count in the region
                    yield return new MarketRow(key, counted) { Lower = least, Relief = shortages[t] };
                }

                if (requirement.MaxMw?[t] is { } most)
                {
                    // Σ R ≤ maxMw
                    yield return new MarketRow(key, counted) { Upper = most };
                }
            }
        }
    }

    private static IEnumerable<(double Mw, double Price)> ShortageSteps(Requirement requirement, int t)
    {
        var from = 0.0;
        foreach (var step in requirement.Shortage.SkipLast(1))
        {
            var to = Math.Max(from, step.UpToMw!.Value[t]);
            yield return (to - from, step.Price[t]);
            from = to;
        }

        yield return (double.PositiveInfinity, requirement.Shortage[^1].Price[t]);
    }
}
