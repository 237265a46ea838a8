using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>Each island's injections, less their marginal losses, meet its loss offset (Zheng and Litvinov, eq. 6.1).</summary>
internal static class Balance
{
    public static IEnumerable<MarketRow> Rows(Problem problem)
    {
        for (var t = 0; t < problem.Periods; t++)
        {
            var grid = problem.GridAt(t);
            var delivered = Array.ConvertAll(LossFactors(problem, t), factor => 1 - factor);
            var offsets = LossOffsets(problem, t);
            foreach (var (island, reference) in grid.References.Index())
            {
                // Σ (1 − loss factor)·injection = loss offset, over the island's buses
                yield return new MarketRow(new RowKey(ConstraintKind.Balance, grid.Buses[reference], t), delivered)
                {
                    Lower = offsets[island],
                    Upper = offsets[island],
                    Island = (grid.IslandOf, island),
                };
            }
        }
    }

    /// <summary>By bus.</summary>
    public static double[] LossFactors(Problem problem, int t)
    {
        var grid = problem.GridAt(t);
        string Reference(int bus) => grid.Buses[grid.References[grid.IslandOf[bus]]];
        return [.. grid.Buses.Select((id, bus) => Given(problem)?.FactorOf(id, Reference(bus), t) ?? 0)];
    }

    /// <summary>By island.</summary>
    public static double[] LossOffsets(Problem problem, int t)
    {
        var grid = problem.GridAt(t);
        var offsets = new double[grid.References.Length];
        foreach (var (bus, mw) in Given(problem)?.OffsetsMw.OrderBy(pair => pair.Key, StringComparer.Ordinal).ToArray() ?? [])
        {
            offsets[grid.IslandOf[grid.Bus(bus)]] += mw[t];
        }

        return offsets;
    }

    /// <summary>Null if the case has no factors, or if the clearing finds its own: see <see cref="ResistiveLosses"/>.</summary>
    private static Losses? Given(Problem problem) => problem.Case.Losses is { FromResistance: not true } losses ? losses : null;
}
