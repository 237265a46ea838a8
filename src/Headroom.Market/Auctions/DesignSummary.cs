namespace Headroom.Market;

/// <summary>What a settled result comes to, in the figures by which designs are compared. Money is dollars over the horizon.</summary>
public sealed record DesignSummary
{
    /// <summary>Less than this is rounding, and no sale.</summary>
    private const double LeastSaleMw = 1e-4;

    private const double HalfACent = 0.005;

    public required AuctionDesign Design { get; init; }

    public required ClearingStatus Status { get; init; }

    /// <summary>Offers accepted − demand bids served + penalties.</summary>
    public required double Cost { get; init; }

    /// <summary>The part of the cost that is penalties, shortages included.</summary>
    public required double Penalties { get; init; }

    /// <summary>To generators and stores for their energy, at their LMPs.</summary>
    public required double EnergyPayment { get; init; }

    public required double ReservePayment { get; init; }

    public required double MakeWholePayment { get; init; }

    public required double TotalPayment { get; init; }

    /// <summary>
    /// Product → what was paid per MW per hour, on average over the MW bought. A product that was not bought is left out.
    /// </summary>
    public required IReadOnlyDictionary<string, double> Prices { get; init; }

    /// <summary>Requirement or zone event → MW short × hours, for those that were short.</summary>
    public required IReadOnlyDictionary<string, double> ShortagesMwh { get; init; }

    public required IReadOnlyList<PriceReversal> Reversals { get; init; }

    public static DesignSummary Of(MarketCase market, MarketResult result)
    {
        static double Cents(double dollars) => Math.Round(dollars, 2) + 0.0;
        double Paid(string charge) => (double)result.Statements.Values.Sum(charges => charges.GetValueOrDefault(charge));

        var hours = market.PeriodMinutes / 60;
        var energy = Cents(hours * market.Resources.Where(resource => resource.Kind != ResourceKind.Demand)
            .Sum(resource => result.Periods.Sum(period => period.Resources[resource.Id].EnergyMw * period.PriceAt(resource.Bus).Lmp)));
        var sales = result.Periods.SelectMany(period => Sales(market.Resources, period)).ToLookup(sale => sale.Product);
        return new DesignSummary
        {
            Design = result.Rules.Design,
            Status = result.Status,
            Cost = Cents(result.Cost),
            Penalties = Cents(result.Violations.Sum(violation => violation.Cost)),
            EnergyPayment = energy,
            ReservePayment = Paid(Charges.Reserve),
            MakeWholePayment = Paid(Charges.MakeWhole),
            TotalPayment = Cents(energy + Paid(Charges.Reserve) + Paid(Charges.MakeWhole)),
            Prices = market.Products.Where(product => sales.Contains(product.Id)).ToDictionary(
                product => product.Id,
                product => Math.Round(sales[product.Id].Sum(sale => sale.Mw * sale.Price) / sales[product.Id].Sum(sale => sale.Mw), 4)),
            ShortagesMwh = result.Periods.SelectMany(period => period.Requirements).Where(outcome => outcome.Value.ShortageMw > 0)
                .GroupBy(outcome => outcome.Key)
                .ToDictionary(periods => periods.Key, periods => Math.Round(hours * periods.Sum(outcome => outcome.Value.ShortageMw), 6)),
            Reversals = [.. result.Periods.SelectMany((period, t) => ReversalsIn(market, period, t))],
        };
    }

    private static IEnumerable<(string Product, double Mw, double Price)> Sales(IEnumerable<Resource> sellers, PeriodResult period) =>
        from seller in sellers
        from held in period.Resources[seller.Id].Reserves
        where held.Value.Mw - held.Value.SelfProvidedMw > LeastSaleMw
        select (held.Key, held.Value.Mw - held.Value.SelfProvidedMw, held.Value.Price);

    private static IEnumerable<PriceReversal> ReversalsIn(MarketCase market, PeriodResult period, int t)
    {
        // Sellers in different regions meet different needs, so only neighbours are compared.
        var locations = new Locations(market);
        string Place(Resource seller) =>
            string.Concat(market.Regions.Select(region => region.Buses.Contains(locations.AnyBusOf(seller.Bus)) ? '1' : '0'));
        return market.Resources.Where(resource => !resource.CostBased).GroupBy(Place)
            .SelectMany(sellers => ReversalsAmong(sellers, market, period, t))
            .DistinctBy(reversal => (reversal.Better, reversal.Worse));
    }

    private static IEnumerable<PriceReversal> ReversalsAmong(IEnumerable<Resource> sellers, MarketCase market, PeriodResult period, int t)
    {
        var prices = Sales(sellers, period).ToLookup(sale => sale.Product, sale => sale.Price);
        var bought = market.Products.Where(product => prices.Contains(product.Id)).ToList();
        return from better in bought.Index()
               from worse in bought.Skip(better.Index + 1)
               let reversal = new PriceReversal(t + 1, better.Item.Id, prices[better.Item.Id].Max(), worse.Id, prices[worse.Id].Min())
               where worse.Direction == better.Item.Direction && reversal.WorsePrice > reversal.BetterPrice + HalfACent
               select reversal;
    }
}

/// <summary>
/// A period in which, within the same regions, every seller of a worse product was paid more than every seller of a better one.
/// </summary>
public sealed record PriceReversal(int Period, string Better, double BetterPrice, string Worse, double WorsePrice);
