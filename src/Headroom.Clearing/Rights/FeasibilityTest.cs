using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>Σ weight × the flow that new rights put on a branch ≤ room</summary>
/// <param name="Limit">Which one it is, with no price.</param>
/// <param name="Weights">On the flows before any outage, with the limit's direction in their signs.</param>
/// <param name="SpareMw">What the rights already held leave of the limit in the tightest stretch. Negative if they pass it.</param>
internal sealed record CapacityRow(RightsLimit Limit, (int Branch, double Weight)[] Weights, double SpareMw)
{
    /// <summary>A limit that is already passed may not be passed further, so an auction can always award nothing.</summary>
    public double RoomMw => Math.Max(0, SpareMw);

    public double ExcessMw(double[] flows) => Weights.Sum(term => term.Weight * flows[term.Branch]) - RoomMw;
}

/// <summary>
/// The simultaneous feasibility test: new rights, taken as injections at their sources and withdrawals at their sinks, must fit beside
/// those already held, before and after every contingency.
/// </summary>
internal sealed class FeasibilityTest
{
    private const double Tolerance = Tolerances.PublishedMw;

    /// <summary>Awards are rounded, so rights that fill a limit may pass it by a little.</summary>
    private const double NoticeableMw = 0.001;

    private readonly MarketCase network;
    private readonly NetworkModel model;

    /// <summary>By stretch, then branch, with what the phase shifts drive.</summary>
    private readonly double[][] heldFlows;

    private readonly CapacityRow[] standingRows;
    private readonly int[] limitedBranches;
    private readonly (int Branch, double Weight)[][] interfaces;

    public FeasibilityTest(RightsCase auction, int threads)
    {
        network = auction.Network;
        Grid = new Grid(network);
        Paths = new RightPaths(network);

        model = new NetworkModel(network, Grid, periods: [0], threads);
        var held = auction.Held.Where(right => Paths.Joins(right.Source, right.Sink)).OrderBy(right => right.Id, StringComparer.Ordinal);
        heldFlows =
        [
            .. Enumerable.Range(0, auction.Stretches)
                .Select(stretch => PowerFlow.Flows(Injections(held.Select(right => (right.Source, right.Sink, right.Mw[stretch]))))),
        ];
        standingRows = [.. model.Limits.SelectMany(Rows)];
        limitedBranches = [.. Grid.Branches.Index().Where(each => each.Item.EmergencyLimit(1) is not null).Select(each => each.Index)];
        interfaces = [.. network.Interfaces.Select(limit => FlowLimit.WeightsOf(limit, Grid))];
    }

    public Grid Grid { get; }

    public RightPaths Paths { get; }

    public PowerFlow PowerFlow => model.PowerFlow;

    /// <summary>The flows that some rights add.</summary>
    public double[] Flows(IEnumerable<(string Source, string Sink, double Mw)> rights)
    {
        var flows = PowerFlow.Flows(Injections(rights));
        for (var branch = 0; branch < flows.Length; branch++)
        {
            flows[branch] -= PowerFlow.IdleFlows[branch];
        }

        return flows;
    }

    /// <summary>The most of a path's MW that flows on any limited branch or interface.</summary>
    public double LargestShiftFactor(string source, string sink)
    {
        var flows = Flows([(source, sink, 1)]);
        var largest = interfaces.Select(weights => Math.Abs(weights.Sum(term => term.Weight * flows[term.Branch]))).DefaultIfEmpty().Max();
        foreach (var branch in limitedBranches)
        {
            largest = Math.Max(largest, Math.Abs(flows[branch]));
        }

        return largest;
    }

    /// <summary>The limits that the flows of new rights break. Of a branch's limits after contingencies, only the worst is given.</summary>
    public IEnumerable<CapacityRow> Broken(double[] flows) => standingRows
        .Concat(heldFlows.SelectMany(held => WorstAfterOutages(flows, [.. held.Zip(flows, (before, added) => before + added)])))
        .Where(row => row.ExcessMw(flows) > Tolerance);

