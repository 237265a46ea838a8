using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>The tangent, at some flows, of an island's losses Σ resistance × flow² ÷ baseMva.</summary>
/// <param name="Marginals">By branch: MW lost for one more MW of its flow.</param>
/// <param name="Factors">By bus: MW lost for one more MW injected there and drawn at the reference bus.</param>
internal sealed record LossTangent(int Island, double[] Marginals, double[] Factors, double OffsetMw)
{
    /// <summary>MW lost per MW² of flow. A branch with losses of its own has none from its resistance.</summary>
    public static double Curvature(Branch branch, double baseMva) => LossCurve.IsGivenFor(branch) ? 0 : branch.Resistance / baseMva;

    public static LossTangent At(Grid grid, PowerFlow power, int island, double[] flows, double baseMva)
    {
        var marginals = new double[flows.Length];
        var offset = 0.0;
        foreach (var branch in Enumerable.Range(0, flows.Length).Where(branch => grid.IslandOf[grid.From[branch]] == island))
        {
            marginals[branch] = 2 * Curvature(grid.Branches[branch], baseMva) * flows[branch];
            offset += marginals[branch] * (power.IdleFlows[branch] - (flows[branch] / 2));
        }

        return new LossTangent(island, marginals, power.ShiftFactors(marginals.Index()), offset);
    }
}
