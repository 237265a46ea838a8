using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>
/// What a unit asked for one stretch of time: for each part of its cost, the lesser of the offer that won and any later one.
/// </summary>
internal sealed class OfferedCost
{
    private readonly string id;
    private readonly List<ClearedPeriod> markets;

    /// <summary>Those of the committing market and every later one, each after its terms.</summary>
    private readonly List<(Resource Offer, int Period)> offers = [];

    /// <param name="markets">Earliest first.</param>
    public OfferedCost(string id, List<ClearedPeriod> markets)
    {
        this.id = id;
        this.markets = markets;
        foreach (var cleared in markets.SkipWhile(cleared => !cleared.IsOnline(id)))
        {
            offers.AddRange(new[] { cleared.Terms(id), cleared.Offer(id) }.OfType<Resource>().Select(offer => (offer, cleared.Period)));
        }
    }

    /// <summary>The offer that won. Only a unit that some market has online has one.</summary>
    public (Resource Offer, int Period) Terms => offers[0];

    /// <summary>Dollars per hour for a market's awards.</summary>
    public double Of(ClearedPeriod cleared, bool pricesSelfSchedule = false) =>
        Reserves(cleared) + (cleared.IsOnline(id) ? Running(cleared.Result.Resources[id].EnergyMw, pricesSelfSchedule) : 0);

    /// <summary>Dollars per hour for energy and no-load.</summary>
    public double Running(double mw, bool pricesSelfSchedule = false)
    {
        var offered = AsOffered(mw, pricesSelfSchedule);
        var last = markets[^1];
        if (last.Case.Balancing?.Positions.GetValueOrDefault(id) is not { } position || last.Offer(id) is not { } unit
            || position.Reserves.Max(held => held.EnergyPrice) is not { } dearestBid)
        {
            return offered;
        }

        // Otherwise a unit could be called on a low bid for its reserve's energy, and be made whole to a high energy offer.
        var sign = new EnergyCurve(unit, last.Period).Sign;
        var bidMw = position.Reserves.Where(held => held.EnergyPrice is not null).Sum(held => held.Mw);
        var calledMw = Math.Clamp(sign * (mw - position.ScheduledMw), 0, bidMw);
        var called = calledMw * Math.Max(dearestBid, last.Lmp(unit.Bus));
        return Math.Min(offered, AsOffered(mw - (sign * calledMw), pricesSelfSchedule) + called);
    }

    /// <summary>Dollars per hour for the reserve that is sold after a market.</summary>
    public double Reserves(ClearedPeriod cleared) => cleared.HoldingsOf(id)
        .Sum(holding => holding.SoldMw * ReservePrice(holding.Product, holding.SoldMw, cleared.LastToTrade(holding.Product).EnergyMw(id)));

    public double Start(double offlineHours) => offers.Min(one => one.Offer.Commitment?.StartupCostAfter(offlineHours, one.Period)) ?? 0;

    private double AsOffered(double mw, bool pricesSelfSchedule)
    {
        var latest = new EnergyCurve(offers[^1].Offer, offers[^1].Period);
        double Energy(EnergyCurve curve)
        {
            var withinMw = Math.Min(mw, curve.EndMw);
            return (pricesSelfSchedule ? curve.Between(0, withinMw) : curve.Cost(withinMw)) + latest.Between(withinMw, mw);
        }

        return offers.Min(one => Energy(new EnergyCurve(one.Offer, one.Period)))
            + offers.Min(one => one.Offer.Commitment?.NoLoadCost[one.Period] ?? 0);
    }

    private double ReservePrice(string product, double soldMw, double outputMw) =>
        (from cleared in markets
         where cleared.Trades(product)
         from offer in new[] { cleared.Terms(id), cleared.Holdings.GetValueOrDefault((id, product))?.SoldMw > 0 ? cleared.Offer(id) : null }
         select offer?.Reserves.GetValueOrDefault(product)?.MeanPrice(soldMw, outputMw, cleared.Period)).Min() ?? 0;
}
