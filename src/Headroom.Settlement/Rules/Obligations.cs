using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>Recovers a product's cost from net obligations at one user rate, whatever the region (Wu et al., table III).</summary>
internal static class Obligations
{
    /// <summary>Coordinator → its share of some MW, in proportion to weights. Empty when the weights come to nothing.</summary>
    public static Dictionary<string, double> Shared(double mw, IReadOnlyDictionary<string, double> weights)
    {
        var total = weights.Values.Sum();
        return total > 0 ? weights.ToDictionary(pair => pair.Key, pair => mw * pair.Value / total) : [];
    }

    /// <summary>Charges obligations net of self-provision, and returns the user rate in $/MW per hour.</summary>
    /// <param name="obligationsMw">A negative one is a credit, which self-provision cannot add to.</param>
    public static double Charge(
        Procurement product,
        IReadOnlyDictionary<string, double> obligationsMw,
        Pool pool,
        Demand demand,
        SettlementStage stage,
        Interval when)
    {
        double Credit(string coordinator, double owedMw) =>
            Math.Max(0, Math.Min(owedMw, product.SelfProvidedMw.GetValueOrDefault(coordinator)));
        var netMwh = obligationsMw.ToDictionary(owed => owed.Key, owed => (owed.Value - Credit(owed.Key, owed.Value)) * when.Hours);
        var item = Item.Shared(Charges.ReserveObligation, stage, when) with { Product = product.Product };
        return Recover(product.Cost, netMwh, pool, demand, item);
    }

    /// <summary>Charges a cost on net obligations, and returns the rate.</summary>
    public static double Recover(decimal cost, Dictionary<string, double> netMwh, Pool pool, Demand demand, Item item)
    {
        // Buy-backs can leave a gain or a loss in a product in which nobody owes anything.
        var shares = netMwh.Values.Sum() < Negligible.Mwh && Cents.Nearest(cost) != 0 ? demand.Mwh : netMwh;
        return (double)pool.Share(cost, shares, demand, item);
    }
}
