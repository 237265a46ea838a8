using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>The grid as it stands in some periods, with its power flow, contingencies and the shift factors asked for so far.</summary>
internal sealed class NetworkModel
{
    private readonly Grid grid;
    private readonly Dictionary<FlowLimit, LinearFlow> intactFlows = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<(int Branch, string Contingencies), LinearFlow> contingencyFlows = [];

    public NetworkModel(MarketCase marketCase, Grid grid, int[] periods, int threads)
    {
        this.grid = grid;
        Periods = periods;
        PowerFlow = new PowerFlow(grid, marketCase.BaseMva);
        Contingencies = ContingencyFactors.Of(marketCase, grid, PowerFlow);
        Screen = new ContingencyScreen(grid, PowerFlow, Contingencies, periods, threads);
        Limits = [.. FlowLimit.Of(marketCase, grid), .. FlowLimit.OfInterfacesAfter(marketCase, grid, PowerFlow, Contingencies.Studied)];
    }

    public int[] Periods { get; }

    public PowerFlow PowerFlow { get; }

    public ContingencySet Contingencies { get; }

    public ContingencyScreen Screen { get; }

    /// <summary>Those before any contingency, and those of interfaces after the loss of branches.</summary>
    public FlowLimit[] Limits { get; }

    public LinearFlow FlowOf(FlowLimit limit) => intactFlows.GetOrAdd(limit, () => Weighted(limit.Weights));

    /// <summary>A branch's mean flow after each of some contingencies: flow + Σ LODF × the lost branch's flow.</summary>
    public LinearFlow FlowAfter(int branch, int[] members) => contingencyFlows.GetOrAdd((branch, string.Join(',', members)), () =>
    {
        var own = PowerFlow.ShiftFactors([(branch, 1)]);
        var moved = members.Select(k => Contingencies.Studied[k]).SelectMany(contingency =>
            contingency.Branches.Select((lost, i) => (lost, contingency.OutageFactor(i, grid, own) / members.Length)));
        return Weighted([(branch, 1), .. moved]);
    });

    public LinearFlow Weighted((int Branch, double Weight)[] weights) =>
        new(PowerFlow.ShiftFactors(weights), weights.Sum(term => term.Weight * PowerFlow.IdleFlows[term.Branch]));
}

/// <summary>flow = Σ shift factor × injection + what the phase shifts drive</summary>
internal sealed record LinearFlow(double[] ShiftFactors, double IdleMw);
