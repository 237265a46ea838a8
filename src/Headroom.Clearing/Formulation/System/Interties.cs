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
        var flow = problem.Network.Flow;
        var upward = problem.Case.Products.Where(product => product.Direction == ReserveDirection.Up).Select(product => product.Id);
        foreach (var (index, tie) in grid.Branches.Index().Where(pair => pair.Item is { Intertie: not null, LimitMw: not null }))
        {
            var reserves = problem.ReservesAt([.. tie.Intertie!.ExternalBuses.Select(grid.Bus)], upward);
            double[] imports = [.. flow.ShiftFactors([(index, ImportSign(tie))]), .. reserves.AsSpan(grid.Buses.Length)];
            for (var t = 0; t < problem.Periods; t++)
            {
                var key = new RowKey(ConstraintKind.IntertieImport, tie.Id, t);
                var limit = tie.LimitMw!.Value[t];
                yield return new MarketRow(key, imports)
                {
                    Upper = limit - (ImportSign(tie) * flow.IdleFlows[index]),
                    Relief = Relief.At(key, (tie.OverloadPrice ?? problem.Case.Penalties.Overload)[t]),
                };
                yield return new MarketRow(key with { Kind = ConstraintKind.IntertieReserve }, reserves) { Upper = limit };
            }
        }
    }
}
