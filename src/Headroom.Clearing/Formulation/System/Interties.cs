using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>
/// Upward reserve held beyond a tie competes with energy for import capacity, and gains nothing from exports (Wu et al., §III).
/// </summary>
internal static class Interties
{
    /// <summary>The sign of a branch's flow when it imports, or 0 if it is no intertie.</summary>
    public static int ImportSign(Branch branch) =>
        branch.Intertie is null ? 0 : branch.Intertie.ExternalBuses.Contains(branch.From) ? 1 : -1;

    public static IEnumerable<MarketRow> Rows(Problem problem)
    {
        var grid = problem.Grid;
        var upward = problem.Case.Products.Where(product => product.Direction == ReserveDirection.Up).Select(product => product.Id);
        foreach (var (index, tie) in grid.Branches.Index().Where(pair => pair.Item.Intertie is not null))
        {
            var reserves = problem.ReservesAt([.. tie.Intertie!.ExternalBuses.Select(grid.Bus)], upward);
            var imports = new Dictionary<PowerFlow, double[]>();
            for (var t = 0; t < problem.Periods; t++)
            {
                var islandOf = problem.GridAt(t).IslandOf;
                var reserveKey = new RowKey(ConstraintKind.IntertieReserve, tie.Id, t);
                if (islandOf[grid.From[index]] != islandOf[grid.To[index]])
                {
                    // Σ R beyond the tie ≤ 0, while it is out and nothing else joins its ends
                    yield return new MarketRow(reserveKey, reserves) { Upper = 0 };
                }
                else if (tie.IsInService(t) && tie.LimitMw?[t] is { } limit)
                {
                    // import + Σ R beyond the tie ≤ limit + overload
                    var flow = problem.Network.At(t).PowerFlow;
                    var key = reserveKey with { Kind = ConstraintKind.IntertieImport };
                    double[] Imports() => [.. flow.ShiftFactors([(index, ImportSign(tie))]), .. reserves.AsSpan(grid.Buses.Length)];
                    yield return new MarketRow(key, imports.GetOrAdd(flow, Imports))
                    {
                        Upper = limit - (ImportSign(tie) * flow.IdleFlows[index]),
                        Relief = Relief.At(key, (tie.OverloadPrice ?? problem.Case.Penalties.Overload)[t]),
                    };

                    // Σ R beyond the tie ≤ limit
                    yield return new MarketRow(reserveKey, reserves) { Upper = limit };
                }
            }
        }
    }
}
