using Headroom.Audit.Network;
using Headroom.Audit.Reserves;
using Headroom.Market;

namespace Headroom.Audit;

/// <summary>A limit or a requirement that binds in a period.</summary>
/// <param name="Detail">As that of its shadow price: the contingency, or the region of a zone event.</param>
/// <param name="Pivotal">
/// Coordinator → the MW by which it would be broken without that coordinator's offers, if all others gave what they offered.
/// </param>
public sealed record BindingLimit(ConstraintKind Kind, string Subject, string? Detail, IReadOnlyDictionary<string, double> Pivotal);

/// <summary>The single pivotal supplier test. Each limit is taken alone, with no ramps or start times: docs/mitigation.md.</summary>
public sealed class PivotalSuppliers
{
    private readonly MarketCase marketCase;
    private readonly PeriodResult period;
    private readonly int t;

    private PivotalSuppliers(MarketCase marketCase, PeriodResult period, int t)
    {
        this.marketCase = marketCase;
        this.period = period;
        this.t = t;
    }

    private Topology Topology => field ??= new Topology(marketCase, t);

    private PowerFlow PowerFlow => field ??= new PowerFlow(marketCase, Topology);

    private Dictionary<string, BranchOutage> Outages => field ??= BranchOutage.AllOf(marketCase, Topology)
        .Concat(SupplyOutage.AllOf(marketCase, Topology).Select(each => each.Branches)).ToDictionary(each => each.Id);

    /// <param name="result">A result that passes the audit.</param>
    /// <param name="period">Counted from 1.</param>
    public static IReadOnlyList<BindingLimit> Of(MarketCase market, MarketResult result, int period)
    {
        var test = new PivotalSuppliers(market with { Rules = result.Rules }, result.Periods[period - 1], period - 1);
        return [.. test.Limits(), .. test.Requirements()];
    }

    private static Dictionary<string, double> Pivotal(IEnumerable<string> coordinators, Func<string, double> lackingMw) =>
        coordinators.Distinct().Order(StringComparer.Ordinal)
            .Select(id => (id, Mw: Math.Round(lackingMw(id), 3))).Where(each => each.Mw > Tolerance.Mw).ToDictionary();

    private IEnumerable<BindingLimit> Limits() =>
        from row in period.ShadowPrices
        let members = Members(row).ToList()
        where members.Count > 0
        select new BindingLimit(row.Kind, row.Subject, row.Detail, ForFlow(row, members));

    private IEnumerable<(string Branch, double Weight)> Members(ShadowPrice row) => row.Kind switch
    {
        ConstraintKind.Flow or ConstraintKind.Angle => [(row.Subject, 1)],
        ConstraintKind.IntertieImport => [(row.Subject, BranchLimits.ImportSign(marketCase.Branches[Topology.Branches[row.Subject]]))],
        ConstraintKind.Interface =>
            marketCase.Interfaces.First(each => each.Id == row.Subject).Branches.Select(each => (each.Key, each.Value)),
        ConstraintKind.Constraint => marketCase.Constraints.First(each => each.Id == row.Subject).Terms
            .Where(term => term.Kind == TermKind.Flow).Select(term => (term.Of, term.Factor[t])),
        _ => [],
    };

    /// <summary>The same output is made again, by those first that relieve the limit most, and by the one supplier last of all.</summary>
    private Dictionary<string, double> ForFlow(ShadowPrice row, List<(string Branch, double Weight)> members)
    {
        var weights = new double[marketCase.Branches.Count];
        members.ForEach(member => weights[Topology.Branches[member.Branch]] += Math.Sign(row.Price) * member.Weight);
        var relief = row.Detail is { } contingency && Outages.TryGetValue(contingency, out var outage)
            ? outage.BusPrices(PowerFlow, weights)
            : PowerFlow.WeightedShiftFactors(weights);
        var islands = members.Select(member => Topology.ReferenceOf[Topology.From[Topology.Branches[member.Branch]]]).ToHashSet();
        var supply = (
            from unit in marketCase.Resources
            where unit is { Virtual: false, Kind: not ResourceKind.Demand }
                && Topology.Nodes.Spread(unit.Bus, t).Any(at => islands.Contains(Topology.ReferenceOf[Topology.Buses[at.Bus]]))
            let factor = Topology.Nodes.Mean(unit.Bus, t, bus => relief[Topology.Buses[bus]])
            orderby factor descending
            select (unit.Coordinator, Factor: factor, OfferedMw: OfferedMw(unit), Mw: Math.Max(0, period.Resources[unit.Id].EnergyMw)))
            .ToList();
        var totalMw = supply.Sum(each => each.Mw);
        var givenMw = supply.Sum(each => each.Factor * each.Mw);
        return Pivotal(supply.Where(each => each.Mw > 0).Select(each => each.Coordinator), id =>
        {
            var leftMw = totalMw;
            var lackingMw = givenMw;
            foreach (var unit in supply.OrderBy(each => each.Coordinator == id))
            {
                var mw = Math.Min(leftMw, unit.OfferedMw);
                lackingMw -= unit.Factor * mw;
                leftMw -= mw;
            }

            return lackingMw;
        });
    }

    private IEnumerable<BindingLimit> Requirements() =>
    [
        .. from need in marketCase.Requirements
           let met = period.Requirements[need.Id]
           where met.Price > 0 || met.ShortageMw > 0
           select new BindingLimit(ConstraintKind.Requirement, need.Id, null, ForReserve(Coverage.Of(marketCase, need), met.ShortageMw)),
        .. from row in period.ShadowPrices
           where row.Kind == ConstraintKind.ZoneEvent
           let coverage = Coverage.AllOf(marketCase, row).Single().Coverage
           select new BindingLimit(row.Kind, row.Subject, row.Detail, ForReserve(coverage, period.Requirements[row.Subject].ShortageMw)),
    ];

    private Dictionary<string, double> ForReserve(Coverage coverage, double shortageMw)
    {
        var holders = (
            from unit in marketCase.Resources
            let counted = unit.Reserves.Where(offer => coverage.Products.Contains(offer.Key)).ToList()
            where counted.Count > 0 && coverage.Buses.Contains(NodeWeights.ReserveBus(marketCase, unit.Bus))
            let heldMw = counted.Sum(offer => period.Resources[unit.Id].Reserves[offer.Key].Mw)
            let offeredMw = Math.Min(OfferedMw(unit), counted.Sum(offer => offer.Value.ForSaleMw(t) + offer.Value.SelfProvidedMw[t]))
            select (unit.Coordinator, HeldMw: heldMw, SpareMw: Math.Max(0, offeredMw - heldMw))).ToLookup(each => each.Coordinator);
        var spareMw = holders.Sum(own => own.Sum(each => each.SpareMw));
        return Pivotal(
            holders.Where(own => own.Any(each => each.HeldMw > 0)).Select(own => own.Key),
            id => holders[id].Sum(each => each.HeldMw + each.SpareMw)
                - Math.Max(holders[id].Sum(each => each.SpareMw), spareMw - shortageMw));
    }

    private double OfferedMw(Resource unit) => unit.Commitment?.FixedOnline?[t] == false ? 0 : Math.Max(0, unit.MaxMw[t]);
}
