namespace Headroom.Clearing;

/// <summary>The few outages that can move much onto one branch, and a bound on all the others.</summary>
/// <param name="Near">Each lost branch, with the share of its flow that moves here.</param>
/// <param name="FarMw">The most that any other outage moves here, while no branch carries more than its size.</param>
/// <param name="Sizes">By branch.</param>
internal sealed record OutageFactorBound((int Lost, float OutageFactor)[] Near, double FarMw, double[] Sizes)
{
    /// <summary>Outage factors are held to seven figures.</summary>
    private const double SinglePrecision = 1e-6;

    /// <summary>True only if no single outage takes the branch over its limit.</summary>
    /// <param name="flowGrowth">The most that any branch carries, as a multiple of its size.</param>
    public bool Clears(int branch, double[] limits, double margin, BranchFlows flows, double flowGrowth)
    {
        var roundingMw = SinglePrecision * limits.Max();
        if (flowGrowth * FarMw > margin - roundingMw)
        {
            return false;
        }

        var own = flows.ByPeriod[branch];
        foreach (var (lost, share) in Near)
        {
            for (var t = 0; Math.Abs(share) * flows.Largest[lost] > margin - roundingMw && t < own.Length; t++)
            {
                if (Math.Abs(own[t] + (share * flows.ByPeriod[lost][t])) > limits[t] - roundingMw)
                {
                    return false;
                }
            }
        }

        return true;
    }
}
