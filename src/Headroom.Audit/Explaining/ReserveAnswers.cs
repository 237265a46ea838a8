using Headroom.Audit.Reserves;
using Headroom.Market;

namespace Headroom.Audit.Explaining;

/// <summary>Why reserves are priced as they are at a bus, and why a resource sold what it did.</summary>
internal static class ReserveAnswers
{
    public static IEnumerable<Answer> PricesAt(ExplanationContext context, string bus) => context.Case.Products.Select(product =>
    {
        Term[] delivered = [.. OutageAnswers.OnReserve(context, bus, product.Id)];
        Term[] terms = [.. context.ReservePriceTerms(bus, product.Id), .. delivered];
        var text = terms.Length == 0 ? "No requirement that it counts in there is binding."
            : delivered.Length > 0 ? "It earns the price of each requirement that it counts in, and of each loss that it can make up."
            : "It earns the price of each requirement that it counts in.";
        return new Answer($"Why is {product.Id} at {bus} priced at {Words.Dollars(terms.Sum(term => term.Dollars))}?", text, terms);
    });

    public static Answer For(ExplanationContext context, ReserveHolding holding) =>
        For(context, holding, Costs(context, holding).Concat(ConstraintAnswers.OnReserve(context, holding)));

    /// <param name="ownCosts">What holding one more MW takes from the resource besides its offer, as negative figures.</param>
    /// <param name="verdict">Takes the place of the reason that its margin gives, under a design in which margins do not decide.</param>
    public static Answer For(ExplanationContext context, ReserveHolding holding, IEnumerable<Term> ownCosts, string? verdict = null)
    {
        var t = context.T;
        var product = holding.Product.Id;
        var award = holding.Awards[context.T];
        var sold = holding.SoldMw(t) > Tolerance.Mw ? $"{Words.Mw(holding.SoldMw(t))} of" : "no";
        var steps = holding.Steps(t);
        var step = steps.LastOrDefault(each => each.SoldMw > Tolerance.Mw, steps[0]);
        var among = steps.Length == 1 ? "" : step.SoldMw > Tolerance.Mw ? " at most" : " or more";
        var question = $"Why did {holding.Schedule.Id} sell {sold} {product} at {Words.Dollars(award.Price)} "
            + $"when it asked {Words.Dollars(step.Price)}{among}?";
        if (!holding.CanBeHeld(t) || holding.Offer.ForSaleMw(t) == 0)
        {
            var reason = holding.Offer.ForSaleMw(t) == 0 ? "It offered none for sale in this period."
                : holding.CanBeOffline ? "It has not been offline for its minimum down time, so it could not start."
                : $"It is offline, and cannot deliver {product} from there.";
            return new Answer(question, reason + SelfProvision(context, holding), []);
        }

        var tie = new Term(ConstraintAnswers.TiePrice(context, holding, step), "for the output that it is tied to", holding.Schedule.Id);
        var costs = ownCosts.Append(tie).Mentionable();
        Term[] terms =
        [
            new(award.Price, $"for {product} at {holding.Schedule.Resource.Bus}"),
            new(-step.Price, "that it asked"),
            .. costs,
        ];
        var isDesignated = context.Case.Rules.DesignateAllReserve && step.Price == 0 && award.Price == 0 && costs.Length == 0;
        verdict ??= isDesignated
            ? "This market designates all the free reserve that a resource can hold, whether it is needed or not."
            : Reason(holding, t, terms.Sum(term => term.Dollars), costs);
        return new Answer(question, verdict + SelfProvision(context, holding), terms);
    }

