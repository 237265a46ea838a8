using Headroom.Audit.Network;
using Headroom.Audit.Resources;
using Headroom.Market;

namespace Headroom.Audit.Money;

/// <summary>What a result's awards and prices come to under docs/settlement.md, before any rounding.</summary>
internal sealed class UnroundedStatements
{
    /// <summary>What is left of 0 MW after figures that were rounded have been subtracted.</summary>
    private const double NoMw = 1e-6;

    /// <summary>Less demand than this is what rounding leaves of a load that was shed.</summary>
    private const double NoMwh = 1e-6;

    private readonly MarketCase marketCase;
    private readonly NodeWeights nodes;
    private readonly double hours;
    private readonly ResourceSchedule[] schedules;
    private readonly Dictionary<string, double> demandMwh = [];
    private readonly Dictionary<(string Resource, int Period), double> revenue = [];
    private double spilled;
    private double unallocatedReserves;
    private double unallocatedUplift;

    public UnroundedStatements(MarketCase marketCase, MarketResult result)
    {
        this.marketCase = marketCase;
        nodes = new NodeWeights(marketCase);
        hours = marketCase.PeriodMinutes / 60;
        schedules = [.. marketCase.Resources.Select(resource => new ResourceSchedule(marketCase, resource, result.Periods))];
        var injections = marketCase.Losses is null ? null : NetInjections.Of(marketCase, result, new Topology(marketCase, 0));
        var violations = result.Violations.ToLookup(violation => violation.Period - 1);
        var obligations = new Obligations(marketCase, [.. schedules.SelectMany(schedule => schedule.Holdings)]);
        foreach (var (t, period) in result.Periods.Index())
        {
            var demand = SettleEnergy(period, t, violations[t]);
            PayReserves(t);
            ChargeObligations(t, obligations.In(t, demand));
            Losses -= injections?[t].Zip(marketCase.Buses, (mw, bus) => mw * (period.Buses[bus].Energy + period.Buses[bus].Loss))
                .Sum() * hours ?? 0;
        }

        SettleUplift();
        var collected = -Charged.Where(each => each.Key.Charge is Charges.Energy or Charges.ReserveCongestion).Sum(each => each.Value);
        Congestion = collected - Losses - spilled;
    }

    public Dictionary<(string Coordinator, string Charge), double> Charged { get; } = [];

    public Dictionary<(int Period, string Product), double> UserRates { get; } = [];

    public double Congestion { get; }

    public double Losses { get; }

    /// <summary>Its part in each of the three pools.</summary>
    public double[] Neutrality => [spilled, unallocatedReserves, unallocatedUplift];

    private static void Add<TKey>(Dictionary<TKey, double> totals, TKey key, double amount)
        where TKey : notnull => totals[key] = totals.GetValueOrDefault(key) + amount;

    /// <returns>Coordinator → MW of demand.</returns>
    private Dictionary<string, double> SettleEnergy(PeriodResult period, int t, IEnumerable<Violation> violations)
    {
        Position[] positions =
        [
            .. marketCase.Loads.Select(load => new Position(null, load.Coordinator, load.Bus, -load.Mw[t], IsDemand: true)),
            .. marketCase.Resources.Select(each => new Position(each.Id, each.Coordinator, each.Bus,
                NetInjections.Sign(each) * period.Resources[each.Id].EnergyMw, each is { Kind: ResourceKind.Demand, Virtual: false })),
        ];
        positions = [.. positions.SelectMany(position => nodes.Spread(position.Bus, t)
            .Select(at => position with { Bus = at.Bus, InjectionMw = at.Share * position.InjectionMw }))];
        var shed = ShedShares(period, positions, violations);
        var demand = new Dictionary<string, double>();
        foreach (var (resource, coordinator, bus, injection, isDemand) in positions)
        {
            var mw = injection < 0 ? injection * (1 - shed.GetValueOrDefault(bus)) : injection;
            var amount = mw * period.Buses[bus].Lmp * hours;
            Add(Charged, (coordinator, Charges.Energy), amount);
            if (resource is not null)
            {
                Add(revenue, (resource, t), amount);
            }

            if (isDemand && mw < 0)
            {
                Add(demand, coordinator, -mw);
                Add(demandMwh, coordinator, -mw * hours);
            }
        }

        return demand;
    }

    /// <returns>Bus → the share of what is drawn there that was not served.</returns>
    private Dictionary<string, double> ShedShares(PeriodResult period, Position[] positions, IEnumerable<Violation> violations)
    {
        var shares = new Dictionary<string, double>();
        ILookup<string, Position>? atBus = null;
        foreach (var violation in violations.Where(each => period.Buses.ContainsKey(each.Subject)))
        {
            var value = period.Buses[violation.Subject].Lmp * hours;
            if (violation.Kind == ConstraintKind.SurplusEnergy)
            {
                spilled -= violation.Mw * value;
            }
            else if (violation.Kind == ConstraintKind.UnservedEnergy)
            {
                atBus ??= positions.ToLookup(position => position.Bus);
                var drawn = atBus[violation.Subject].Sum(position => Math.Max(0, -position.InjectionMw));
                shares[violation.Subject] = drawn > violation.Mw ? violation.Mw / drawn : 1;
                spilled += Math.Max(0, violation.Mw - drawn) * value;
            }
        }

        return shares;
    }

    private void PayReserves(int t)
    {
        foreach (var holding in schedules.SelectMany(schedule => schedule.Holdings))
        {
            var resource = holding.Schedule.Resource;
            var award = holding.Awards[t];
            var paid = holding.SoldMw(t) * award.Price * hours;
            var congestion = -award.Mw * award.CongestionPrice * hours;
            Add(Charged, (resource.Coordinator, Charges.Reserve), paid);
            Add(Charged, (resource.Coordinator, Charges.ReserveCongestion), congestion);
            Add(revenue, (resource.Id, t), paid + congestion);
        }
    }

    private void ChargeObligations(int t, IEnumerable<ProductObligations> products)
    {
        foreach (var (product, costPerHour, netMw) in products)
        {
            var total = netMw.Values.Sum();
            var rate = total > NoMw ? costPerHour / total : 0;
            UserRates[(t, product)] = rate;
            unallocatedReserves -= total > NoMw ? 0 : costPerHour * hours;
            foreach (var (coordinator, mw) in netMw)
            {
                Add(Charged, (coordinator, Charges.ReserveObligation), -mw * rate * hours);
            }
        }
    }

    private void SettleUplift()
    {
        var uplift = 0.0;
        var total = demandMwh.Values.Sum();
        foreach (var schedule in schedules)
        {
            var owed = MakeWhole.Owed(schedule, hours, t => revenue[(schedule.Id, t)]);
            Add(Charged, (schedule.Resource.Coordinator, Charges.MakeWhole), owed);
            uplift += owed;
        }

        var hasDemand = total >= NoMwh;
        unallocatedUplift = hasDemand ? 0 : -uplift;
        foreach (var (coordinator, mwh) in hasDemand ? demandMwh : [])
        {
            Add(Charged, (coordinator, Charges.Uplift), -uplift * mwh / total);
        }
    }

    private sealed record Position(string? Resource, string Coordinator, string Bus, double InjectionMw, bool IsDemand);
}
