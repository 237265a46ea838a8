using Headroom.Audit.Network;
using Headroom.Market;

namespace Headroom.Audit.Rights;

/// <summary>
/// In every stretch, before and after every contingency, the awards fit in what the rights already held leave of each limit. They add
/// nothing to one that is already passed. Only a limit that they fill has a shadow price.
/// </summary>
internal sealed class RightsLimits
{
    private readonly RightsFlows network;
    private readonly Findings findings;
    private readonly Dictionary<(ConstraintKind Kind, string Subject, int Direction, string? Contingency), double> unclaimed = [];
    private readonly ILookup<string?, string> pricedAfter;

    /// <summary>By stretch, then branch.</summary>
    private readonly double[][] held;

    /// <summary>By branch: what the shadow prices charge for a MW of its flow before any outage.</summary>
    private readonly double[] flowPrices;

    public RightsLimits(RightsCase auction, RightsFlows network, IReadOnlyList<RightsLimit> listed, Findings findings)
    {
        this.network = network;
        this.findings = findings;
        var carried = auction.Held.Where(right => network.Carries(right.Source, right.Sink)).ToList();
        double[] HeldFlows(int stretch) =>
            [.. network.Added(carried.Select(right => (right.Source, right.Sink, right.Mw[stretch]))).Zip(network.Idle, (a, b) => a + b)];
        held = [.. Enumerable.Range(0, auction.Stretches).Select(HeldFlows)];
        flowPrices = new double[network.Idle.Length];
        pricedAfter = listed.ToLookup(limit => limit.Contingency, limit => limit.Subject);
        foreach (var limit in listed)
        {
            var isNew = unclaimed.TryAdd((limit.Kind, limit.Subject, limit.Direction, limit.Contingency), limit.ShadowPrice);
            if (!isNew || !(limit.ShadowPrice >= 0))
            {
                findings.Add(FindingKind.Price, limit.Subject, null, "a limit is listed twice, or its shadow price is negative.");
            }
        }
    }

    /// <param name="awarded">By branch: the flow of the awards.</param>
    /// <returns>By branch: what the shadow prices charge for a MW of its flow before any outage.</returns>
    public double[] Check(double[] awarded)
    {
        var before = new Outage(null, [], []);
        foreach (var limit in Intact())
        {
            Check(limit, before, awarded);
        }

        Limit[] emergency = [.. Emergency()];
        var buffer = new double[awarded.Length];
        foreach (var lost in BranchOutage.AllOf(network.Case, network.Topology))
        {
            var outage = new Outage(lost.Id, lost.Lost, lost.OutageFactors(network.PowerFlow, buffer));
            var priced = pricedAfter[lost.Id].ToHashSet();
            foreach (var limit in emergency)
            {
                if (!HasRoom(limit, outage, awarded) || (priced.Count > 0 && priced.Contains(limit.Subject)))
                {
                    Check(limit, outage, awarded);
                }
            }
        }

        foreach (var key in unclaimed.Keys)
        {
            findings.Add(FindingKind.Price, key.Subject, null, "it has a shadow price on a limit that the network does not have.");
        }

        return flowPrices;
    }

    private IEnumerable<Limit> Intact()
    {
        foreach (var branch in network.Case.Branches.Where(branch => branch.IsInService(0)))
        {
            var atMin = PowerFlow.FlowAtAngle(network.Case, branch, branch.MinAngleDegrees ?? double.NegativeInfinity);
            var atMax = PowerFlow.FlowAtAngle(network.Case, branch, branch.MaxAngleDegrees ?? double.PositiveInfinity);
            var rating = ClosedRange.Between(-(branch.ReverseLimitMw ?? branch.LimitMw)?[0], branch.LimitMw?[0]);
            yield return On(ConstraintKind.Flow, branch.Id, rating);
            yield return On(ConstraintKind.Angle, branch.Id, new ClosedRange(Math.Min(atMin, atMax), Math.Max(atMin, atMax)));
        }

        foreach (var path in network.Case.Interfaces)
        {
            yield return On(ConstraintKind.Interface, path.Id, ClosedRange.Between(path.MinMw?[0], path.MaxMw?[0]));
        }
    }

    private IEnumerable<Limit> Emergency()
    {
        foreach (var branch in network.Case.Branches.Where(branch => branch.IsInService(0)))
        {
            if (BranchLimits.AfterOutage(branch, 0) is { } bounds)
            {
                yield return On(ConstraintKind.Flow, branch.Id, bounds);
            }
        }

        foreach (var path in network.Case.Interfaces)
        {
            yield return On(ConstraintKind.Interface, path.Id, ClosedRange.Between(path.EmergencyMinMw?[0], path.EmergencyMaxMw?[0]));
        }
    }

    private Limit On(ConstraintKind kind, string subject, ClosedRange bounds) =>
        new(kind, subject, network.WeightsOf(kind, subject), bounds);

    /// <summary>The quick test, which nearly all of the millions of limits pass.</summary>
    private bool HasRoom(Limit limit, Outage outage, double[] awarded)
    {
        var addedMw = outage.Flow(limit, awarded);
        foreach (var flows in held)
        {
            if (!(limit.Bounds.Room(addedMw + outage.Flow(limit, flows)) >= 0))
            {
                return false;
            }
        }

        return true;
    }

    private void Check(Limit limit, Outage outage, double[] awarded)
    {
        var when = outage.Id is null ? "" : $"after {outage.Id}, ";
        foreach (var (direction, boundMw) in new[] { (1, limit.Bounds.Upper), (-1, -limit.Bounds.Lower) })
        {
            var roomMw = Math.Max(0, boundMw - held.Max(flows => direction * outage.Flow(limit, flows)));
            var usedMw = direction * outage.Flow(limit, awarded);
            if (!(usedMw <= roomMw + Tolerance.Mw))
            {
                findings.Add(FindingKind.Limit, limit.Subject, null, $"{when}the awards take {usedMw:0.######} MW of {roomMw:0.######}.");
            }

            if (unclaimed.Remove((limit.Kind, limit.Subject, direction, outage.Id), out var price))
            {
                outage.Charge(limit, direction * price, flowPrices);
                if (price > 0 && !(usedMw >= roomMw - Tolerance.Mw))
                {
                    findings.Add(
                        FindingKind.Optimality, limit.Subject, null,
                        $"{when}it has a shadow price, but the awards take only {usedMw:0.######} MW of {roomMw:0.######}.");
                }
            }
        }
    }

    private sealed record Limit(ConstraintKind Kind, string Subject, (int Branch, double Weight)[] Weights, ClosedRange Bounds);

    /// <param name="Shares">For each lost branch, the share of its flow that each branch takes over.</param>
    private sealed record Outage(string? Id, int[] Lost, double[][] Shares)
    {
        public double Flow(Limit limit, double[] flowsBefore)
        {
            var flow = 0.0;
            foreach (var (branch, weight) in limit.Weights)
            {
                flow += weight * flowsBefore[branch];
                for (var i = 0; i < Lost.Length; i++)
                {
                    flow += weight * Shares[i][branch] * flowsBefore[Lost[i]];
                }
            }

            return flow;
        }

        /// <summary>Lays a price on a limit's flow after the outage upon the flows before it.</summary>
        public void Charge(Limit limit, double price, double[] flowPrices)
        {
            foreach (var (branch, weight) in limit.Weights)
            {
                flowPrices[branch] += price * weight;
                for (var i = 0; i < Lost.Length; i++)
                {
                    flowPrices[Lost[i]] += price * weight * Shares[i][branch];
                }
            }
        }
    }
}