    private static string Reason(ReserveHolding holding, int t, double margin, Term[] costs)
    {
        var sold = holding.SoldMw(t);
        var offered = holding.Offer.ForSaleMw(t);
        var lead = costs.Length == 0
            ? ""
            : $"Each MW also costs it {Words.List(costs.Select(cost => $"{Words.Dollars(-cost.Dollars)} {cost.Reason}"))}. ";
        return lead + margin switch
        {
            > 2 * Words.HalfACent when sold < offered - Tolerance.Mw && holding.Offer.Steps.Count > 0 =>
                $"It gains {Words.Dollars(margin)} on each MW of that step, so it sold all of it. Its further steps would not pay.",
            > 2 * Words.HalfACent => $"It gains {Words.Dollars(margin)} on each MW, so it sold all {Words.Mw(offered)} that it offered.",
            < -2 * Words.HalfACent => $"It would lose {Words.Dollars(-margin)} on each MW.",
            _ when costs.Length > 0 => "That leaves it nothing to gain from selling more.",
            _ when sold >= offered - Tolerance.Mw => "The price is what it asked, and all that it offered was taken.",
            _ => "The price is what it asked, so it gains nothing from selling more. What is needed is shared among equal offers.",
        };
    }

    private static IEnumerable<Term> Costs(ExplanationContext context, ReserveHolding holding)
    {
        var resource = holding.Schedule.Resource;
        var t = context.T;
        var holdings = holding.Schedule.Holdings;
        var groups = (holding.Schedule.Online(t) ? ResponseGroup.Online(holdings) : ResponseGroup.Offline(holdings))
            .Where(group => group.Members.Contains(holding));
        foreach (var row in context.Period.ShadowPrices)
        {
            if (row.Kind is ConstraintKind.IntertieImport or ConstraintKind.IntertieReserve)
            {
                if (holding.IsImportedOver(context.Case.Branches.First(branch => branch.Id == row.Subject).Intertie!))
                {
                    yield return new Term(row.Price, $"because {context.Describe(row)}", row.Subject);
                }
            }
            else if (row.Subject == resource.Id && OwnCost(context, holding, row, groups) is var (dollars, reason))
            {
                yield return new Term(dollars, reason, resource.Id);
            }
        }
    }

    private static (double Dollars, string Reason)? OwnCost(
        ExplanationContext context, ReserveHolding holding, ShadowPrice row, IEnumerable<ResponseGroup> groups)
    {
        var resource = holding.Schedule.Resource;
        var t = context.T;
        var storeHours = resource.Storage?.ReserveMinutes / context.Case.PeriodMinutes ?? 0;
        var headroom = holding.Product.SharesHeadroom ? null : holding.Product.Id;
        return (row.Kind, holding.Raises) switch
        {
            (ConstraintKind.Maximum or ConstraintKind.Minimum, _) when row.Detail != headroom => null,
            (ConstraintKind.Maximum, true) => (row.Price, "in profit that the same capacity earns otherwise"),
            (ConstraintKind.Minimum, false) => (-row.Price, "for the energy that it needs above its minimum to have room"),
            (ConstraintKind.RampUp, true) when resource.ReservesUseRamp => (row.Price, "because its ramp into this period is used up"),
            (ConstraintKind.StoredReserveUp, true) =>
                (-row.Price * storeHours / resource.Storage!.DischargeEfficiency[t], "for the stored energy that must back it"),
            (ConstraintKind.StoredReserveDown, false) =>
                (row.Price * storeHours * resource.Storage!.ChargeEfficiency[t], "for the room in its store that must back it"),
            _ => groups.FirstOrDefault(group => group.Kind == row.Kind && group.Detail == row.Detail) is { } full
                ? (row.Price, $"because it can deliver only {Words.Mw(full.LimitMw(t))} in {Words.Figure(full.Minutes)} minutes")
                : null,
        };
    }

    private static string SelfProvision(ExplanationContext context, ReserveHolding holding)
    {
        var cuts = context.Result.SelfProvisionCuts
            .Where(cut => (cut.Resource, cut.Product, cut.Period) == (holding.Schedule.Id, holding.Product.Id, context.T + 1))
            .Select(cut => $" {Words.Mw(cut.Mw)} of its self-provision was cut: {cut.Reason.TrimEnd('.')}.");
        var held = holding.Awards[context.T].SelfProvidedMw;
        return (held > 0 ? $" It self-provides {Words.Mw(held)}, unpaid." : "") + string.Concat(cuts);
    }
}
