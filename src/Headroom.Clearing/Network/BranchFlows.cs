namespace Headroom.Clearing;

/// <summary>A dispatch's flows, by branch.</summary>
internal sealed class BranchFlows
{
    /// <param name="flows">By period, then branch.</param>
    public BranchFlows(double[][] flows)
    {
        ByPeriod = new double[flows[0].Length][];
        Largest = new double[flows[0].Length];
        for (var branch = 0; branch < ByPeriod.Length; branch++)
        {
            ByPeriod[branch] = new double[flows.Length];
            for (var t = 0; t < flows.Length; t++)
            {
                ByPeriod[branch][t] = flows[t][branch];
                Largest[branch] = Math.Max(Largest[branch], Math.Abs(flows[t][branch]));
            }
        }
    }

    public double[][] ByPeriod { get; }

    /// <summary>In either direction.</summary>
    public double[] Largest { get; }
}
