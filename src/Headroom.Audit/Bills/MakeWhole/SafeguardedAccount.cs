using Headroom.Audit.Network;
using Headroom.Audit.Resources;
using Headroom.Market;

namespace Headroom.Audit.Bills;

/// <summary>The rules of docs/make-whole.md: only the operator's choices are paid for, on the terms that won them.</summary>
internal sealed class SafeguardedAccount : UnitAccount
{
    /// <summary>A meter that shows less than this share of the instruction has fallen short, whatever the tolerance.</summary>
    private const double LeastDeliveredShare = 0.5;

    private readonly string id;
    private readonly Func<MarketPeriod, string, OwnersPeriods> ownersPeriods;

    /// <summary>For how long no market has had it online.</summary>
    private double offlineHours;

    private bool hasBeenOnline;

    /// <summary>Its owner has stopped it or kept it off, so the next start is the owner's.</summary>
    private bool owesRestart;

    /// <summary>The start of the time online that it is in.</summary>
    private Start? start;

    private UnitInMarket? lastCommitting;

    /// <summary>The run that had looked ahead to it running when its owner took it offline.</summary>
    private MarketPeriod? foresaw;

    public SafeguardedAccount(string id, Stretch first, Func<MarketPeriod, string, OwnersPeriods> ownersPeriods)
    {
        this.id = id;
        this.ownersPeriods = ownersPeriods;
        offlineHours = UnitInMarket.In(first, id).Where(market => market.Offer?.Commitment is not null)
            .Select(OfflineHoursAt).DefaultIfEmpty().Min();
        hasBeenOnline = offlineHours == 0;
    }

    public override void TakeIn(IntervalBill bill, Stretch stretch)
    {
        var markets = UnitInMarket.In(stretch, id);
        var committing = Array.FindIndex(markets, market => market.IsOnline);
        var terms = new LeastTerms(markets, committing < 0 ? markets.Length - 1 : committing);
        var isOwners = markets.Any(market => market.Offer?.Commitment?.MustRun == true)
            || (committing >= 0 && IsOwners(markets[committing]));
        if (committing < 0)
        {
            TakeInOffline(markets, stretch);
        }
        else
        {
            TakeInOnline(markets, markets[committing], terms, isOwners);
        }

        var uncontracted = UncontractedShare(bill, stretch, id);
        if (markets[0] is { Market.Run.Timeframe: Timeframe.DayAhead, IsSelfCommitted: true })
        {
            return;
        }

        var last = markets[^1];
        var hours = uncontracted * stretch.When.Hours;
        var cost = terms.ReserveCost(last) + (last.IsOnline ? terms.RunningCost(last.AwardMw, pricesSelfSchedule: isOwners) : 0);
        var revenue = bill.RevenueUpTo(last.Market, id);
        if (isOwners)
        {
            OwnersRisk += hours * Math.Max(0, revenue - cost);
            return;
        }

        var margin = Math.Max(revenue - cost, TimeAtRisk.Margin(bill, markets, terms, cost) ?? double.NegativeInfinity);
        var delivered = DeliveredShare(bill, stretch);
        var share = margin < -DueLines.NoDollars ? delivered : 1;
        RunningCost += share * hours * cost;
        Revenue += share * hours * revenue;
        OwnersRisk += share * hours * (margin - (revenue - cost));
        IsCommitted |= committing >= 0;
        start?.Share = Math.Max(start.Share, last.IsOnline ? uncontracted * delivered : 0);
    }

    private static double OfflineHoursAt(UnitInMarket market)
    {
        var periods = market.Market.Run.Result.Periods;
        var offline = Enumerable.Range(1, market.T).TakeWhile(back => !periods[market.T - back].Resources[market.Id].Online).Count();
        var before = offline == market.T ? Math.Max(0, -ResourceSchedule.InitialHoursOf(market.Offer!)) : 0;
        return before + (offline * market.Market.Case.PeriodMinutes / 60);
    }

    private bool IsOwners(UnitInMarket committing) =>
        committing is { Offer.Commitment: null, Reason: not CommitmentReason.Operator }
            || ownersPeriods(committing.Market, id).Includes(committing.T);

    private void TakeInOnline(UnitInMarket[] markets, UnitInMarket committing, LeastTerms terms, bool isOwners)
    {
        if (offlineHours > 0)
        {
            var isOwnersStart = isOwners || owesRestart || ownersPeriods(committing.Market, id).IsDeclaredBeforeStop(committing.T);
            start = new Start(isOwnersStart ? 0 : terms.StartupCost(offlineHours));
            Starts.Add(start);
        }

        if (markets.Any(market => market.IsSelfCommitted))
        {
            start?.Cost = 0;
        }

        offlineHours = 0;
        hasBeenOnline = true;
        owesRestart = false;
        lastCommitting = committing;
        foresaw = null;
    }

    private void TakeInOffline(UnitInMarket[] markets, Stretch stretch)
    {
        var stops = offlineHours == 0;
        var isHeldOff = markets.Any(market => market.Reason == CommitmentReason.HeldOff);
        var isWithdrawn = markets.Any(market => market.Offer is null || market.Record?.AtRisk?[market.T] == true);
        owesRestart |= hasBeenOnline && (isHeldOff || (stops && isWithdrawn));
        if (stops && (isHeldOff || isWithdrawn))
        {
            foresaw = lastCommitting?.Market is { Run.Timeframe: not Timeframe.DayAhead } market ? market : null;
        }

        OwnersRisk += stretch.When.Hours * ForeseenProfit(stretch.When.Start);
        offlineHours += stretch.When.Hours;
        start = null;
    }

    /// <summary>$ per hour.</summary>
    private double ForeseenProfit(DateTimeOffset time)
    {
        var t = foresaw is null ? -1 : (int)((time - foresaw.Run.Start) / TimeSpan.FromMinutes(foresaw.Case.PeriodMinutes));
        if (foresaw?.Run.Result.Periods.ElementAtOrDefault(t) is not { } period || period.Resources[id] is not { Online: true } award)
        {
            return 0;
        }

        var offer = foresaw.OfferOf(id)!;
        var cost = UnitRules.EnergyCost(offer, t, offer.SelfScheduleMw[t], award.EnergyMw) + (offer.Commitment?.NoLoadCost[t] ?? 0);
        return Math.Max(0, (NetInjections.Sign(offer) * award.EnergyMw * period.PriceAt(offer.Bus).Lmp) - cost);
    }

    private double DeliveredShare(IntervalBill bill, Stretch stretch) =>
        bill.Meters.GetValueOrDefault(new AssetId(id)) is { } meter
        && (meter.DeliveredShare < LeastDeliveredShare || ReserveRoom.UnexplainedMw(bill, stretch.Last, meter) > 0)
            ? meter.DeliveredShare
            : 1;
}
