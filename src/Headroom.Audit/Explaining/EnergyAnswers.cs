using Headroom.Audit.Network;
using Headroom.Audit.Reserves;
using Headroom.Audit.Resources;
using Headroom.Market;

namespace Headroom.Audit.Explaining;

/// <summary>Why a resource that is online has the energy that it has.</summary>
internal static class EnergyAnswers
{
    public static Answer For(ExplanationContext context, ResourceSchedule schedule)
    {
        var mw = schedule.Awards[context.T].EnergyMw;
        var lmp = context.Lmp(schedule.Resource.Bus);
        var terms = AllInPrice(context, schedule);
        var doing = schedule.Resource.Kind == ResourceKind.Demand ? "consume"
            : schedule.Resource.Storage is null ? "produce"
            : mw < 0 ? "charge" : "discharge";
        var amount = Words.Mw(schedule.Resource.Storage is null ? mw : Math.Abs(mw));
        return new Answer(
            $"Why does {schedule.Id} {doing} {amount} at an LMP of {Words.Dollars(lmp)}{context.Within(schedule.Resource)}?",
            Reason(context, schedule, terms), terms);
    }

    /// <summary>The LMP at which it would be content with its award: its offer there, and what its other limits add.</summary>
    public static Term[] AllInPrice(ExplanationContext context, ResourceSchedule schedule)
    {
        var id = schedule.Id;
        var t = context.T;
        var sign = NetInjections.Sign(schedule.Resource);
        var ramps = context.Price(ConstraintKind.RampUp, id) - context.Price(ConstraintKind.RampDown, id);
        var nextRamps = context.Price(ConstraintKind.RampDown, id, later: 1) - context.Price(ConstraintKind.RampUp, id, later: 1);
        IEnumerable<Term> limits =
        [
            .. ReserveTrade(context, schedule, ConstraintKind.Maximum),
            .. ReserveTrade(context, schedule, ConstraintKind.Minimum),
            .. ConstraintAnswers.OnEnergy(context, schedule),
            new Term(-sign * ramps, $"because it is ramping {(ramps < 0 ? "up" : "down")} into this period as fast as it can", id),
            new Term(
                -sign * nextRamps, $"because it must ramp {(nextRamps > 0 ? "up" : "down")} into period {t + 2} as fast as it can", id),
            new Term(
                StoredEnergyCost(context, schedule, t, schedule.Awards[t].EnergyMw < 0), "for what the energy is worth in its store", id),
            new Term(sign * RunLimitAnswers.EnergyValue(context, schedule), "because its energy over the run is limited", id),
        ];
        var mentioned = limits.Mentionable();
        return [Offer(context, schedule, context.Lmp(schedule.Resource.Bus) - mentioned.Sum(term => term.Dollars)), .. mentioned];
    }

    /// <summary>What a MWh discharged takes from the value in a battery, or what one charged adds to it.</summary>
    public static double StoredEnergyCost(ExplanationContext context, ResourceSchedule schedule, int t, bool charging) =>
        schedule.Resource.Storage is { } storage
        ? -context.Price(ConstraintKind.StoredEnergy, schedule.Id, t - context.T)
            * (charging ? storage.ChargeEfficiency[t] : 1 / storage.DischargeEfficiency[t])
        : 0;

    /// <summary>At the end of a step it has two prices, and the one nearer to what it is paid is the one that matters.</summary>
    private static Term Offer(ExplanationContext context, ResourceSchedule schedule, double paid)
    {
        var mw = schedule.Awards[context.T].EnergyMw;
        var curve = new OfferCurve(schedule.Resource, context.T);
        var bounds = schedule.EnergyBounds(context.T);
        if (schedule.Resource.Storage is { } storage && mw < 0)
        {
            return new Term(storage.ChargePrice[context.T], "as it bid for charging", schedule.Id);
        }

        var below = curve.PriceAt(bounds.IsAtLower(mw) ? mw + Tolerance.Mw : mw - Tolerance.Mw);
        var above = bounds.IsAtUpper(mw) ? below : curve.PriceAt(mw + Tolerance.Mw);
        var price = Math.Abs(below - paid) <= Math.Abs(above - paid) ? below : above;
        return new Term(price, schedule.Resource.Kind == ResourceKind.Demand ? "as it bid" : "as it offered", schedule.Id);
    }

