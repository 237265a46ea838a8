using Headroom.Audit.Network;
using Headroom.Market;

namespace Headroom.Audit.Bills;

/// <summary>
/// A right earns its MW × the day-ahead congestion price at its sink less that at its source. Where a period's rent does not cover them,
/// those that earn are cut pro rata.
/// </summary>
internal static class RightLines
{
    public static void Add(IntervalBill bill)
    {
        var dayAhead = bill.Interval.Periods.Where(market => market.Run.Timeframe == Timeframe.DayAhead);
        foreach (var market in bill.Day.Rights.Count > 0 ? dayAhead : [])
        {
            Add(bill.Due, market, bill.Day.Rights);
        }
    }

    private static void Add(DueLines due, MarketPeriod market, IReadOnlyList<RightInForce> rights)
    {
        var prices = CongestionPrices(market);
        var earned = new Dictionary<string, double>();
        var owed = 0.0;
        foreach (var right in rights.Where(right => right.Mw > 0 && market.When.Overlaps(right.Start, right.End)))
        {
            if (!prices.TryGetValue(right.Source, out var atSource) || !prices.TryGetValue(right.Sink, out var atSink)
                || Math.Abs(atSink - atSource) < DueLines.LastPlace / 2)
            {
                continue;
            }

            var key = LineKey.For(right.Coordinator, Charges.Right, market.Stage, market.When) with { Subject = right.Id };
            var dollars = due.Add(key, right.Mw * market.When.ShareIn(right.Start, right.End) * market.When.Hours, atSink - atSource);
            if (dollars > 0)
            {
                earned.Accrue(right.Coordinator, dollars);
            }
            else
            {
                owed -= dollars;
            }
        }

        var claimed = earned.Values.Sum();
        var funded = Math.Clamp(Rent(market, prices) + owed, 0, claimed);

        // Less than half a cent is paid from the account. At just that figure the ledger may go either way.
        var isCut = claimed - funded > DueLines.HalfACent - DueLines.SumError;
        if (isCut)
        {
            due.Share(LineKey.For("", Charges.RightShortfall, market.Stage, market.When), claimed - funded, earned);
        }

        var account = LineKey.ForAccount(Accounts.Congestion, market.Stage, market.When) with { Detail = Charges.Right };
        due.AddLump(account, owed - (isCut ? funded : claimed), slack: isCut ? DueLines.HalfACent + (claimed * DueLines.LastPlace) : 0);
    }

    /// <summary>At each bus and node of the case. A corrected LMP counts as congestion for all that it is above the energy part.</summary>
    private static Dictionary<string, double> CongestionPrices(MarketPeriod market)
    {
        var prices = market.Result.Buses.ToDictionary(
            bus => bus.Key,
            bus => market.CorrectedPrice(bus.Key, product: null) is { } lmp ? lmp - bus.Value.Energy : bus.Value.Congestion);
        var nodes = new NodeWeights(market.Case);
        foreach (var (node, published) in market.Result.Nodes?.AsEnumerable() ?? [])
        {
            var isCorrected = nodes.Spread(node, market.T).Any(at => market.CorrectedPrice(at.Bus, product: null) is not null);
            prices[node] = isCorrected ? nodes.Mean(node, market.T, prices.GetValueOrDefault) : published.Congestion;
        }

        return prices;
    }

    private static double Rent(MarketPeriod market, Dictionary<string, double> prices)
    {
        var fromReserve = market.Case.Resources.SelectMany(resource => market.Result.Resources[resource.Id].Reserves)
            .Where(award => market.Trades(award.Key)).Sum(award => award.Value.Mw * award.Value.CongestionPrice);
        var fromCorrections = market.Energy.Values.Where(scheduled => prices.ContainsKey(scheduled.Bus))
            .Sum(scheduled => scheduled.Mw * (market.ClearedPrice(scheduled.Bus).Congestion - prices[scheduled.Bus]));
        return MarketEnergyLines.Rents(market).Congestion + (market.When.Hours * (fromReserve + fromCorrections));
    }
}
