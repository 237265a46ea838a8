namespace Headroom.Audit.Network;

/// <summary>An LMP is the sum of shadow price × coefficient over the rows that its bus is in, and its parts add up to it.</summary>
internal static class BusPrices
{
    public static void Check(AuditContext audit)
    {
        NodePrices.Check(audit.Case, audit.Result, audit.Findings);
        foreach (var (t, period) in audit.Result.Periods.Index())
        {
            var prices = audit.BusPrices[t];
            foreach (var (bus, id) in audit.Case.Buses.Index())
            {
                var published = period.Buses[id];
                var energy = prices[audit.TopologyAt(t).ReferenceOf[bus]];
                audit.Findings.ExpectPrice(id, t, "its LMP", published.Lmp, prices[bus]);
                audit.Findings.ExpectPrice(id, t, "the energy part of its LMP", published.Energy, energy);
                audit.Findings.ExpectPrice(
                    id, t, "the congestion part of its LMP", published.Congestion, prices[bus] - energy - published.Loss);
            }
        }
    }
}