    /// <summary>Where energy and reserve compete for the same capacity, the row's price is the reserve profit at stake.</summary>
    private static IEnumerable<Term> ReserveTrade(ExplanationContext context, ResourceSchedule schedule, ConstraintKind kind)
    {
        var t = context.T;
        var raising = kind == ConstraintKind.Maximum;
        var marginal = HeadroomGroup.Of(schedule.Holdings, raising).SelectMany(group => group.Members
            .Where(holding => holding.Awards[t].Mw > Tolerance.Mw)
            .OrderBy(holding => holding.SoldMw(t) <= Tolerance.Mw)
            .ThenBy(holding => AllInOffer.Margin(holding, t))
            .Take(1)
            .Select(holding => (holding, group.Detail)));
        foreach (var (holding, detail) in marginal)
        {
            var price = context.Period.ShadowPrices.Where(row => row.Kind == kind && row.Subject == schedule.Id && row.Detail == detail)
                .Sum(row => row.Price);
            var cause = context.ReservePriceTerms(schedule.Resource.Bus, holding.Product.Id) is [var largest, ..]
                ? $", {largest.Reason}"
                : "";
            var reason = holding.SoldMw(t) > Tolerance.Mw
                ? $"for the {holding.Product.Id} reserve that {(raising ? "another MW would displace" : "another MW lets it hold")}{cause}"
                : $"because it keeps room for the {holding.Product.Id} that it self-provides";
            yield return new Term(-NetInjections.Sign(schedule.Resource) * price, reason, schedule.Id);
        }
    }

    private static string Reason(ExplanationContext context, ResourceSchedule schedule, Term[] terms)
    {
        var t = context.T;
        var resource = schedule.Resource;
        var price = terms.Sum(term => term.Dollars);
        var award = schedule.Awards[t];
        var bounds = schedule.EnergyBounds(t);
        var gain = NetInjections.Sign(resource) * (context.Lmp(resource.Bus) - price);
        var noun = resource.Kind == ResourceKind.Demand ? "bid" : "offer";
        var own = $"its {(terms.Length > 1 ? "all-in " : "")}{noun} of {Words.Dollars(price)}";
        var comparison = $"The LMP is {(context.Lmp(resource.Bus) > price ? "above" : "below")} {own}";
        return gain switch
        {
            _ when Math.Abs(gain) < 2 * Words.HalfACent => $"The LMP equals {own}, so it would gain nothing from more or less.",
            > 0 when bounds.IsAtUpper(award.EnergyMw) => $"{comparison}, so it is at {UpperLimit(schedule, t)}.",
            < 0 when bounds.IsAtLower(award.EnergyMw) => $"{comparison}, so it is at {LowerLimit(schedule, t)}.",
            _ when award.Mode is { } mode =>
                $"{comparison}, but it is held {mode.ToString().ToLowerInvariant()} in this period, within that mode's limits.",
            _ when resource.Storage is not null && award.EnergyMw == 0 =>
                $"{comparison}, and above what charging is worth, so it stays idle.",
            _ => $"{comparison}, so it is at the end of a step: one more MW would not pay.",
        };
    }

    private static string UpperLimit(ResourceSchedule schedule, int t) =>
        schedule.EnergyBounds(t).Upper is var mw && mw < schedule.Resource.MaxMw[t]
        ? $"the {Words.Mw(mw)} that it may have in the period it {(schedule.Starts(t) ? "starts" : "shuts down")}"
        : $"its maximum of {Words.Mw(mw)}";

    private static string LowerLimit(ResourceSchedule schedule, int t) =>
        schedule.EnergyBounds(t).Lower is var mw && mw > schedule.MinimumMw(t)
        ? $"its self-schedule of {Words.Mw(mw)}"
        : schedule.Resource.Storage is null ? $"its minimum of {Words.Mw(mw)}" : $"its most charge of {Words.Mw(-mw)}";
}
