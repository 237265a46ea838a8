using System.Globalization;
using Headroom.Market;
using NodaTime;

namespace Headroom.Formats;

/// <summary>
/// Prices in the day-ahead layouts of CAISO's OASIS reports, PRC_LMP and PRC_AS. Both keep a price in the column named MW.
/// </summary>
public static class OasisCsv
{
    private const string When = "INTERVALSTARTTIME_GMT,INTERVALENDTIME_GMT,OPR_DT,OPR_HR,OPR_INTERVAL";

    private static readonly (string Type, string Item, Func<BusPrice, double> Part)[] LmpParts =
    [
        ("LMP", "LMP_PRC", price => price.Lmp),
        ("MCC", "LMP_CONG_PRC", price => price.Congestion),
        ("MCE", "LMP_ENE_PRC", price => price.Energy),
        ("MCL", "LMP_LOSS_PRC", price => price.Loss),
    ];

    /// <param name="day">The first period starts at its midnight, Pacific time.</param>
    public static void Write(string folder, MarketCase market, MarketResult result, DateOnly day)
    {
        var intervals = Intervals(market, day);
        CsvFile.Write(
            Path.Join(folder, "PRC_LMP.csv"),
            $"{When},NODE_ID_XML,NODE_ID,NODE,MARKET_RUN_ID,LMP_TYPE,XML_DATA_ITEM,PNODE_RESMRID,GRP_TYPE,POS,MW,GROUP".Split(','),
            market.Buses.Concat(market.Nodes.Select(node => node.Id)).SelectMany(_ => LmpParts, (bus, part) => (bus, part))
                .SelectMany((series, group) => result.Periods.Select(object?[] (period, t) =>
                [
                    .. intervals[t], series.bus, series.bus, series.bus, "DAM", series.part.Type, series.part.Item, series.bus, "ALL", 0,
                    Math.Round(series.part.Part(period.PriceAt(series.bus)), 5), group + 1,
                ])));

        var locations = new Locations(market);
        var regions = market.Regions.Prepend(new Region { Id = Region.System, Buses = market.Buses });
        var markets = from region in regions
                      let inside = region.Buses.ToHashSet()
                      from product in market.Products
                      let sellers =
                          market.Resources.Where(unit => unit.Reserves.ContainsKey(product.Id))
                              .Where(unit => inside.Contains(locations.AnyBusOf(unit.Bus))).ToList()
                      select (region, product, sellers);
        CsvFile.Write(
            Path.Join(folder, "PRC_AS.csv"),
            $"{When},OPR_TYPE,ANC_TYPE,ANC_REGION,MARKET_RUN_ID,XML_DATA_ITEM,MW,GROUP".Split(','),
            markets.Where(series => series.sellers.Count > 0).SelectMany((series, group) => result.Periods.Select(object?[] (period, t) =>
            [
                .. intervals[t], "Hourly", Codes(series.product.Id).Type, series.region.Id, "DAM",
                $"{Codes(series.product.Id).Item}_CLR_PRC",
                Math.Round(RegionalPrice(market, period, series.region.Id, series.product), 5), group + 1,
            ])));
    }

    /// <summary>As in OASIS, a region's own shadow price: a resource earns the sum over the regions that it lies in.</summary>
    private static double RegionalPrice(MarketCase market, PeriodResult period, string region, Product product)
    {
        bool StandsInFor(string other) =>
            market.Products.SkipWhile(each => each != product).Any(each => each.Id == other && each.Direction == product.Direction);

        var requirements = market.Requirements
            .Where(requirement =>
                requirement.Region == region && (requirement.Counts?.Contains(product.Id) ?? StandsInFor(requirement.Product)))
            .Sum(requirement => period.Requirements[requirement.Id].Price);
        var events = market.ZoneEvents.Where(zoneEvent => StandsInFor(zoneEvent.Product)).Select(zoneEvent => zoneEvent.Id).ToHashSet();
        return requirements + period.ShadowPrices
            .Where(price => price.Kind == ConstraintKind.ZoneEvent && price.Detail == region && events.Contains(price.Subject))
            .Sum(price => price.Price);
    }

    private static (string Type, string Item) Codes(string product) => product switch
    {
        "regUp" => ("RU", "RU"),
        "regDown" => ("RD", "RD"),
        "spin" => ("SR", "SP"),
        "nonSpin" => ("NR", "NS"),
        _ => (product, product),
    };

    private static List<object?[]> Intervals(MarketCase market, DateOnly day)
    {
        static string Gmt(Instant instant) => instant.ToString("uuuu-MM-dd'T'HH:mm:ss'-00:00'", CultureInfo.InvariantCulture);

        var pacific = DateTimeZoneProviders.Tzdb["America/Los_Angeles"];
        var first = pacific.AtStartOfDay(LocalDate.FromDateOnly(day)).ToInstant();
        var length = Duration.FromMinutes(market.PeriodMinutes);
        return [.. Enumerable.Range(0, market.Periods).Select(object?[] (t) =>
        {
            var start = first + (length * t);
            var date = start.InZone(pacific).Date;
            var minutes = (start - pacific.AtStartOfDay(date).ToInstant()).TotalMinutes;
            var interval = market.PeriodMinutes >= 60 ? 0 : (int)Math.Round(minutes % 60 / market.PeriodMinutes) + 1;

            // CAISO's short day has no hour ending 3, so there hours go by the clock.
            var hourEnding = Math.Max((int)(minutes / 60), start.InZone(pacific).Hour) + 1;
            return [Gmt(start), Gmt(start + length), date.ToString("uuuu-MM-dd", CultureInfo.InvariantCulture), hourEnding, interval];
        })];
    }
}