    /// <summary>Bus or node → the price of a right to it from its island's reference bus: −Σ shadow price × shift factor.</summary>
    public Dictionary<string, double> Prices(IEnumerable<(CapacityRow Row, double Price)> binding)
    {
        var worth = PowerFlow.ShiftFactors(
            binding.SelectMany(each => each.Row.Weights, (each, term) => (term.Branch, each.Price * term.Weight)));
        double AtBus(int bus) => worth[Grid.References[Grid.IslandOf[bus]]] - worth[bus];
        return network.Buses.Concat(network.Nodes.Select(node => node.Id))
            .ToDictionary(id => id, id => Paths.Shares(id).Sum(at => at.Share * AtBus(Grid.Bus(at.Bus))));
    }

    public IEnumerable<string> Warnings()
    {
        var intact = standingRows.Where(row => row.SpareMw < -NoticeableMw).Select(row => row.Limit.Subject);
        var afterOutages = heldFlows.SelectMany(held => model.Screen.Worst([held])).Where(overload => overload.Mw > NoticeableMw)
            .Select(overload => Grid.Branches[overload.Branch].Id);
        return intact.Union(afterOutages)
            .Select(id => $"A limit of {id} is passed before any bid is accepted, so the auction adds no flow that way.")
            .Concat(model.Contingencies.Skipped.Select(id => $"Contingency {id} splits the grid and was skipped."));
    }

    private double[] Injections(IEnumerable<(string Source, string Sink, double Mw)> rights)
    {
        var atLocations = new Dictionary<string, double>();
        foreach (var (source, sink, mw) in rights)
        {
            atLocations[source] = atLocations.GetValueOrDefault(source) + mw;
            atLocations[sink] = atLocations.GetValueOrDefault(sink) - mw;
        }

        var injections = new double[Grid.Buses.Length];
        foreach (var (location, mw) in atLocations)
        {
            Array.ForEach(Paths.Shares(location), at => injections[Grid.Bus(at.Bus)] += at.Share * mw);
        }

        return injections;
    }

    private IEnumerable<CapacityRow> Rows(FlowLimit limit) =>
        from side in new[] { (Sign: 1, Bound: limit.Upper[0]), (Sign: -1, Bound: -limit.Lower(0)) }
        where double.IsFinite(side.Bound)
        select Row(new RightsLimit(limit.Kind, limit.Subject, side.Sign, 0, limit.Detail), limit.Weights, side.Bound);

    private CapacityRow Row(RightsLimit limit, (int Branch, double Weight)[] weights, double boundMw)
    {
        var signed = Array.ConvertAll(weights, term => (term.Branch, Weight: limit.Direction * term.Weight));
        return new CapacityRow(limit, signed, boundMw - heldFlows.Max(held => signed.Sum(term => term.Weight * held[term.Branch])));
    }

    private IEnumerable<CapacityRow> WorstAfterOutages(double[] added, double[] total)
    {
        foreach (var worst in model.Screen.Worst([total]))
        {
            var factors = PowerFlow.ShiftFactors([(worst.Branch, 1)]);
            var row = RowAfter(worst, factors);

            // An overload that was there before the auction can hide a smaller one that the auction makes.
            yield return row.SpareMw >= 0
                ? row
                : model.Screen.All(worst.Branch, 0, worst.Sign, total).Select(overload => RowAfter(overload, factors)).Append(row)
                    .MaxBy(each => each.ExcessMw(added))!;
        }
    }

    private CapacityRow RowAfter(ContingencyOverload overload, double[] shiftFactors)
    {
        var outage = model.Contingencies.Studied[overload.Outage];
        return Row(
            new RightsLimit(ConstraintKind.Flow, Grid.Branches[overload.Branch].Id, overload.Sign, 0, outage.Id),
            outage.WeightsBefore([(overload.Branch, 1)], Grid, PowerFlow, shiftFactors),
            model.Screen.Limit(overload.Branch, 0, overload.Sign));
    }
}
