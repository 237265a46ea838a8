using Headroom.Audit.Network;
using Headroom.Audit.Resources;
using Headroom.Market;

namespace Headroom.Audit.Reserves;

/// <summary>
/// After a contingency that loses supply, the reserves that the result deploys are held, make up the loss and keep the emergency limits,
/// and at that contingency's prices no other deployment would be better. Those prices pay the reserves and charge what is lost.
/// </summary>
internal sealed class DeliveredReserve
{
    private const double DefaultPenalty = 1_000;

    private readonly AuditContext audit;
    private readonly SupplyOutage outage;
    private readonly int t;
    private readonly Topology topology;

    /// <summary>Location → the injection that is lost there, and whether it can be a withdrawal that goes on.</summary>
    private readonly Dictionary<string, (double Mw, bool MayDraw)> sites = [];

    private readonly Dictionary<ResourceSchedule, double> heldMw;

    /// <summary>By bus.</summary>
    private readonly double[] prices;

    private DeliveredReserve(AuditContext audit, SupplyOutage outage, PowerFlow powerFlow, int t)
    {
        this.audit = audit;
        this.outage = outage;
        this.t = t;
        topology = audit.TopologyAt(t);
        prices = outage.Prices(audit.Case, topology, powerFlow, audit.Result.Periods[t].ShadowPrices);
        heldMw = audit.Holdings.Where(holding => IsUpward(holding) && !outage.Resources.Contains(holding.Schedule.Id))
            .GroupBy(holding => holding.Schedule).ToDictionary(own => own.Key, own => own.Sum(holding => holding.Awards[t].Mw));
        foreach (var lost in outage.Resources.Select(audit.ScheduleOf))
        {
            var leastMw = -lost.Resource.Storage?.MaxChargeMw[t] ?? lost.Resource.MinMw[t];
            Lose(lost.Resource.Bus, lost.Awards[t].EnergyMw, leastMw < 0);
        }

        foreach (var line in outage.DcLines)
        {
            var flowMw = audit.Result.Periods[t].DcLines[line.Id].FlowMw;
            var joinsIslands = IslandOf(line.From) != IslandOf(line.To);
            Lose(line.From, -flowMw, joinsIslands);
            Lose(line.To, flowMw, joinsIslands);
        }
    }

    public static void Check(AuditContext audit)
    {
        var charges = new Dictionary<(string Resource, int Period), double>();
        foreach (var periods in audit.PeriodsByTopology)
        {
            var outages = SupplyOutage.AllOf(audit.Case, periods.Key);
            var powerFlow = outages.Length == 0 ? null : new PowerFlow(audit.Case, periods.Key);
            foreach (var t in periods)
            {
                foreach (var rule in outages.Select(outage => new DeliveredReserve(audit, outage, powerFlow!, t)))
                {
                    rule.CheckDeployment(powerFlow!);
                    rule.Charge(charges);
                }

                foreach (var id in audit.Result.Periods[t].Contingencies?.Keys.Except(outages.Select(outage => outage.Id)) ?? [])
                {
                    audit.Findings.Add(FindingKind.Shape, id, t, "it is listed in contingencies, but the case does not have it there.");
                }
            }
        }

        foreach (var schedule in audit.Schedules)
        {
            foreach (var (t, award) in schedule.Awards.Index())
            {
                var charge = charges.GetValueOrDefault((schedule.Id, t));
                audit.Findings.ExpectPrice(schedule.Id, t, "its contingencyPrice", award.ContingencyPrice ?? 0, charge);
                schedule.OwnPrices[t] -= charge;
            }
        }
    }

    private static bool IsUpward(ReserveHolding holding) => holding.Product.Direction == ReserveDirection.Up;

    private int IslandOf(string location) => topology.ReferenceOf[topology.Spread(location, t)[0].Bus];

    private double PriceAt(string location) => topology.Spread(location, t).Sum(at => at.Share * prices[at.Bus]);

    private void Lose(string location, double mw, bool mayDraw)
    {
        var before = sites.GetValueOrDefault(location);
        sites[location] = (before.Mw + mw, before.MayDraw || mayDraw);
    }

