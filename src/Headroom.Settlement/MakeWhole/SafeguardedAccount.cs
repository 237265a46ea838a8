using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>Make-whole for the operator's choices alone, on the terms that won them: docs/make-whole.md.</summary>
internal sealed class SafeguardedAccount : UnitAccount
{
    private readonly string id;
    private double offlineHours;
    private bool hasRun;

    /// <summary>Its owner has held it off since it last ran.</summary>
    private bool owesRestart;

    /// <summary>The market that last committed it, unless the market itself has stopped it since.</summary>
    private ClearedPeriod? lastCommitting;

    public SafeguardedAccount(Segment first, string id)
    {
        this.id = id;
        offlineHours = first.Last.AndEarlier().Where(cleared => cleared.Offer(id)?.Commitment is not null)
            .Min(cleared => cleared.OwnerTime(id)?.OfflineHoursBefore(cleared.Period)) ?? 0;
        hasRun = offlineHours == 0;
    }

    public override void Add(Segment segment, Resource resource, Earnings earnings, Delivery delivery)
    {
        List<ClearedPeriod> markets = [.. segment.Last.AndEarlier().Reverse()];
        var committing = markets.Find(cleared => cleared.IsOnline(id));
        var cost = new OfferedCost(id, markets);
        var isOwners = markets.Exists(cleared => cleared.Offer(id)?.Commitment?.MustRun == true)
            || committing?.OwnerTime(id)!.Includes(committing.Period) == true;
        if (committing is null)
        {
            StayOffline(segment, markets);
        }
        else
        {
            Run(markets, committing, cost, isOwners);
        }

        if (markets[0].Timeframe == Timeframe.DayAhead && markets[0].IsSelfCommitted(id))
        {
            return;
        }

        var revenue = earnings.Total(segment.Last, id);
        var hours = delivery.Uncontracted * segment.When.Hours;
        if (isOwners)
        {
            OwnersRisk += hours * Math.Max(0, revenue - cost.Of(segment.Last, pricesSelfSchedule: true));
            return;
        }

        var running = cost.Of(segment.Last);
        var margin = new MarginAtRisk(id, markets, cost, earnings).AtLeast(revenue - running);
        hours *= margin < -Negligible.Dollars ? delivery.Delivered : 1;
        RunningCost += hours * running;
        Revenue += hours * revenue;
        OwnersRisk += hours * (margin - (revenue - running));
        IsCommitted |= committing is not null;
        StartShare = segment.Last.IsOnline(id) ? Math.Max(StartShare, delivery.Share) : StartShare;
    }

    private void Run(List<ClearedPeriod> markets, ClearedPeriod committing, OfferedCost cost, bool isOwners)
    {
        if (offlineHours > 0)
        {
            var isOwnersStart = isOwners || owesRestart || committing.OwnerTime(id)!.IsDeclaredBeforeStop(committing.Period);
            AddStart(isOwnersStart ? 0 : cost.Start(offlineHours));
        }

        Start = markets.Exists(cleared => cleared.IsSelfCommitted(id)) ? 0 : Start;
        offlineHours = 0;
        hasRun = true;
        owesRestart = false;
        lastCommitting = committing;
    }

    private void StayOffline(Segment segment, List<ClearedPeriod> markets)
    {
        var stops = offlineHours == 0;
        var isHeldOff = markets.Exists(cleared =>
            cleared.Reason(id) == CommitmentReason.HeldOff || (stops && (cleared.Offer(id) is null || cleared.IsMarkedAtRisk(id))));
        if (stops && !isHeldOff)
        {
            lastCommitting = null;
        }

        owesRestart |= hasRun && isHeldOff;
        offlineHours += segment.When.Hours;
        OwnersRisk += segment.When.Hours * Math.Max(0, ForeseenProfit(segment.When.Start));
    }

    /// <summary>Otherwise a unit could win a dear start with cheap look-ahead periods, and then withdraw them.</summary>
    private double ForeseenProfit(DateTimeOffset instant)
    {
        if (lastCommitting is not { Timeframe: not Timeframe.DayAhead } cleared || cleared.LookAhead(instant) is not var (period, result))
        {
            return 0;
        }

        var offer = cleared.Offer(id)!;
        var award = result.Resources[id];
        var curve = new EnergyCurve(offer, period);
        var cost = curve.Cost(award.EnergyMw) + (offer.Commitment?.NoLoadCost[period] ?? 0);
        return award.Online ? (curve.Sign * award.EnergyMw * result.PriceAt(offer.Bus).Lmp) - cost : 0;
    }
}
