namespace Headroom.Operations;

/// <summary>Prices as they stand after staff's corrections.</summary>
public static class CorrectedPrices
{
    /// <summary>Those that apply to one period of a run, oldest first.</summary>
    public static List<PriceCorrection> In(this IEnumerable<PriceCorrection> corrections, Run run, int period) =>
    [
        .. corrections.Where(fix =>
            period < run.BindingPeriods && fix.IsFor(run.Timeframe, run.Session) && fix.Start <= run.StartOf(period)
                && run.StartOf(period) < fix.End),
    ];

    /// <summary>A run's periods with corrected prices in place. A corrected LMP is all energy.</summary>
    /// <param name="buses">Resource → its bus. The reserve prices of any other resource are left as they are.</param>
    /// <param name="marketCase">With it, pricing nodes follow their buses, and requirements add up to a product's corrected price.</param>
    public static IReadOnlyList<PeriodResult> Apply(
        IReadOnlyList<PriceCorrection> corrections,
        Run run,
        IReadOnlyList<PeriodResult> periods,
        IReadOnlyDictionary<string, string> buses,
        MarketCase? marketCase = null) =>
        [.. periods.Select((period, t) => corrections.In(run, t) is [_, ..] own ? Apply(own, period, t, buses, marketCase) : period)];

    /// <summary>
    /// Why a price cannot be meant (refused unless it is confirmed), or is only unusual (a warning). Both null if neither.
    /// </summary>
    public static (string? Refusal, string? Warning) Doubts(double price, string? product, Rulebook rulebook)
    {
        var lostLoad = rulebook.Penalties.UnservedEnergy[0];
        var floor = product is null ? rulebook.Offers.MinEnergyPrice : 0;
        var cap = Math.Max(rulebook.Offers.MaxEnergyPrice, product is null ? 0 : rulebook.Offers.ReserveCap(product));
        return Math.Abs(price) > lostLoad
            ? ($"{price} is beyond the price of lost load, {lostLoad}. If it is meant, send it again with confirm.", null)
            : (null, price < floor || price > cap ? $"{price} lies outside this market's offer limits, {floor} to {cap}." : null);
    }

    private static PeriodResult Apply(
        List<PriceCorrection> own, PeriodResult period, int t, IReadOnlyDictionary<string, string> buses, MarketCase? marketCase)
    {
        double? Fixed(string bus, string? product) => own.FindLast(fix => fix.Product == product && (fix.Bus ?? bus) == bus)?.Price;
        BusPrice Energy(string bus, BusPrice was) => Fixed(bus, null) is { } lmp ? new(lmp, lmp, 0, 0) : was;
        var locations = new Locations(marketCase?.Nodes ?? []);
        BusPrice Followed(string id, BusPrice was) =>
            locations.Node(id) is { } node && node.Buses().All(period.Buses.ContainsKey)
                ? node.Price(t, bus => Energy(bus, period.Buses[bus]))
                : was;
        Award Reserves(string resource, Award was) => !buses.TryGetValue(resource, out var bus) ? was : was with
        {
            Reserves = was.Reserves.ToDictionary(
                held => held.Key, held => held.Value with { Price = Fixed(bus, held.Key) ?? held.Value.Price }),
        };

        return period with
        {
            Buses = period.Buses.ToDictionary(price => price.Key, price => Energy(price.Key, price.Value)),
            Nodes = period.Nodes?.ToDictionary(price => price.Key, price => Followed(price.Key, price.Value)),
            Resources = period.Resources.ToDictionary(award => award.Key, award => Reserves(award.Key, award.Value)),
            Requirements = marketCase is null ? period.Requirements : Requirements(period, marketCase, Fixed),
        };
    }

    /// <summary>
    /// A product's price is the sum over the requirements that count it. Where it is corrected to one figure throughout a
    /// requirement's region, that requirement takes what wider regions and worse products leave of the figure.
    /// </summary>
    private static Dictionary<string, RequirementResult> Requirements(
        PeriodResult period, MarketCase marketCase, Func<string, string?, double?> corrected)
    {
        var results = period.Requirements.ToDictionary();
        var minima = marketCase.Requirements.Where(need => need.MinMw is not null && results.ContainsKey(need.Id))
            .Select(need => (Need: need, Buses: (marketCase.Regions.FirstOrDefault(one => one.Id == need.Region)?.Buses ?? marketCase.Buses)
            .ToHashSet()))
            .OrderByDescending(one => one.Buses.Count).ToList();
        foreach (var product in marketCase.Products.Select(product => product.Id).Reverse())
        {
            var priced = new List<Requirement>();
            foreach (var (need, buses) in minima.Where(one => one.Need.Product == product))
            {
                if (buses.Select(bus => corrected(bus, product)).Distinct().ToList() is [{ } price])
                {
                    var others = minima.Where(other => (other.Need.Product != product || priced.Contains(other.Need))
                        && other.Buses.IsSupersetOf(buses) && marketCase.Counted(other.Need.Product, other.Need.Counts).Contains(product));
                    results[need.Id] = results[need.Id] with { Price = price - others.Sum(other => results[other.Need.Id].Price) };
                }

                priced.Add(need);
            }
        }

        return results;
    }
}
