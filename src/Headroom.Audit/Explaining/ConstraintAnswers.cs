using Headroom.Audit.Reserves;
using Headroom.Audit.Resources;
using Headroom.Market;

namespace Headroom.Audit.Explaining;

/// <summary>
/// What the rows that name one resource do to it: the operator's own constraints, its risk, and its reserve tied to output.
/// </summary>
internal static class ConstraintAnswers
{
    /// <summary>What each adds to the LMP at which the resource would be content with its energy.</summary>
    public static IEnumerable<Term> OnEnergy(ExplanationContext context, ResourceSchedule schedule)
    {
        var t = context.T;
        var sign = schedule.Resource.Kind == ResourceKind.Demand ? -1 : 1;
        foreach (var row in context.Period.ShadowPrices)
        {
            if (row.Kind == ConstraintKind.Constraint)
            {
                var factor = Factor(context, row, term => term.Kind == TermKind.Energy && term.Of == schedule.Id);
                yield return new Term(-sign * factor * row.Price, $"because {context.Describe(row)}", row.Subject);
            }
            else if (RiskOf(context, row, schedule.Id) is { } requirement)
            {
                var reason = $"for the {requirement.Product} that must cover its loss ({requirement.Id})";
                yield return new Term(requirement.LargestRisk!.Factor[t] * row.Price, reason, row.Subject);
            }
        }

        yield return new Term(schedule.Awards[t].ContingencyPrice ?? 0, "for the reserve that must make up its own loss", schedule.Id);
        foreach (var holding in schedule.Holdings)
        {
            var worth = holding.Steps(t).Sum(step => step.OutputShare * TiePrice(context, holding, step) ?? 0);
            yield return new Term(sign * worth, $"for the {holding.Product.Id} that each MW of output lets it sell", schedule.Id);
        }
    }

    /// <summary>What each adds to the worth of one more MW of a reserve.</summary>
    public static IEnumerable<Term> OnReserve(ExplanationContext context, ReserveHolding holding)
    {
        var id = holding.Schedule.Id;
        foreach (var row in context.Period.ShadowPrices)
        {
            if (row.Kind == ConstraintKind.Constraint)
            {
                var factor = Factor(
                    context, row, term => term.Kind == TermKind.Reserve && term.Of == id && term.Product == holding.Product.Id);
                yield return new Term(factor * row.Price, $"because {context.Describe(row)}", row.Subject);
            }
            else if (RiskOf(context, row, id) is { } requirement && Coverage.Of(context.Case, requirement).Counts(holding))
            {
                yield return new Term(-row.Price, $"because it would be lost with the unit ({requirement.Id})", row.Subject);
            }
        }
    }

    /// <summary>The shadow price of a step's tie to output; never above 0.</summary>
    public static double TiePrice(ExplanationContext context, ReserveHolding holding, SoldStep step) => step.OutputShare is null ? 0
        : context.Period.ShadowPrices.Where(row => row.Kind == ConstraintKind.OutputShare && row.Subject == holding.Schedule.Id
            && row.Detail == step.Detail(holding.Product.Id)).Sum(row => row.Price);

    public static IEnumerable<ConstraintTerm> TermsOf(ExplanationContext context, ShadowPrice row) =>
        context.Case.Constraints.First(each => each.Id == row.Subject).Terms;

    /// <summary>Staff often name a constraint after a unit, so a participant is told the name only of one that is about its own.</summary>
    public static string Describe(ExplanationContext context, ShadowPrice row)
    {
        var named = TermsOf(context, row).Where(term => term.Kind is TermKind.Energy or TermKind.Reserve or TermKind.InitialEnergy);
        var name = named.All(term => context.MaySee(term.Of)) ? $"constraint {row.Subject}" : "one of the operator's constraints";
        var side = row.Price > 0 ? "minimum" : "maximum";
        var breach = context.ViolationMw(row.Kind, row.Subject);
        return breach > 0 ? $"{name} is {Words.Mw(breach)} beyond its {side}" : $"{name} is at its {side}";
    }

    private static double Factor(ExplanationContext context, ShadowPrice row, Func<ConstraintTerm, bool> counts) =>
        TermsOf(context, row).Where(counts).Sum(term => term.Factor[context.T]);

    /// <summary>The requirement, if the row is that of a risk that the resource is part of.</summary>
    private static Requirement? RiskOf(ExplanationContext context, ShadowPrice row, string id) =>
        row is { Kind: ConstraintKind.Requirement, Detail: { } name }
        && context.Case.Requirements.First(each => each.Id == row.Subject) is var requirement
        && (name == id || requirement.LargestRisk!.Groups.GetValueOrDefault(name)?.Contains(id) == true) ? requirement : null;
}
