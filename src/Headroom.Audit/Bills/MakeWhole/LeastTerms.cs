using Headroom.Audit.Resources;
using Headroom.Market;

namespace Headroom.Audit.Bills;

/// <summary>A unit's costs in one stretch, each from whichever offer makes it least since the unit was committed.</summary>
internal sealed class LeastTerms
{
    private readonly UnitInMarket[] markets;
    private readonly (Resource Offer, int T)[] offers;

    /// <param name="committing">The index of the first market that had it online, or else of the last market.</param>
    public LeastTerms(UnitInMarket[] markets, int committing)
    {
        this.markets = markets;
        offers =
        [
            .. from market in markets.Skip(committing)
               from offer in new[] { market.Record?.Terms, market.Offer }
               where offer is not null
               select (offer, market.T),
        ];
    }

    public double StartupCost(double offlineHours) => offers.Where(each => each.Offer.Commitment is not null)
        .Min(each => (double?)ResourceSchedule.StartupCost(each.Offer, each.T, offlineHours)) ?? 0;

    /// <summary>$ per hour for being online at an award.</summary>
    /// <param name="pricesSelfSchedule">Otherwise the MW that an offer schedules for itself cost nothing under it.</param>
    public double RunningCost(double mw, bool pricesSelfSchedule = false)
    {
        var cost = OfferedCost(mw, pricesSelfSchedule);
        var last = markets[^1];
        var position = last.Market.Case.Balancing?.Positions.GetValueOrDefault(last.Id);
        var bids = position?.Reserves.Where(held => held.EnergyPrice is not null).ToList() ?? [];
        if (bids.Count == 0 || last.Offer is not { } offer)
        {
            return cost;
        }

        // MW beyond the schedule that reserves bid for cost no more than the dearest of those bids, or the LMP if that is more.
        var draws = offer.Kind == ResourceKind.Demand;
        var riseMw = Math.Max(0, draws ? position!.ScheduledMw - mw : mw - position!.ScheduledMw);
        var bidMw = Math.Min(riseMw, bids.Sum(held => held.Mw));
        var price = bids.Select(held => held.EnergyPrice!.Value).Append(last.Market.Lmp(offer.Bus)).Max();
        return Math.Min(cost, OfferedCost(draws ? mw + bidMw : mw - bidMw, pricesSelfSchedule) + (bidMw * price));
    }

    /// <summary>$ per hour for the reserve that is still sold after a market.</summary>
    public double ReserveCost(UnitInMarket after) => after.Market.Reserves[after.Id].Sum(held =>
    {
        var sales = markets.Select(market => market.Market.ReserveOf(market.Id, held.Product)).Where(each => each?.SoldMw > 0);
        var terms = markets.Where(market => market.Market.Trades(held.Product))
            .Select(market => UnitRules.AskedPrice(held, market.Record?.Terms, market.T));
        return held.SoldMw * (sales.Select(sale => UnitRules.AskedPrice(held, sale!.Resource, sale.Market.T)).Concat(terms).Min() ?? 0);
    });

    private double OfferedCost(double mw, bool pricesSelfSchedule)
    {
        var (last, lastT) = offers[^1];
        double EnergyCost(Resource offer, int t)
        {
            var selfMw = offer.SelfScheduleMw[t];
            var coveredMw = Math.Min(mw, new OfferCurve(offer, t).Steps.Select(step => step.ToMw).Append(selfMw).Max());
            return UnitRules.EnergyCost(offer, t, pricesSelfSchedule ? 0 : selfMw, coveredMw)
                + UnitRules.EnergyCost(last, lastT, coveredMw, mw);
        }

        return offers.Min(each => EnergyCost(each.Offer, each.T)) + offers.Min(each => each.Offer.Commitment?.NoLoadCost[each.T] ?? 0);
    }
}
