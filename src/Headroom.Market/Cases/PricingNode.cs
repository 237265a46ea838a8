namespace Headroom.Market;

/// <summary>
/// A weighted set of buses, such as a load zone or a trading hub. MW that stand at it spread by the weights, and its price is the weighted
/// mean of its buses' prices.
/// </summary>
public sealed record PricingNode
{
    /// <summary>Unlike that of any bus.</summary>
    public required string Id { get; init; }

    /// <summary>Bus → weight. None is negative, and each period's are scaled to sum to 1.</summary>
    public required IReadOnlyDictionary<string, Series> Weights { get; init; }

    /// <summary>The buses that have some weight in any period, in order of id.</summary>
    internal IEnumerable<string> Buses() => Weights.Where(bus => HasWeight(bus.Value)).Select(bus => bus.Key).Order(StringComparer.Ordinal);

    /// <summary>The buses that have some weight in a period, in order of id, with shares that sum to 1.</summary>
    internal (string Bus, double Share)[] Shares(int period)
    {
        var weighted = Weights.Where(bus => bus.Value[period] > 0).OrderBy(bus => bus.Key, StringComparer.Ordinal).ToArray();
        var total = weighted.Sum(bus => bus.Value[period]);
        return Array.ConvertAll(weighted, bus => (bus.Key, bus.Value[period] / total));
    }

    /// <summary>The weighted mean of its buses' prices, part by part.</summary>
    internal BusPrice Price(int period, Func<string, BusPrice> priceAt)
    {
        var shares = Shares(period);
        double Mean(Func<BusPrice, double> part) => Math.Round(shares.Sum(at => at.Share * part(priceAt(at.Bus))), 9) + 0.0;
        return new BusPrice(
            Mean(price => price.Lmp), Mean(price => price.Energy), Mean(price => price.Congestion), Mean(price => price.Loss));
    }

    /// <summary>The node in a case of one period.</summary>
    internal PricingNode In(int period) => this with { Weights = Weights.ToDictionary(bus => bus.Key, bus => (Series)bus.Value[period]) };

    private static bool HasWeight(Series weights)
    {
        foreach (var weight in weights)
        {
            if (weight > 0)
            {
                return true;
            }
        }

        return false;
    }
}
