using Headroom.Market;

namespace Headroom.Audit.Network;

/// <summary>
/// Each island's supply meets its demand and losses, and energy is shed or spilled only where the LMP has reached the penalty.
/// </summary>
internal static class EnergyBalance
{
    /// <summary>What 1 MW from a bus fails to deliver to the reference of its island, which an outage can make another bus.</summary>
    public static double LossFactor(MarketCase marketCase, Topology topology, string bus, int t)
    {
        if (marketCase.Losses is not { } losses)
        {
            return 0;
        }

        var reference = marketCase.Buses[topology.ReferenceOf[topology.Buses[bus]]];
        return 1 - ((1 - losses.Factors.GetValueOrDefault(bus)[t]) / (1 - losses.Factors.GetValueOrDefault(reference)[t]));
    }

    public static void Check(AuditContext audit)
    {
        var powerFlows = new Dictionary<Topology, PowerFlow>();
        PowerFlow PowerFlowOf(Topology topology) =>
            powerFlows.TryGetValue(topology, out var known) ? known : powerFlows[topology] = new PowerFlow(audit.Case, topology);
        for (var t = 0; t < audit.Case.Periods; t++)
        {
            var offsets = new double[audit.Case.Buses.Count];
            foreach (var (bus, offset) in ResistiveLosses.Apply(audit.Case) ? [] : audit.Case.Losses?.OffsetsMw.AsEnumerable() ?? [])
            {
                offsets[audit.TopologyAt(t).ReferenceOf[audit.Topology.Buses[bus]]] += offset[t];
            }

            CheckIslands(audit, t, offsets, PowerFlowOf);
            CheckPenalties(audit, t, offsets);
        }
    }

    private static void CheckIslands(AuditContext audit, int t, double[] offsets, Func<Topology, PowerFlow> powerFlowOf)
    {
        var buses = audit.Case.Buses;
        var referenceOf = audit.TopologyAt(t).ReferenceOf;
        var resistive = ResistiveLosses.Apply(audit.Case);
        double[] factors = [.. buses.Select(bus => resistive ? 0 : LossFactor(audit.Case, audit.TopologyAt(t), bus, t))];
        var delivered = new double[buses.Count];
        var prices = new double[buses.Count];
        var losses = offsets.Sum();
        foreach (var (bus, injection) in audit.Injections[t].Index())
        {
            delivered[referenceOf[bus]] += (1 - factors[bus]) * injection;
            losses += factors[bus] * injection;
        }

        foreach (var island in referenceOf.Distinct())
        {
            var key = new RowKey(ConstraintKind.Balance, buses[island], t);
            prices[island] = resistive
                ? audit.Rows.ClaimPrice(key)
                : audit.Rows.Check(key, delivered[island], ClosedRange.Exactly(offsets[island])).Price;
        }

        var flowPrices = new double[audit.Case.Branches.Count];
        losses += BranchLosses.Check(audit, t, flowPrices);
        if (resistive)
        {
            ResistiveLosses.Check(audit, t, delivered, prices, flowPrices);
            losses += delivered.Sum();
        }

        var marginal = flowPrices.Any(price => price != 0)
            ? powerFlowOf(audit.TopologyAt(t)).WeightedShiftFactors(flowPrices)
            : new double[buses.Count];
        var period = audit.Result.Periods[t];
        foreach (var (bus, id) in buses.Index())
        {
            var lossPart = marginal[bus] - (prices[referenceOf[bus]] * factors[bus]);
            audit.BusPrices[t][bus] += prices[referenceOf[bus]] + lossPart;
            audit.Findings.ExpectPrice(id, t, "the loss part of its LMP", period.Buses[id].Loss, lossPart);
        }

        audit.Findings.ExpectMw("result", t, "lossesMw", period.LossesMw, losses);
    }

    private static void CheckPenalties(AuditContext audit, int t, double[] offsets)
    {
        var penalties = audit.Case.Penalties;
        var reach = NetInjections.Reach(audit.Case, t, audit.Topology);
        var unserved = 0.0;
        foreach (var (bus, id) in audit.Case.Buses.Index())
        {
            var lmp = audit.Lmp(id, t);
            var offset = Math.Abs(offsets[bus]);
            unserved += CheckPenalty(
                audit, new RowKey(ConstraintKind.UnservedEnergy, id, t), "unserved energy", offset - reach[bus].Lower,
                penalties.UnservedEnergy[t], lmp);
            CheckPenalty(
                audit, new RowKey(ConstraintKind.SurplusEnergy, id, t), "surplus energy", offset + reach[bus].Upper,
                penalties.SurplusEnergy[t], -lmp);
        }

        audit.Findings.ExpectMw("result", t, "unservedMw", audit.Result.Periods[t].UnservedMw, unserved);
    }

    private static double CheckPenalty(AuditContext audit, RowKey key, string field, double most, double penalty, double worth)
    {
        var mw = audit.Rows.ListedMw(key);
        audit.Rows.ExpectViolation(key, mw, penalty);
        audit.Findings.ExpectBest(key.Subject, key.Period, field, mw, new ClosedRange(0, most), ClosedRange.Exactly(penalty), worth);
        return mw;
    }
}
