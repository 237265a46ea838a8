using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>
/// How much a region can import before a branch on its boundary reaches its emergency limit. The transfer comes from the generators
/// outside, in proportion to their size, and goes to the loads inside, in proportion to theirs.
/// </summary>
internal sealed class ImportCapability
{
    private const double TransferMw = 1_000;

    private readonly StudyPeriod studyPeriod;
    private readonly HashSet<string> buses;
    private readonly MarketCase transfer;
    private readonly Dictionary<string, double> afterOne = [];

    public ImportCapability(StudyPeriod studyPeriod, Region region)
    {
        this.studyPeriod = studyPeriod;
        buses = [.. region.Buses];
        var marketCase = studyPeriod.Case;
        var capacities = marketCase.Resources.ToLookup(
            each => each.Kind == ResourceKind.Demand, each => studyPeriod.Locations.Spread(each.Bus, each.MaxMw[0], 0));
        var sinks = marketCase.Loads.Select(load => studyPeriod.Locations.Spread(load.Bus, load.Mw[0], 0)).Concat(capacities[true])
            .SelectMany(parts => parts.Where(part => Contains(part.Bus)));
        var sources = capacities[false].SelectMany(parts => parts.Where(part => !Contains(part.Bus)));
        var drawn = Spread(sinks, TransferMw);
        var supplied = Spread(sources, -TransferMw);
        Boundary = [.. marketCase.Branches.Where(branch => Contains(branch.From) != Contains(branch.To)).Select(branch => branch.Id)];
        Applies = Boundary.Count > 0 && drawn.Count > 0 && supplied.Count > 0;
        transfer = new MarketCase
        {
            Buses = marketCase.Buses,
            Branches = [.. marketCase.Branches.Select(
                line => new Branch { Id = line.Id, From = line.From, To = line.To, Reactance = line.Reactance })],
            Loads = [.. drawn, .. supplied],
        };
    }

    public IReadOnlyList<string> Boundary { get; }

    /// <summary>Whether it has anything to import, and any way to.</summary>
    public bool Applies { get; }

    public bool Contains(string bus) => buses.Contains(bus);

    /// <summary>Its n−1 limit.</summary>
    public double AfterWorstMw() => Boundary.Min(After);

    /// <summary>How far below an n−1 limit it falls when a branch is lost after the worst other one.</summary>
    public double LostMw(double limitMw, string branch) => Boundary.Contains(branch)
        ? Math.Max(0, limitMw - Without([branch, .. Boundary.Where(other => other != branch).OrderBy(After).Take(1)]))
        : 0;

    private static List<Load> Spread(IEnumerable<(string Bus, double Mw)> sizes, double mw)
    {
        var byBus = sizes.Where(each => each.Mw > 0)
            .GroupBy(each => each.Bus, each => each.Mw, (bus, all) => (Bus: bus, Mw: all.Sum())).ToList();
        var total = byBus.Sum(each => each.Mw);
        return [.. byBus.Select(each => new Load { Id = each.Bus, Bus = each.Bus, Coordinator = "study", Mw = mw * each.Mw / total })];
    }

    private double After(string branch) => afterOne.GetOrAdd(branch, () => Without([branch]));

    /// <summary>A clearing serves as the power flow, because it sheds whatever the outages cut off.</summary>
    private double Without(string[] lost)
    {
        var flows =
            studyPeriod.Clear(transfer with { Branches = [.. transfer.Branches.ExceptBy(lost, branch => branch.Id)] }).Periods[0].Branches;
        var left = studyPeriod.Case.Branches.IntersectBy(Boundary.Except(lost), branch => branch.Id)
            .Select(branch => (
                Limit: branch.EmergencyLimit(Math.Sign(flows[branch.Id].FlowMw))?[0],
                In: (Contains(branch.To) ? 1 : -1) * flows[branch.Id].FlowMw))
            .Where(branch => Math.Abs(branch.In) > ContingencyStudy.LeastMw)
            .ToList();
        var import = left.Sum(branch => branch.In);
        return import < ContingencyStudy.LeastMw
            ? 0
            : left.Min(branch => branch.Limit * import / Math.Abs(branch.In) ?? double.PositiveInfinity);
    }
}
