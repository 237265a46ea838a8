using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>Bounds on a weighted sum of flows before any outage: a branch's rating, its angle limits or an interface.</summary>
internal sealed record FlowLimit(
    ConstraintKind Kind, string Subject, (int Branch, double Weight)[] Weights, Func<int, double> Lower, Series Upper, Series Price)
{
    private const double None = double.PositiveInfinity;

    public static IEnumerable<FlowLimit> Of(MarketCase marketCase, Grid grid)
    {
        foreach (var (index, branch) in grid.Branches.Index().Where(pair => grid.InService[pair.Index]))
        {
            var price = branch.OverloadPrice ?? marketCase.Penalties.Overload;
            if (branch.LimitMw is { } limit)
            {
                // An intertie's importing side has a row of its own, which it shares with reserves.
                var imports = Interties.ImportSign(branch);
                var back = branch.Limit(-1)!.Value;
                yield return new FlowLimit(
                    ConstraintKind.Flow, branch.Id, [(index, 1)], t => imports < 0 ? -None : -back[t], imports > 0 ? None : limit, price);
            }

            if ((branch.MinAngleDegrees ?? branch.MaxAngleDegrees) is not null)
            {
                double At(double degrees) =>
                    marketCase.BaseMva * double.DegreesToRadians(degrees - branch.PhaseShiftDegrees) / branch.Reactance;
                var one = At(branch.MinAngleDegrees ?? -None);
                var other = At(branch.MaxAngleDegrees ?? None);
                yield return new FlowLimit(
                    ConstraintKind.Angle, branch.Id, [(index, 1)], _ => Math.Min(one, other), Math.Max(one, other), price);
            }
        }

        foreach (var limit in marketCase.Interfaces.OrderBy(limit => limit.Id, StringComparer.Ordinal))
        {
            yield return new FlowLimit(
                ConstraintKind.Interface, limit.Id, WeightsOf(limit, grid), t => limit.MinMw?[t] ?? -None, limit.MaxMw ?? None,
                marketCase.Penalties.Overload);
        }
    }

    public static (int Branch, double Weight)[] WeightsOf(BranchInterface limit, Grid grid) =>
        [.. limit.Branches.Select(term => (grid.Branch(term.Key), term.Value)).Order()];

    public double Sum(double[] flows)
    {
        var sum = 0.0;
        foreach (var (branch, weight) in Weights)
        {
            sum += weight * flows[branch];
        }

        return sum;
    }
}
