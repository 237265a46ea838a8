using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>Each market pays for the reserve that it adds, and charges for what is bought back, at its own price.</summary>
internal static class MarketReserves
{
    /// <param name="costs">Product → dollars paid so far in the window, which obligations recover.</param>
    public static void Settle(ClearedPeriod cleared, Books books, Dictionary<string, decimal> costs)
    {
        var rent = 0m;
        foreach (var (now, before) in Changes(cleared))
        {
            var (resource, product, _, _) = now ?? before!;
            var (price, congestionPrice) = Prices(cleared, resource, product);
            var item = Item.For(resource.Coordinator, Charges.Reserve, cleared.Stage, cleared.When) with
            {
                Subject = resource.Id,
                Product = product,
                Detail = cleared.Detail(),
            };
            var soldMw = (now?.SoldMw ?? 0) - (before?.SoldMw ?? 0);
            var payment = books.Rules.EnergyOnlyProducts.Contains(product)
                ? 0
                : books.Reserves.Add(
                    soldMw < 0 ? item with { Detail = cleared.Detail(LineDetails.BuyBack) } : item, soldMw * cleared.When.Hours, price);
            var importedMw = congestionPrice == 0 ? 0 : (now?.Mw ?? 0) - (before?.Mw ?? 0);
            var congestion = books.Energy.Add(
                item with { Charge = Charges.ReserveCongestion }, -importedMw * cleared.When.Hours, congestionPrice);

            books.Earnings.AddReserve(cleared, resource.Id, product, payment, congestion);
            costs.Accrue(product, payment);
            rent -= congestion;
        }

        var account = Item.OnAccount(Accounts.Congestion, cleared.Stage, cleared.When);
        books.Energy.AddLump(account with { Detail = cleared.Detail(Charges.Reserve) }, rent);
    }

    /// <summary>What a resource's reserve is worth in a period, even one in which it made no offer.</summary>
    public static (double Price, double CongestionPrice) Prices(ClearedPeriod cleared, Resource resource, string product)
    {
        var award = cleared.Result.Resources.GetValueOrDefault(resource.Id)?.Reserves.GetValueOrDefault(product)
            ?? Unoffered(cleared, cleared.Locations.AnyBusOf(resource.Bus), product);
        return (cleared.Corrected(resource.Bus, product) ?? award.Price, award.CongestionPrice);
    }

    /// <summary>Each holding beside the one that it changes. A resource that has a new owner or bus sells afresh.</summary>
    private static IEnumerable<(Holding? Now, Holding? Before)> Changes(ClearedPeriod cleared)
    {
        foreach (var key in cleared.Holdings.Keys.Union(cleared.Before?.Holdings.Keys ?? []).Where(key => cleared.Trades(key.Product)))
        {
            var now = cleared.Holdings.GetValueOrDefault(key);
            var before = cleared.Before?.Holdings.GetValueOrDefault(key);
            if (now is not null && before is not null && cleared.IsSafeguarded
                && (now.Resource.Coordinator != before.Resource.Coordinator || now.Resource.Bus != before.Resource.Bus))
            {
                yield return (null, before);
                before = null;
            }

            yield return (now, before);
        }
    }

    /// <summary>The prices of an offer at a bus, from the shadow prices (Wu et al., eq. 23).</summary>
    private static ReserveAward Unoffered(ClearedPeriod cleared, string bus, string product)
    {
        var market = cleared.Case;
        bool Within(string? region) => region == Region.System || market.Regions.Any(r => r.Id == region && r.Buses.Contains(bus));
        bool Helps(ShadowPrice row) => row.Kind == ConstraintKind.ZoneEvent && Within(row.Detail)
            && market.ZoneEvents.Any(e => e.Id == row.Subject && market.Counted(e.Product).Contains(product));
        bool Takes(ShadowPrice row) => row.Kind is ConstraintKind.IntertieImport or ConstraintKind.IntertieReserve
            && market.Products.Any(p => p.Id == product && p.Direction == ReserveDirection.Up)
            && market.Branches.Any(tie => tie.Id == row.Subject && tie.Intertie?.ExternalBuses.Contains(bus) == true);

        var price = market.Requirements
            .Where(need => Within(need.Region) && market.Counted(need.Product, need.Counts).Contains(product))
            .Sum(need => cleared.Result.Requirements.GetValueOrDefault(need.Id)?.Price ?? 0);
        var rows = cleared.Result.ShadowPrices;
        return new ReserveAward(0, price + rows.Where(Helps).Sum(row => row.Price), -rows.Where(Takes).Sum(row => row.Price));
    }
}
