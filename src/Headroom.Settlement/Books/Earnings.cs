namespace Headroom.Settlement;

/// <summary>What each resource has earned from each market's periods, in dollars per hour, for the rules that look back at it.</summary>
internal sealed class Earnings
{
    private readonly Dictionary<(ClearedPeriod ClearedPeriod, string Resource), double> energy = [];
    private readonly Dictionary<(ClearedPeriod ClearedPeriod, string Resource), double> reserves = [];
    private readonly Dictionary<(ClearedPeriod ClearedPeriod, string Resource, string Product), double> payments = [];

    public void AddEnergy(ClearedPeriod cleared, string resource, decimal dollars) =>
        energy.Accrue((cleared, resource), PerHour(cleared, dollars));

    public void AddReserve(ClearedPeriod cleared, string resource, string product, decimal payment, decimal congestion)
    {
        payments.Accrue((cleared, resource, product), PerHour(cleared, payment));
        reserves.Accrue((cleared, resource), PerHour(cleared, payment + congestion));
    }

    public double Energy(Segment segment, string resource) =>
        segment.Last.AndEarlier().Sum(cleared => energy.GetValueOrDefault((cleared, resource)));

    /// <summary>For energy and every product, net of congestion charges, from a market and those before it.</summary>
    public double Total(ClearedPeriod last, string resource) =>
        last.AndEarlier().Sum(cleared => energy.GetValueOrDefault((cleared, resource)))
        + last.AndEarlier().Sum(cleared => reserves.GetValueOrDefault((cleared, resource)));

    /// <summary>What a market's awards would earn at its own prices, had no market come before it.</summary>
    public static double AtOwnPrices(ClearedPeriod cleared, string resource)
    {
        double Earns(Holding held)
        {
            var (price, congestion) = MarketReserves.Prices(cleared.LastToTrade(held.Product), held.Resource, held.Product);
            return (held.SoldMw * price) - (held.Mw * congestion);
        }

        return cleared.Positions.GetValueOrDefault(new Asset(resource, IsLoad: false)) is { } position
            ? (position.InjectionMw * (cleared.Lmp(position.Bus) - MarketEnergy.ContingencyPrice(cleared, resource)))
                + position.Unserved.Sum(at => at.Mw * cleared.Lmp(at.Bus))
                + cleared.HoldingsOf(resource).Sum(Earns)
            : 0;
    }

    /// <summary>Net of what was bought back.</summary>
    public double Payment(Segment segment, string resource, string product) =>
        segment.Last.AndEarlier().Sum(cleared => payments.GetValueOrDefault((cleared, resource, product)));

    private static double PerHour(ClearedPeriod cleared, decimal dollars) => (double)dollars / cleared.When.Hours;
}
