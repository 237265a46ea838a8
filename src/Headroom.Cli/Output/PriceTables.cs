using Headroom.Market;
using static Headroom.Cli.TextTable;

namespace Headroom.Cli;

internal static class PriceTables
{
    private const int MostBuses = 30;

    public static void Print(MarketCase market, MarketResult result)
    {
        ByPeriod(market, result);
        ByRegion(market, result);
        ByLocation(market, result, market.Buses, "Bus", "buses");
        if (market.Nodes.Count > 0)
        {
            ByLocation(market, result, [.. market.Nodes.Select(node => node.Id)], "Node", "nodes");
        }
    }

    private static void ByPeriod(MarketCase market, MarketResult result)
    {
        string[] headings = ["Period", "Demand MW", "Lowest LMP", "Highest LMP", .. market.Products.Select(product => product.Id)];
        var title = market.Products.Count == 0 ? "Prices ($/MWh)" : "Prices ($/MWh; each reserve at its highest price, $/MW per hour)";
        var demands = market.Resources.Where(resource => resource.Kind == ResourceKind.Demand).ToList();
        new TextTable(title, headings) { MostRows = 48 }.Print([.. result.Periods.Index()], entry =>
        {
            var (t, period) = entry;
            var demand = market.Loads.Sum(load => period.MwOf(load, t)) + demands.Sum(bid => period.Resources[bid.Id].EnergyMw);
            var reserves = period.Resources.Values.SelectMany(award => award.Reserves).ToLookup(held => held.Key, held => held.Value.Price);
            return
            [
                $"{t + 1}",
                Figure(demand, 1),
                Figure(period.Buses.Values.Min(price => price.Lmp)),
                Figure(period.Buses.Values.Max(price => price.Lmp)),
                .. market.Products.Select(product => reserves.Contains(product.Id) ? Figure(reserves[product.Id].Max()) : "-"),
            ];
        });
    }

    private static void ByRegion(MarketCase market, MarketResult result)
    {
        if (market.Regions.Count == 0 || result.Periods.Any(period => period.RegionPrices is null))
        {
            return;
        }

        string Mean(string region, string product) => result.Periods[0].RegionPrices![region].ContainsKey(product)
            ? Figure(result.Periods.Average(period => period.RegionPrices![region][product]))
            : "-";
        var title = $"{(market.Periods == 1 ? "Reserve" : "Mean reserve")} prices by region ($/MW per hour)";
        new TextTable(title, ["Region", .. market.Products.Select(product => product.Id)]) { MostRows = MostBuses }.Print(
            market.Regions, region => [region.Id, .. market.Products.Select(product => Mean(region.Id, product.Id))]);
    }

    private static void ByLocation(MarketCase market, MarketResult result, IReadOnlyList<string> buses, string heading, string plural)
    {
        double Mean(string bus, Func<BusPrice, double> part) => result.Periods.Average(period => part(period.PriceAt(bus)));

        var title = market.Periods == 1 ? "LMPs ($/MWh)" : "Mean LMPs ($/MWh)";
        if (buses.Count > MostBuses)
        {
            var ranked = buses.OrderByDescending(bus => Math.Round(Mean(bus, price => price.Lmp), 2)).ToList();
            (buses, title) =
                ([.. ranked.Take(8), .. ranked.TakeLast(8)], $"{title}: the 8 highest and 8 lowest of {buses.Count:N0} {plural}");
        }

        string[] range = market.Periods == 1 ? [] : ["Lowest", "Highest"];
        new TextTable(title, [heading, "LMP", "Energy", "Congestion", "Loss", .. range]).Print(buses, bus =>
        {
            var lmps = result.Periods.Select(period => period.PriceAt(bus).Lmp).ToList();
            string[] extremes = [Figure(lmps.Min()), Figure(lmps.Max())];
            return
            [
                bus,
                Figure(lmps.Average()),
                Figure(Mean(bus, price => price.Energy)),
                Figure(Mean(bus, price => price.Congestion)),
                Figure(Mean(bus, price => price.Loss)),
                .. extremes.Take(range.Length),
            ];
        });
    }
}
