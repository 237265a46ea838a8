using Headroom.Audit.Network;
using Headroom.Audit.Reserves;
using Headroom.Market;

namespace Headroom.Audit.Bills;

/// <summary>Each market pays for the reserve that it adds and charges for what is bought back, at its own price.</summary>
internal static class MarketReserveLines
{
    public static void Add(IntervalBill bill)
    {
        foreach (var market in bill.Interval.Periods)
        {
            var hours = market.When.Hours;
            var rent = 0.0;
            foreach (var (resource, product, soldMw, heldMw) in Changes(market, bill.IsSafeguarded))
            {
                var (price, congestionPrice) = Prices(market, resource, product);
                var key = LineKey.For(resource.Coordinator, Charges.Reserve, market.Stage, market.When)
                    with
                { Subject = resource.Id, Product = product, Detail = market.Mark() };
                var paid = bill.Rules.EnergyOnlyProducts.Contains(product)
                    ? 0
                    : bill.Due.Add(key with { Detail = market.Mark(soldMw < 0 ? LineDetails.BuyBack : "") }, soldMw * hours, price);
                var congestion = congestionPrice == 0
                    ? 0
                    : bill.Due.Add(key with { Charge = Charges.ReserveCongestion }, -heldMw * hours, congestionPrice);
                bill.ReserveCosts.Accrue(product, paid);
                bill.ReservePayments.Accrue((market, resource.Id, product), paid / hours);
                bill.ReserveRevenue.Accrue((market, resource.Id), (paid + congestion) / hours);
                rent -= congestion;
            }

            var account = LineKey.ForAccount(Accounts.Congestion, market.Stage, market.When);
            bill.Due.AddLump(account with { Detail = market.Mark(Charges.Reserve) }, rent);
        }
    }

    /// <summary>Those of its award or, if it made no offer in this market, those that an offer at its bus would have had.</summary>
    public static (double Price, double CongestionPrice) Prices(MarketPeriod market, Resource resource, string product)
    {
        var award = market.Result.Resources.GetValueOrDefault(resource.Id)?.Reserves.GetValueOrDefault(product);
        string Bus() => NodeWeights.ReserveBus(market.Case, resource.Bus);
        return (
            market.CorrectedPrice(resource.Bus, product) ?? award?.Price ?? PriceAt(market, Bus(), product),
            award?.CongestionPrice ?? CongestionPriceAt(market, Bus(), product));
    }

    private static IEnumerable<Change> Changes(MarketPeriod market, bool isSafeguarded)
    {
        bool Continues(HeldReserve? before, HeldReserve? now) => before is not null && now is not null
            && (!isSafeguarded || (before.Resource.Coordinator == now.Resource.Coordinator && before.Resource.Bus == now.Resource.Bus));

        foreach (var now in market.Reserves.SelectMany(own => own).Where(held => held.Market == market))
        {
            var before = market.Before?.ReserveOf(now.Resource.Id, now.Product);
            before = Continues(before, now) ? before : null;
            yield return new Change(now.Resource, now.Product, now.SoldMw - (before?.SoldMw ?? 0), now.Mw - (before?.Mw ?? 0));
        }

        foreach (var before in market.Before?.Reserves.SelectMany(own => own).Where(held => market.Trades(held.Product)) ?? [])
        {
            if (!Continues(before, market.ReserveOf(before.Resource.Id, before.Product)))
            {
                yield return new Change(before.Resource, before.Product, -before.SoldMw, -before.Mw);
            }
        }
    }

    /// <summary>Σ of the prices of the requirements and zone events that a MW at the bus counts in (Wu et al., eq. 23).</summary>
    private static double PriceAt(MarketPeriod market, string bus, string product)
    {
        var marketCase = market.Case;
        bool Counts(string region, Coverage coverage) =>
            coverage.Products.Contains(product) && (region == Region.System || coverage.Buses.Contains(bus));

        var requirements = marketCase.Requirements.Where(each => Counts(each.Region, Coverage.Of(marketCase, each)))
            .Sum(each => market.Result.Requirements.GetValueOrDefault(each.Id)?.Price ?? 0);
        var zoneEvents =
            from row in market.Result.ShadowPrices
            where row.Kind == ConstraintKind.ZoneEvent
            from zoneEvent in marketCase.ZoneEvents
            where zoneEvent.Id == row.Subject && zoneEvent.NeedsMw.ContainsKey(row.Detail ?? "")
            where Counts(row.Detail!, Coverage.Of(marketCase, zoneEvent, row.Detail!))
            select row.Price;
        return requirements + zoneEvents.Sum();
    }

    private static double CongestionPriceAt(MarketPeriod market, string bus, string product)
    {
        var isUpward = market.Case.Products.Any(each => each.Id == product && each.Direction == ReserveDirection.Up);
        return -market.Result.ShadowPrices
            .Where(row => isUpward && row.Kind is ConstraintKind.IntertieImport or ConstraintKind.IntertieReserve)
            .Where(row => market.Case.Branches.Any(tie => tie.Id == row.Subject && tie.Intertie?.ExternalBuses.Contains(bus) == true))
            .Sum(row => row.Price);
    }

    private sealed record Change(Resource Resource, string Product, double SoldMw, double HeldMw);
}
