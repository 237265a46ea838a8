using Headroom.Audit.Resources;
using Headroom.Market;

namespace Headroom.Audit.Bills;

/// <summary>The plain rule of docs/bill.md: the last market's dispatch at the last offers, against what every market paid.</summary>
/// <param name="unit">As the day first shows it.</param>
internal sealed class PlainAccount(Resource unit) : UnitAccount
{
    private bool wasOnline = ResourceSchedule.InitialHoursOf(unit) > 0;
    private double offlineHours = Math.Max(0, -ResourceSchedule.InitialHoursOf(unit));

    public override void TakeIn(IntervalBill bill, Stretch stretch)
    {
        var markets = UnitInMarket.In(stretch, unit.Id);
        var last = markets[^1];
        if (last.IsOnline && !wasOnline)
        {
            var offered = markets.Last(market => market.Offer?.Commitment is not null);
            Starts.Add(new Start(ResourceSchedule.StartupCost(offered.Offer!, offered.T, offlineHours)));
        }

        wasOnline = last.IsOnline;
        offlineHours = last.IsOnline ? 0 : offlineHours + stretch.When.Hours;
        var start = last.IsOnline ? Starts.LastOrDefault() : null;
        if (markets.Any(market => market.IsSelfCommitted))
        {
            start?.Cost = 0;
            return;
        }

        var share = CountedShare(bill, stretch);
        start?.Share = Math.Max(start.Share, share);
        IsCommitted |= markets.Any(market => market.IsOnline);
        var isCutBack = markets.Zip(markets.Skip(1), IsCutBack).Contains(true);
        RunningCost += share * stretch.When.Hours * CostPerHour(last);
        Revenue += share * stretch.When.Hours * (isCutBack ? last.RevenueAtItsPrices() : bill.RevenueUpTo(last.Market, unit.Id));
    }

    /// <summary>Its own outage or derate took back some of an earlier award.</summary>
    private static bool IsCutBack(UnitInMarket before, UnitInMarket now) => before.IsOnline
        && (now.Offer is not { } offer
            || offer.Commitment?.FixedOnline?[now.T] == false
            || offer.MaxMw[now.T] < before.AwardMw - Tolerance.PublishedMw);

    private static double CostPerHour(UnitInMarket last)
    {
        if (last.Offer is not { } offer)
        {
            return 0;
        }

        var reserves = last.Market.Reserves[last.Id].Sum(held => held.SoldMw * (UnitRules.AskedPrice(held) ?? 0));
        var energy = UnitRules.EnergyCost(offer, last.T, offer.SelfScheduleMw[last.T], last.AwardMw);
        return reserves + (last.IsOnline ? energy + (offer.Commitment?.NoLoadCost[last.T] ?? 0) : 0);
    }

    /// <summary>
    /// Neither time under contract counts, nor the share of an instruction that it fell short of by more than the tolerance.
    /// </summary>
    private double CountedShare(IntervalBill bill, Stretch stretch)
    {
        var meter = bill.Meters.GetValueOrDefault(new AssetId(unit.Id));
        var strayed = meter is not null && ReserveRoom.UnexplainedMw(bill, stretch.Last, meter) > 0;
        return UncontractedShare(bill, stretch, unit.Id) * (strayed ? meter!.DeliveredShare : 1);
    }
}