    /// <summary>What stands where the result lists nothing: withdrawals go on, and each island's reserves share its loss.</summary>
    private ReserveDeployment ProRata()
    {
        var unmet = sites.ToDictionary(site => site.Key, site => site.Value.MayDraw ? Math.Min(0, site.Value.Mw) : 0);
        var neededMw = sites.ToLookup(site => IslandOf(site.Key), site => site.Value.Mw - unmet[site.Key]);
        var deployed = new Dictionary<string, double>();
        foreach (var island in heldMw.Where(held => held.Value > 0).GroupBy(held => IslandOf(held.Key.Resource.Bus)))
        {
            var share = neededMw[island.Key].Sum() / island.Sum(held => held.Value);
            island.ToList().ForEach(held => deployed[held.Key.Id] = share * held.Value);
        }

        return new ReserveDeployment(deployed, unmet);
    }

    private void CheckDeployment(PowerFlow powerFlow)
    {
        var (deployed, unmet) = audit.Result.Periods[t].Contingencies?.GetValueOrDefault(outage.Id) ?? ProRata();
        foreach (var id in deployed.Keys.Except(heldMw.Keys.Select(each => each.Id)).Concat(unmet.Keys.Except(sites.Keys)))
        {
            audit.Findings.Add(FindingKind.Shape, outage.Id, t, $"it lists {id}, which neither delivers reserve in it nor is lost.");
        }

        var injections = audit.Injections[t].ToArray();
        var balances = new double[injections.Length];
        void Inject(string location, double mw)
        {
            Array.ForEach(topology.Spread(location, t), at => injections[at.Bus] += at.Share * mw);
            balances[IslandOf(location)] += mw;
        }

        foreach (var (schedule, mostMw) in heldMw)
        {
            var mw = deployed.GetValueOrDefault(schedule.Id);
            var worth = PriceAt(schedule.Resource.Bus);
            Inject(schedule.Resource.Bus, mw);
            audit.Findings.ExpectBest(
                outage.Id, t, $"the reserve that {schedule.Id} delivers", mw, new ClosedRange(0, mostMw), ClosedRange.Exactly(0), worth);

            // A row is free to deploy all that is held, so holding any may be needed.
            var row = new Row(Math.Max(0, worth), AtLower: true, AtUpper: false);
            schedule.Holdings.Where(IsUpward).ToList().ForEach(holding => holding.CountIn(t, row));
        }

        var penalty = audit.Case.Penalties.UndeliveredReserve?[t] ?? DefaultPenalty;
        foreach (var (location, (lostMw, mayDraw)) in sites)
        {
            var mw = unmet.GetValueOrDefault(location);
            var cost = new ClosedRange(mw > Tolerance.Mw ? penalty : 0, mw < -Tolerance.Mw ? 0 : penalty);
            var bounds = ClosedRange.AtLeast(mayDraw ? double.NegativeInfinity : 0);
            Inject(location, mw - lostMw);
            audit.Findings.ExpectBest(outage.Id, t, $"what is not made up at {location}", mw, bounds, cost, PriceAt(location));
        }

        audit.Rows.ExpectViolation(new RowKey(ConstraintKind.Contingency, outage.Id, t), unmet.Values.Sum(mw => Math.Max(0, mw)), penalty);
        foreach (var island in topology.ReferenceOf.Distinct())
        {
            var key = new RowKey(ConstraintKind.Contingency, outage.Id, t, audit.Case.Buses[island]);
            audit.Rows.Check(key, balances[island], ClosedRange.Exactly(0));
        }

        LimitsAfterOutage.CheckAll(audit, powerFlow, outage.Branches, t, injections);
    }

    private void Charge(Dictionary<(string Resource, int Period), double> charges)
    {
        foreach (var id in outage.Resources)
        {
            charges[(id, t)] = charges.GetValueOrDefault((id, t)) + PriceAt(audit.ScheduleOf(id).Resource.Bus);
        }

        foreach (var line in outage.DcLines)
        {
            var worth = PriceAt(line.From) - PriceAt(line.To);
            audit.TermPrices[(TermKind.DcFlow, line.Id, t)] = audit.TermPrice(TermKind.DcFlow, line.Id, t) + worth;
        }
    }
}
