using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>Reserve held online and offline, self-provision first, within what the unit can reach in each response time.</summary>
internal static class ReserveOffers
{
    public static void Add(UnitVariables v)
    {
        var unit = v.Unit;
        if (unit.Offers.Length == 0)
        {
            return;
        }

        var online = Offer.ByResponse(unit.Offers.Where(o => o.Raises))
            .Concat(Offer.ByResponse(unit.Offers.Where(o => !o.Raises))).ToArray();
        var offline = Offer.ByResponse(unit.Offers.Where(offer => offer.Offline)).ToArray();
        for (var t = 0; t < unit.Periods; t++)
        {
            var rested = offline.Length > 0 ? Rested(v, t) : null;
            for (var k = 0; k < unit.Offers.Length; k++)
            {
                AddColumns(v, k, t, rested);
            }

            foreach (var (minutes, offers) in online)
            {
                var reach = unit.RampRate(t, offers[0].Raises) * minutes;
                if (!v.Online[t].IsZero && reach < Math.Min(offers.Sum(offer => offer.Most(t)), unit.Max[t] - unit.Min[t]))
                {
                    var kind = offers[0].Product.Direction == ReserveDirection.Up ? ConstraintKind.ResponseUp : ConstraintKind.ResponseDown;
                    v.Publish(kind, t, v.Program.AtMost(Held(v, v.OnlineReserve, offers, t).Minus(v.Online[t], reach), 0), minutes);
                }
            }

            foreach (var (minutes, offers) in rested is null ? [] : offline)
            {
                var row = v.Program.AtMost(Held(v, v.OfflineReserve, offers, t), unit.OfflineReach(t, minutes));
                v.Publish(ConstraintKind.OfflineReserve, t, row, minutes);
                Gate(v, () => Held(v, v.OfflineReserve, offers, t), unit.OfflineReach(t, minutes), rested!);
            }
        }
    }

    private static Sum Held(UnitVariables v, Term[][] terms, Offer[] offers, int t) =>
        Sum.Of(offers.Select(offer => terms[offer.Commodity - v.Unit.Offers[0].Commodity][t]));

    /// <summary>The open terms that must all be 0 for the unit to have been offline long enough, or null if it cannot have been.</summary>
    private static Term[]? Rested(UnitVariables v, int t)
    {
        Term[] bars = [v.Online[t], .. MinimumUpDown.Recent(v.Stop, t, v.Unit.DownPeriods)];
        return bars.Any(bar => bar.IsOne) || (!v.Unit.InitiallyOnline && t < v.Unit.HeldPeriods)
            ? null
            : [.. bars.Where(bar => !bar.IsZero)];
    }

    /// <summary>The minimum down time lets at most one bar be 1, so one row serves for all, unless that time may be broken.</summary>
    private static void Gate(UnitVariables v, Func<Sum> held, double most, Term[] bars)
    {
        foreach (var group in bars.Chunk(v.Unit.Elastic ? 1 : Math.Max(1, bars.Length)))
        {
            v.Program.AtMost(held().Plus(group, most), most);
        }
    }

    private static void AddColumns(UnitVariables v, int k, int t, Term[]? rested)
    {
        var unit = v.Unit;
        var offer = v.Unit.Offers[k];
        var online = v.Online[t];
        var own = offer.SelfProvided[t];
        var most = offer.Most(t);
        var price = offer.Terms.Price[t];
        if (most <= 0)
        {
            return;
        }

        var certain = !unit.Elastic && (online.IsOne || (offer.Offline && rested is []));
        Term Column()
        {
            var held = Term.Of(v.Program.AddColumn(certain ? own : 0, most, price));
            v.Model.Deliver(t, offer.Commodity, held);
            v.Model.Share(held, v.Model.Problem.Case.Rules.DesignateAllReserve ? most : own, most - own);
            return held;
        }

        v.OnlineReserve[k][t] = online.IsZero ? default : Column();
        if (!online.IsConstant
            && most < Math.Min(unit.Max[t] - unit.Min[t], unit.RampRate(t, offer.Raises) * offer.Product.ResponseMinutes))
        {
            v.Program.AtMost(Sum.Of(v.OnlineReserve[k][t]).Minus(online, most), 0);
        }

        if (offer.Offline && rested is not null)
        {
            v.OfflineReserve[k][t] = Column();
            Gate(v, () => Sum.Of(v.OfflineReserve[k][t]), most, most < unit.OfflineReach(t, offer.Product.ResponseMinutes) ? rested : []);
        }

        v.Program.Offset -= price * own;
        if (own > 0 && !certain)
        {
            var dropped = v.Breach(ConstraintKind.SelfProvision, t, offer.Product.Id);
            v.Program.AddCost(dropped, price);
            v.Program.AtLeast(Sum.Of(v.OnlineReserve[k][t]).Plus(v.OfflineReserve[k][t]).Plus(dropped), own);
        }
    }
}
