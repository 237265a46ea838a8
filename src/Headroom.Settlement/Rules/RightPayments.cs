using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>Pays transmission rights from each day-ahead period's congestion rent. docs/rights.md states the rules.</summary>
internal static class RightPayments
{
    public static void Settle(MeterWindow window, IReadOnlyList<RightInForce> rights, Pool pool)
    {
        foreach (var cleared in window.Periods.Where(cleared => cleared.Timeframe == Timeframe.DayAhead && rights.Count > 0))
        {
            Settle(cleared, rights, pool);
        }
    }

    private static void Settle(ClearedPeriod cleared, IReadOnlyList<RightInForce> rights, Pool pool)
    {
        var prices = new Dictionary<string, double?>();
        double? PriceAt(string location) =>
            prices.TryGetValue(location, out var known) ? known : prices[location] = CongestionPrice(cleared, location);

        var claims = new Dictionary<string, double>();
        var paid = 0m;
        foreach (var right in rights)
        {
            var mwh = right.Mw * cleared.When.Hours * cleared.When.ShareWithin(right.Start, right.End);
            if (mwh > 0 && PriceAt(right.Sink) - PriceAt(right.Source) is { } price && Cents.Figure(price) != 0)
            {
                var item = Item.For(right.Coordinator, Charges.Right, cleared.Stage, cleared.When) with { Subject = right.Id };
                var dollars = pool.Add(item, mwh, price);
                paid += dollars;
                if (dollars > 0)
                {
                    claims.Accrue(right.Coordinator, (double)dollars);
                }
            }
        }

        // What negative rights pay in counts with the rent, and a claim is never cut below nothing.
        var claimed = claims.Values.Sum(Cents.Figure);
        var shortfall = Math.Min(claimed, paid - Cents.Figure(Rent(cleared, PriceAt)));
        if (Cents.Nearest(shortfall) > 0)
        {
            // The account bears what a share of nine decimals leaves over.
            paid -= claimed * pool.Share(shortfall, claims, new Demand(), Item.Shared(Charges.RightShortfall, cleared.Stage, cleared.When));
        }

        pool.AddLump(Item.OnAccount(Accounts.Congestion, cleared.Stage, cleared.When) with { Detail = Charges.Right }, -paid);
    }

    /// <summary>
    /// A corrected LMP has no loss part, and is measured from the energy part as cleared. Null where the case lacks the place.
    /// </summary>
    private static double? CongestionPrice(ClearedPeriod cleared, string location)
    {
        if (cleared.Result.FindPrice(location) is not { } price)
        {
            return null;
        }

        if (cleared.Locations.Node(location) is not { } node)
        {
            return cleared.Corrected(location, null) - price.Energy ?? price.Congestion;
        }

        var shares = node.Shares(cleared.Period);
        return Array.Exists(shares, at => cleared.Corrected(at.Bus, null) is not null)
            ? shares.Sum(at => at.Share * CongestionPrice(cleared, at.Bus))
            : price.Congestion;
    }

    /// <summary>On energy and on reserve that is imported, with what corrections of prices have added or taken away.</summary>
    private static double Rent(ClearedPeriod cleared, Func<string, double?> congestionPrice)
    {
        var onReserve = cleared.Holdings.Values
            .Sum(held => held.Mw * MarketReserves.Prices(cleared, held.Resource, held.Product).CongestionPrice);
        var corrected = -cleared.Positions.Values
            .Sum(at => at.InjectionMw * (congestionPrice(at.Bus) - cleared.Cleared(at.Bus).Congestion ?? 0));
        return MarketEnergy.Rents(cleared, cleared).Congestion + ((onReserve + corrected) * cleared.When.Hours);
    }
}
