using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>Bounds on a weighted sum of flows before any outage: a branch's rating, its angle limits or an interface.</summary>
internal sealed record FlowLimit(
    ConstraintKind Kind, string Subject, (int Branch, double Weight)[] Weights, Func<int, double> Lower, Series Upper, Series Price)
{
    private const double None = double.PositiveInfinity;

    /// <summary>The contingency that it holds after, if the weights stand for one.</summary>
    public string? Detail { get; init; }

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

    /// <summary>The emergency limits of interfaces after each loss of branches, on the flows before it.</summary>
    public static IEnumerable<FlowLimit> OfInterfacesAfter(
        MarketCase marketCase, Grid grid, PowerFlow flow, ContingencyFactors[] outages) =>
        from limit in marketCase.Interfaces.OrderBy(limit => limit.Id, StringComparer.Ordinal)
        where (limit.EmergencyMinMw ?? limit.EmergencyMaxMw) is not null
        let weights = WeightsOf(limit, grid)
        let factors = flow.ShiftFactors(weights)
        from outage in outages
        select new FlowLimit(
            ConstraintKind.Interface, limit.Id, outage.WeightsBefore(weights, grid, flow, factors),
            t => limit.EmergencyMinMw?[t] ?? -None, limit.EmergencyMaxMw ?? None, marketCase.Penalties.Overload)
        {
            Detail = outage.Id,
        };

    /// <summary>The limits on the flows that are left once reserve has made up lost supply.</summary>
    public static IEnumerable<FlowLimit> AfterLostSupply(MarketCase marketCase, Grid grid)
    {
        foreach (var (index, branch) in grid.Branches.Index().Where(pair => grid.InService[pair.Index]))
        {
            if (branch.EmergencyLimit(1) is { } forward && branch.EmergencyLimit(-1) is { } back)
            {
                var price = branch.OverloadPrice ?? marketCase.Penalties.Overload;
                yield return new FlowLimit(ConstraintKind.Flow, branch.Id, [(index, 1)], t => -back[t], forward, price);
            }
        }

        foreach (var limit in marketCase.Interfaces.OrderBy(limit => limit.Id, StringComparer.Ordinal))
        {
            yield return new FlowLimit(
                ConstraintKind.Interface, limit.Id, WeightsOf(limit, grid), t => (limit.EmergencyMinMw ?? limit.MinMw)?[t] ?? -None,
                limit.EmergencyMaxMw ?? limit.MaxMw ?? None, marketCase.Penalties.Overload);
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
