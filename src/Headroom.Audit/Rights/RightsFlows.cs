using Headroom.Audit.Network;
using Headroom.Market;

namespace Headroom.Audit.Rights;

/// <summary>The flows of rights, by the audit's own power flow.</summary>
internal sealed class RightsFlows
{
    private const double NoShare = 1e-9;

    private readonly Dictionary<string, (int Bus, double Share)[]> spread;
    private readonly Dictionary<string, (int Island, double Share)[]> byIsland;

    public RightsFlows(MarketCase network)
    {
        Case = network;
        Topology = new Topology(network, 0);
        PowerFlow = new PowerFlow(network, Topology);
        Idle = PowerFlow.Flows(new double[network.Buses.Count]);
        spread = network.Buses.Concat(network.Nodes.Select(node => node.Id)).ToDictionary(id => id, id => Topology.Spread(id, 0));
        byIsland = spread.ToDictionary(
            place => place.Key,
            place => place.Value.GroupBy(at => Topology.ReferenceOf[at.Bus], (island, own) => (island, own.Sum(at => at.Share))).ToArray());
    }

    public MarketCase Case { get; }

    public Topology Topology { get; }

    public PowerFlow PowerFlow { get; }

    /// <summary>What the phase shifts drive when nothing is injected.</summary>
    public double[] Idle { get; }

    /// <summary>Whether a right leaves every island in balance.</summary>
    public bool Carries(string source, string sink) => byIsland[source].Concat(byIsland[sink].Select(at => (at.Island, Share: -at.Share)))
        .GroupBy(at => at.Island).All(island => Math.Abs(island.Sum(at => at.Share)) < NoShare);

    /// <summary>By branch: what some rights add to its flow.</summary>
    public double[] Added(IEnumerable<(string Source, string Sink, double Mw)> rights)
    {
        var injections = new double[Case.Buses.Count];
        foreach (var (source, sink, mw) in rights.Where(right => right.Mw != 0))
        {
            Array.ForEach(spread[source], at => injections[at.Bus] += at.Share * mw);
            Array.ForEach(spread[sink], at => injections[at.Bus] -= at.Share * mw);
        }

        return [.. PowerFlow.Flows(injections).Zip(Idle, (flow, idle) => flow - idle)];
    }

    /// <summary>A limit's flow, as weights on those of branches.</summary>
    public (int Branch, double Weight)[] WeightsOf(ConstraintKind kind, string subject) => kind == ConstraintKind.Interface
        ? [.. Case.Interfaces.First(path => path.Id == subject).Branches.Select(member => (Topology.Branches[member.Key], member.Value))]
        : [(Topology.Branches[subject], 1)];

    public double LargestShiftFactor(string source, string sink)
    {
        var flows = Added([(source, sink, 1)]);
        var onBranches = flows.Where((_, i) => (Case.Branches[i].LimitMw ?? Case.Branches[i].EmergencyLimitMw) is not null);
        var onInterfaces = Case.Interfaces.Select(path => path.Branches.Sum(member => member.Value * flows[Topology.Branches[member.Key]]));
        return onBranches.Concat(onInterfaces).Append(0).Max(Math.Abs);
    }

    /// <summary>Bus or node → what the flows of a MW sent to it from its reference bus cost.</summary>
    /// <param name="flowPrices">By branch: the price of a MW of its flow before any outage.</param>
    public Dictionary<string, double> Prices(double[] flowPrices)
    {
        var fromBus = PowerFlow.WeightedShiftFactors(flowPrices);
        return spread.ToDictionary(place => place.Key, place => -place.Value.Sum(at => at.Share * fromBus[at.Bus]));
    }
}
