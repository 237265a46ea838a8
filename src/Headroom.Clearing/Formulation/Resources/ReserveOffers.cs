using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>Reserve held online and offline, self-provision first, within what the unit can reach in each response time.</summary>
internal static class ReserveOffers
{
    public static ConstraintFamily ForSaleOnly { get; } = new(
        unit => unit.Offers.Length > 0 && !unit.SelfProvides && !IsBeyondRamp(unit), Add);

    /// <summary>The same, with a least award that holds whether or not the unit is online.</summary>
    public static ConstraintFamily WithSelfProvision { get; } = new(unit => unit.SelfProvides, Add);

    /// <summary>The same, with a product that no ramp limits.</summary>
    public static ConstraintFamily BeyondRamp { get; } = new(unit => !unit.SelfProvides && IsBeyondRamp(unit), Add);

    private static bool IsBeyondRamp(Unit unit) => unit.Offers.Any(offer => !offer.Product.LimitedByRamp);

    private static void Add(UnitVariables v)
    {
        var unit = v.Unit;
        var raising = Offer.ByResponse(unit.Offers.Where(offer => offer.Raises));
        var lowering = Offer.ByResponse(unit.Offers.Where(offer => !offer.Raises));
        var onlineGroups = raising.Concat(lowering).ToArray();
        var offlineGroups = Offer.ByResponse(unit.Offers.Where(offer => offer.Offline)).ToArray();
        for (var t = 0; t < unit.Periods; t++)
        {
            var blockers = offlineGroups.Length > 0 ? OfflineBlockers(v, t) : null;
            for (var k = 0; k < unit.Offers.Length; k++)
            {
                AddColumns(v, k, t, blockers);
            }

            foreach (var (minutes, offers) in onlineGroups)
            {
                AddResponseLimit(v, t, minutes, offers);
            }

            foreach (var (minutes, offers) in blockers is null ? [] : offlineGroups)
            {
                // Σ R ≤ what it can reach from offline, over the products this fast or faster
                var reach = unit.OfflineReach(t, minutes);
                v.Publish(ConstraintKind.OfflineReserve, t, v.Program.AtMost(Held(v, v.OfflineReserve, offers, t), reach), minutes);
                OnlyIfRested(v, () => Held(v, v.OfflineReserve, offers, t), reach, blockers!);
            }
        }
    }

    private static void AddResponseLimit(UnitVariables v, int t, double minutes, Offer[] offers)
    {
        var unit = v.Unit;
        var reach = unit.RampRate(t, offers[0].Raises) * minutes;
        var range = offers.All(offer => offer.Product.SharesHeadroom) ? unit.Max[t] - unit.Min[t] : double.PositiveInfinity;
        var canBind = reach < Math.Min(offers.Sum(offer => offer.Most(t)), range);
        if (canBind && !v.Online[t].IsZero)
        {
            // Σ R ≤ ramp·minutes·online, over the products this fast or faster
            var kind = offers[0].Product.Direction == ReserveDirection.Up ? ConstraintKind.ResponseUp : ConstraintKind.ResponseDown;
            v.Publish(kind, t, v.Program.AtMost(Held(v, v.OnlineReserve, offers, t).Minus(v.Online[t], reach), 0), minutes);
        }
    }

    private static Sum Held(UnitVariables v, Term[][] terms, Offer[] offers, int t) =>
        Sum.Of(offers.Select(offer => terms[offer.Commodity - v.Unit.Offers[0].Commodity][t]));

    /// <summary>The open terms that must all be 0 for the unit to have been offline long enough, or null if it cannot have been.</summary>
    private static Term[]? OfflineBlockers(UnitVariables v, int t)
    {
        Term[] blockers = [v.Online[t], .. MinimumUpDown.Recent(v.Stop, t, v.Unit.DownPeriods)];
        var stillResting = !v.Unit.InitiallyOnline && t < v.Unit.HeldPeriods;
        return stillResting || blockers.Any(term => term.IsOne) ? null : [.. blockers.Where(term => !term.IsZero)];
    }

    /// <summary>The minimum down time lets at most one blocker be 1, so one row serves for all, unless that time may be broken.</summary>
    private static void OnlyIfRested(UnitVariables v, Func<Sum> held, double most, Term[] blockers)
    {
        // held ≤ most·(1 − online[t] − Σ stop[s]), over the minimum down time that ends with t
        foreach (var group in blockers.Chunk(v.Unit.Elastic ? 1 : Math.Max(1, blockers.Length)))
        {
            v.Program.AtMost(held().Plus(group, most), most);
        }
    }

    private static void AddColumns(UnitVariables v, int k, int t, Term[]? blockers)
    {
        var unit = v.Unit;
        var offer = unit.Offers[k];
        var online = v.Online[t];
        var selfProvided = offer.SelfProvided[t];
        var most = offer.Most(t);
        var price = offer.Terms.Price[t];
        if (most <= 0)
        {
            return;
        }

        // Where the unit's state is known, self-provision is a bound on the one column that can hold it.
        var stateKnown = !unit.Elastic && (online.IsOne || (offer.Offline && blockers is []));
        Term Column()
        {
            var held = Term.Of(v.Program.AddColumn(stateKnown ? selfProvided : 0, most, price));
            v.Model.Deliver(t, offer.Commodity, held);
            if (offer.Terms.Steps.Count == 0)
            {
                v.Model.Share(held, v.Model.Problem.Case.Rules.DesignateAllReserve ? most : selfProvided, most - selfProvided);
            }

            return held;
        }

        v.OnlineReserve[k][t] = online.IsZero ? default : Column();
        var impliedMost = Math.Min(unit.Max[t] - unit.Min[t], unit.RampRate(t, offer.Raises) * offer.Product.ResponseMinutes);
        if (!online.IsConstant && most < impliedMost)
        {
            // R ≤ offered·online
            v.Program.AtMost(Sum.Of(v.OnlineReserve[k][t]).Minus(online, most), 0);
        }

        if (offer.Offline && blockers is not null)
        {
            v.OfflineReserve[k][t] = Column();
            var belowReach = most < unit.OfflineReach(t, offer.Product.ResponseMinutes);
            OnlyIfRested(v, () => Sum.Of(v.OfflineReserve[k][t]), most, belowReach ? blockers : []);
        }

        // Self-provision is not paid.
        v.Program.Offset -= price * selfProvided;
        if (selfProvided > 0 && !stateKnown)
        {
            // R online + R offline ≥ self-provided
            var dropped = v.Breach(ConstraintKind.SelfProvision, t, offer.Product.Id);

            // What is dropped was never sold, so its price comes back. That must not make dropping pay, or it would have no end.
            v.Program.AddCost(dropped, Math.Max(price, -v.Model.Problem.Case.Penalties.ResourceLimit[t]));
            v.Program.AtLeast(Sum.Of(v.OnlineReserve[k][t]).Plus(v.OfflineReserve[k][t]).Plus(dropped), selfProvided);
        }
    }
}
