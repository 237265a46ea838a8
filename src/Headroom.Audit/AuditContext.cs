using Headroom.Audit.Network;
using Headroom.Audit.Reserves;
using Headroom.Audit.Resources;
using Headroom.Market;

namespace Headroom.Audit;

/// <summary>One clearing under audit: what the rules read, and what they work out for one another.</summary>
internal sealed class AuditContext
{
    private readonly Topology[] topologies;
    private Dictionary<string, ResourceSchedule>? schedulesById;

    public AuditContext(MarketCase marketCase, MarketResult result, Findings findings)
    {
        Case = marketCase;
        Result = result;
        Findings = findings;
        Rows = new ConstraintRows(result, Hours, findings);
        topologies = Topology.OfEachPeriod(marketCase);
        Schedules = [.. marketCase.Resources.Select(resource => new ResourceSchedule(marketCase, resource, result.Periods))];
        Holdings = [.. Schedules.SelectMany(schedule => schedule.Holdings)];
        Injections = BranchLosses.Withdraw(NetInjections.Of(marketCase, result, Topology), marketCase, result, Topology);
        BusPrices = [.. result.Periods.Select(_ => new double[marketCase.Buses.Count])];
    }

    public MarketCase Case { get; }

    public MarketResult Result { get; }

    public Findings Findings { get; }

    public ConstraintRows Rows { get; }

    /// <summary>For the numbers of buses and branches. Islands can change: see <see cref="TopologyAt"/>.</summary>
    public Topology Topology => topologies[0];

    /// <summary>The periods that share each topology.</summary>
    public IEnumerable<IGrouping<Topology, int>> PeriodsByTopology => Enumerable.Range(0, Case.Periods).GroupBy(TopologyAt);

    public IReadOnlyList<ResourceSchedule> Schedules { get; }

    public IReadOnlyList<ReserveHolding> Holdings { get; }

    /// <summary>Period → bus → net injection, less the losses that are drawn there.</summary>
    public double[][] Injections { get; }

    /// <summary>Period → bus → Σ shadow price × coefficient, over the rows checked so far.</summary>
    public double[][] BusPrices { get; }

    /// <summary>What the operator's own constraints pay for one more unit of a flow, a loss or a variable.</summary>
    public Dictionary<(TermKind Kind, string Of, int Period), double> TermPrices { get; } = [];

    public double Hours => Case.PeriodMinutes / 60;

    public double TermPrice(TermKind kind, string id, int period) => TermPrices.GetValueOrDefault((kind, id, period));

    public ResourceSchedule ScheduleOf(string id) => (schedulesById ??= Schedules.ToDictionary(schedule => schedule.Id))[id];

    public Topology TopologyAt(int period) => topologies[period];

    public double Lmp(string bus, int period) => Result.Periods[period].PriceAt(bus).Lmp;
}
