using System.Runtime.Intrinsics;
using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>The contingencies that can be studied, in order of id, and the ids of those that split the grid.</summary>
internal sealed record ContingencySet(ContingencyFactors[] Studied, string[] Skipped, ScreeningCache? Cache);

/// <summary>
/// A contingency as the intact grid sees it: transfers between the ends of its branches that equal their flows, so that the rest of the
/// grid carries what it would without them.
/// </summary>
/// <param name="Gain">
/// (I − the branches' shares of those transfers)⁻¹, which turns their flows before the outage into the transfers.
/// </param>
internal sealed record ContingencyFactors(string Id, int[] Branches, double[,] Gain)
{
    private const double Singular = 1e-11;

    public static ContingencySet Of(MarketCase marketCase, Grid grid, PowerFlow flow)
    {
        // A contingency loses those of its branches that are in service.
        int[] Lost(Contingency contingency) =>
            [.. contingency.Branches.Select(grid.Branch).Where(branch => grid.InService[branch]).Distinct().Order()];
        var listed = marketCase.Contingencies.Where(c => !c.LosesSupply())
            .Select(c => (c.Id, Branches: Lost(c))).Where(c => c.Branches.Length > 0).ToList();
        if (marketCase.Rules.EveryOutage)
        {
            var alone = listed.Where(c => c.Branches.Length == 1).Select(c => c.Branches[0]).ToHashSet();
            listed.AddRange(grid.Branches.Index().Where(b => grid.InService[b.Index] && !alone.Contains(b.Index))
                .Select(b => (Contingency.OutageId(b.Item.Id), new[] { b.Index })));
        }

        if (listed.Count == 0)
        {
            return new ContingencySet([], [], null);
        }

        var bridges = grid.Bridges();
        int[] singleOutages =
            [.. listed.Where(c => c.Branches is [var only] && !bridges[only]).Select(c => c.Branches[0]).Distinct().Order()];
        var cache = ScreeningCache.Of(grid, flow.Susceptances, singleOutages);
        var ownShares = cache.OwnShares ??= OwnShares(grid, flow, singleOutages);
        var studied = new List<ContingencyFactors>();
        var skipped = new List<string>();
        foreach (var (id, branches) in listed.OrderBy(c => c.Id, StringComparer.Ordinal))
        {
            var gain = branches is [var only]
                ? bridges[only] || Math.Abs(1 - ownShares[only]) < Singular ? null : new[,] { { 1 / (1 - ownShares[only]) } }
                : grid.IsSplitBy(branches) ? null : Inverse(Remainders(grid, flow, branches));
            if (gain is null)
            {
                skipped.Add(id);
            }
            else
            {
                studied.Add(new ContingencyFactors(id, branches, gain));
            }
        }

        return new ContingencySet([.. studied], [.. skipped], cache);
    }

    /// <summary>The LODF: the share of a lost branch's flow that moves onto the branch with these shift factors.</summary>
    public double OutageFactor(int lost, Grid grid, double[] shiftFactors)
    {
        var share = 0.0;
        for (var i = 0; i < Branches.Length; i++)
        {
            share += (shiftFactors[grid.From[Branches[i]]] - shiftFactors[grid.To[Branches[i]]]) * Gain[i, lost];
        }

        return share;
    }

    /// <summary>Null if losing the branches splits the grid. There may be none.</summary>
    public static ContingencyFactors? For(string id, int[] branches, Grid grid, PowerFlow flow) =>
        (branches.Length > 0 && grid.IsSplitBy(branches)) || Inverse(Remainders(grid, flow, branches)) is not { } gain
            ? null
            : new ContingencyFactors(id, branches, gain);

    /// <summary>A weighted sum of flows after the outage, as one of the flows before it.</summary>
    /// <param name="shiftFactors">Those of the weights, if they are known.</param>
    public (int Branch, double Weight)[] WeightsBefore(
        (int Branch, double Weight)[] weights, Grid grid, PowerFlow flow, double[]? shiftFactors = null)
    {
        var kept = Array.FindAll(weights, term => !Branches.Contains(term.Branch));
        var factors = Branches.Length == 0 ? [] : (kept.Length == weights.Length ? shiftFactors : null) ?? flow.ShiftFactors(kept);
        return [.. kept, .. Branches.Select((lost, i) => (lost, OutageFactor(i, grid, factors)))];
    }

    /// <summary>Every branch's flow after the outage.</summary>
    public double[] FlowsAfter(double[] injections, Grid grid, PowerFlow flow)
    {
        var flows = flow.Flows(injections);
        if (Branches.Length == 0)
        {
            return flows;
        }

        var withTransfers = injections.ToArray();
        foreach (var (i, branch) in Branches.Index())
        {
            var transferMw = Branches.Select((lost, j) => Gain[i, j] * flows[lost]).Sum();
            withTransfers[grid.From[branch]] += transferMw;
            withTransfers[grid.To[branch]] -= transferMw;
        }

        flows = flow.Flows(withTransfers);
        Array.ForEach(Branches, lost => flows[lost] = 0);
        return flows;
    }

    private static double[] OwnShares(Grid grid, PowerFlow flow, int[] branches)
    {
        var shares = new double[grid.Branches.Length];
        var angles = new Vector512<double>[grid.Buses.Length];
        foreach (var block in branches.Chunk(Vector512<double>.Count))
        {
            flow.Transfers(block, angles);
            foreach (var (lane, branch) in block.Index())
            {
                shares[branch] =
                    flow.Susceptances[branch] * (angles[flow.PlaceOf(grid.From[branch])] - angles[flow.PlaceOf(grid.To[branch])])[lane];
            }
        }

        return shares;
    }

    private static double[,] Remainders(Grid grid, PowerFlow flow, int[] branches)
    {
        var matrix = new double[branches.Length, branches.Length];
        foreach (var (i, carrier) in branches.Index())
        {
            var factors = flow.ShiftFactors([(carrier, 1)]);
            foreach (var (j, lost) in branches.Index())
            {
                matrix[i, j] = (i == j ? 1 : 0) - (factors[grid.From[lost]] - factors[grid.To[lost]]);
            }
        }

        return matrix;
    }

    /// <summary>Gauss–Jordan with row pivoting. Null if singular: negative reactances can cut a grid that still looks joined.</summary>
    private static double[,]? Inverse(double[,] matrix)
    {
        var size = matrix.GetLength(0);
        var rows = Enumerable.Range(0, size)
            .Select(i => Enumerable.Range(0, 2 * size).Select(j => j < size ? matrix[i, j] : j - size == i ? 1 : 0).ToArray()).ToArray();
        for (var k = 0; k < size; k++)
        {
            var largest = Enumerable.Range(k, size - k).MaxBy(i => Math.Abs(rows[i][k]));
            (rows[k], rows[largest]) = (rows[largest], rows[k]);
            var pivot = rows[k][k];
            if (Math.Abs(pivot) < Singular)
            {
                return null;
            }

            var unit = rows[k].Select(value => value / pivot).ToArray();
            rows = [.. rows.Select((row, i) => i == k ? unit : [.. row.Select((value, j) => value - (row[k] * unit[j]))])];
        }

        var inverse = new double[size, size];
        for (var place = 0; place < size * size; place++)
        {
            inverse[place / size, place % size] = rows[place / size][size + (place % size)];
        }

        return inverse;
    }
}
