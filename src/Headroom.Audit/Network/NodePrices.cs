using Headroom.Market;

namespace Headroom.Audit.Network;

/// <summary>A pricing node's LMP, and each part of it, is the weighted mean of its buses'.</summary>
internal static class NodePrices
{
    private static readonly (string Name, Func<BusPrice, double> Of)[] Figures =
    [
        ("its LMP", price => price.Lmp),
        ("the energy part of its LMP", price => price.Energy),
        ("the congestion part of its LMP", price => price.Congestion),
        ("the loss part of its LMP", price => price.Loss),
    ];

    public static void Check(MarketCase marketCase, MarketResult result, Findings findings)
    {
        var weights = new NodeWeights(marketCase);
        foreach (var (t, period) in result.Periods.Index())
        {
            foreach (var node in marketCase.Nodes)
            {
                var shares = weights.Spread(node.Id, t);
                foreach (var (name, figure) in Figures)
                {
                    var mean = shares.Sum(at => at.Share * figure(period.Buses[at.Bus]));
                    findings.ExpectPrice(node.Id, t, name, figure(period.Nodes![node.Id]), mean);
                }
            }
        }
    }
}
