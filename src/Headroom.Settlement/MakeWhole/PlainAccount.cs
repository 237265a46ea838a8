using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>Make-whole at the last offers, for cases that do not record how their units came to be committed.</summary>
internal sealed class PlainAccount(Resource first) : UnitAccount
{
    private double offlineHours = Math.Max(0, -first.InitialHours());

    public override void Add(Segment segment, Resource resource, Earnings earnings, Delivery delivery)
    {
        var last = segment.Last;
        var id = resource.Id;
        var online = last.IsOnline(id);
        if (online && offlineHours > 0)
        {
            var offered = last.AndEarlier().First(cleared => cleared.Offer(id)?.Commitment is not null);
            AddStart(resource.Commitment!.StartupCostAfter(offlineHours, offered.Period));
        }

        offlineHours = online ? 0 : offlineHours + segment.When.Hours;
        if (last.AndEarlier().Any(cleared => cleared.IsSelfCommitted(id)))
        {
            Start = online ? 0 : Start;
            return;
        }

        IsCommitted |= last.AndEarlier().Any(cleared => cleared.IsOnline(id));
        StartShare = online ? Math.Max(StartShare, delivery.Share) : StartShare;
        var revenue = last.AndEarlier().Any(cleared => IsCutBack(cleared, id))
            ? Earnings.AtOwnPrices(last, id)
            : earnings.Total(last, id);
        var cost = last.Offer(id) is { } offer ? CostPerHour(last, offer) : 0;
        RunningCost += delivery.Share * segment.When.Hours * cost;
        Revenue += delivery.Share * segment.When.Hours * revenue;
    }

    /// <summary>Its own outage or derate took back some of an earlier award, and the market does not insure that.</summary>
    private static bool IsCutBack(ClearedPeriod cleared, string id) =>
        cleared.Before is { } before && before.IsOnline(id)
        && (cleared.Offer(id) is not { } offer || offer.Commitment?.FixedOnline?[cleared.Period] == false || cleared.IsDerated(id));

    /// <summary>For the last market's energy and the reserve that is still sold, each at its last offer.</summary>
    private static double CostPerHour(ClearedPeriod cleared, Resource resource)
    {
        var award = cleared.Result.Resources[resource.Id];
        var reserves = cleared.HoldingsOf(resource.Id).Sum(holding => holding.SoldMw * (cleared.AskedFor(holding) ?? 0));
        var running =
            new EnergyCurve(resource, cleared.Period).Cost(award.EnergyMw) + (resource.Commitment?.NoLoadCost[cleared.Period] ?? 0);
        return reserves + (award.Online ? running : 0);
    }
}
