using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>What a result says of losses: by line, in each LMP, and as shadow prices.</summary>
/// <param name="flows">By period, then branch.</param>
internal sealed class PublishedLosses(MarketModel model, double[] values, double[] duals, double[][] flows)
{
    private readonly Problem problem = model.Problem;
    private readonly ILookup<int, (RowKey Key, double Price)> segmentPrices = model.BranchLosses.ShadowPrices(duals);

    public LineFlow OfBranch(int index, int t, double shadowPrice)
    {
        var flow = new LineFlow(Publication.Mw(flows[t][index]), shadowPrice);
        var branch = problem.Grid.Branches[index];
        if (LossCurve.IsGivenFor(branch))
        {
            return WithHold(new LinePeriod(IsDc: false, index, t), flow with { LossMw = Publication.Mw(LossMw(branch, index, t)) });
        }

        return problem.Case.Losses?.FromResistance == true
            ? flow with { LossMw = Publication.Mw(LossTangent.Curvature(branch, problem.Case.BaseMva) * Math.Pow(flows[t][index], 2)) }
            : flow;
    }

    public LineFlow OfDcLine(int index, int t, LineFlow flow)
    {
        var line = problem.DcLines[index];
        var lossMw = LossCurve.IsGivenFor(line) ? Publication.Mw(LossCurve.Of(line, t).LossMw(flow.FlowMw)) : default(double?);
        return WithHold(new LinePeriod(IsDc: true, index, t), flow with { LossMw = lossMw });
    }

    /// <summary>What the branches with losses of their own lose.</summary>
    public double OnBranchesMw(int t) =>
        problem.Grid.Branches.Index().Where(pair => LossCurve.IsGivenFor(pair.Item)).Sum(pair => LossMw(pair.Item, pair.Index, t));

    /// <summary>By bus: the part of its LMP that comes from loss segments and tangents.</summary>
    /// <param name="rows">The period's rows with a shadow price.</param>
    public double[] InPrices(int t, IEnumerable<(MarketRow Row, double Price)> rows)
    {
        var parts = new double[problem.Grid.Buses.Length];
        model.BranchLosses.AddTo(parts, t, duals);
        foreach (var (row, price) in rows.Where(pair => pair.Row.Tangent is not null))
        {
            row.AddTo(parts, price);
        }

        return parts;
    }

    /// <summary>By branch, in parts that add up.</summary>
    public IEnumerable<(RowKey Key, double Price)> ShadowPrices(int t, IEnumerable<(MarketRow Row, double Price)> rows)
    {
        var tangents = rows.Where(pair => pair.Row.Tangent is not null).ToArray();
        var resistive = problem.Grid.Branches.Take(tangents.Length > 0 ? int.MaxValue : 0).Select((branch, index) =>
            (new RowKey(ConstraintKind.Loss, branch.Id, t), -tangents.Sum(pair => pair.Price * pair.Row.Tangent!.Marginals[index])));
        return segmentPrices[t].Concat(resistive);
    }

    private double LossMw(Branch branch, int index, int t) => LossCurve.Of(branch, t).LossMw(flows[t][index]);

    private LineFlow WithHold(LinePeriod line, LineFlow flow) =>
        model.LineLosses[line]?.IsHeldAtKink(values) == true ? flow with { SegmentHeld = true } : flow;
}
