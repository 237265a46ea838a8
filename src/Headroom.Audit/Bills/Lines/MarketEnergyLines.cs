using Headroom.Audit.Network;
using Headroom.Market;

namespace Headroom.Audit.Bills;

/// <summary>Each market settles its change in energy at its own LMP, and the operator keeps the rent on that change.</summary>
internal static class MarketEnergyLines
{
    public static void Add(IntervalBill bill)
    {
        foreach (var market in bill.Interval.Periods.Where(market => !ImbalanceLines.Cover(bill, market)))
        {
            // A load's deviation in real time waits for its meter.
            foreach (var change in Changes(market, bill.IsSafeguarded).Where(change => !(market.IsOperators && change.Asset.IsLoad)))
            {
                var charge = market.IsOperators && !change.IsVirtual ? Charges.InstructedEnergy : Charges.Energy;
                var key = LineKey.For(change.Coordinator, charge, market.Stage, market.When) with
                {
                    Subject = change.Asset.Id,
                    Detail = market.Mark(),
                };
                var dollars = bill.Due.Add(key, change.Mw * market.When.Hours, market.Lmp(change.Bus));
                foreach (var (bus, mw) in change.Unserved)
                {
                    var unserved = key with { Detail = market.Mark(LineDetails.Unserved) };
                    dollars += bill.Due.Add(unserved, mw * market.When.Hours, market.Lmp(bus));
                }

                if (!change.Asset.IsLoad && ContingencyPrice(market, change.Asset.Id) is not 0 and var price)
                {
                    dollars += bill.Due.Add(key with { Charge = Charges.Contingency }, -change.Mw * market.When.Hours, price);
                }

                if (dollars != 0 && !change.Asset.IsLoad)
                {
                    bill.EnergyRevenue.Accrue((market, change.Asset.Id), dollars / market.When.Hours);
                }
            }

            AddRents(bill.Due, market);
        }
    }

    /// <summary>The shadow price of a resource's own loss, which it pays on each MWh.</summary>
    public static double ContingencyPrice(MarketPeriod market, string resource) =>
        market.Result.Resources.TryGetValue(resource, out var award) ? award.ContingencyPrice ?? 0 : 0;

    /// <summary>From the market before. What has gone from a case, or has another owner or bus in it, goes back to 0 MW.</summary>
    public static IEnumerable<ScheduledEnergy> Changes(MarketPeriod market, bool isSafeguarded)
    {
        bool Continues(ScheduledEnergy before, ScheduledEnergy now) => !isSafeguarded || before.IsHeldLike(now);

        foreach (var now in market.Energy.Values)
        {
            yield return market.Before?.Energy.GetValueOrDefault(now.Asset) is { } before && Continues(before, now)
                ? now.Less(before)
                : now;
        }

        foreach (var before in market.Before?.Energy.Values.AsEnumerable() ?? [])
        {
            if (!market.Energy.TryGetValue(before.Asset, out var now) || !Continues(before, now))
            {
                yield return (before with { Mw = 0, Unserved = [] }).Less(before);
            }
        }
    }

    /// <summary>At the prices as they were cleared, whatever has been corrected since.</summary>
    public static (double Congestion, double Losses) Rents(MarketPeriod market)
    {
        double OnTheChange(Func<MarketPeriod, IEnumerable<(string Bus, double Mw)>> injections, Func<BusPrice, double> price)
        {
            double Value(MarketPeriod? schedule) =>
                schedule is null ? 0 : injections(schedule).Sum(at => at.Mw * price(market.ClearedPrice(at.Bus)));
            return market.When.Hours * (Value(market.Before) - Value(market));
        }

        // rent = −Σ LMP × injection;  losses = −Σ (energy part + loss part) × net injection, with DC lines
        var rent = OnTheChange(Injections, price => price.Lmp);
        var losses = market.Case.Losses is null && !market.Case.Branches.Any(LineLoss.IsGivenFor)
            ? 0
            : OnTheChange(schedule => Injections(schedule).Concat(DcInjections(schedule)), price => price.Energy + price.Loss);
        return (rent - losses, losses);
    }

    private static void AddRents(DueLines due, MarketPeriod market)
    {
        var (congestion, losses) = Rents(market);
        due.AddLump(LineKey.ForAccount(Accounts.Congestion, market.Stage, market.When) with { Detail = market.Mark() }, congestion);
        due.AddLump(LineKey.ForAccount(Accounts.Losses, market.Stage, market.When) with { Detail = market.Mark() }, losses);
    }

    private static IEnumerable<(string Bus, double Mw)> Injections(MarketPeriod market) =>
        market.Energy.Values.Select(scheduled => (scheduled.Bus, scheduled.Mw))
            .Concat(market.Imbalances.Select(each => (each.Subject, each.Kind == ConstraintKind.UnservedEnergy ? each.Mw : -each.Mw)));

    private static IEnumerable<(string Bus, double Mw)> DcInjections(MarketPeriod market)
    {
        foreach (var line in market.Case.DcLines)
        {
            var flowMw = market.Result.DcLines[line.Id].FlowMw;
            yield return (line.From, DcLines.IntoFromMw(line, market.T, flowMw));
            yield return (line.To, DcLines.IntoToMw(line, market.T, flowMw));
        }
    }
}
