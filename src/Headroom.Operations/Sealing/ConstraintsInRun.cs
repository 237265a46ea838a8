namespace Headroom.Operations;

/// <summary>Staff's own constraints on a run's periods. A term that names something that is not in the run counts as 0.</summary>
internal sealed class ConstraintsInRun(Run run, MarketCase marketCase, List<SealingNote> notes)
{
    private readonly HashSet<(TermKind Kind, string Id)> present =
    [
        .. marketCase.Resources.SelectMany(each => new[] { (TermKind.Energy, each.Id), (TermKind.Reserve, each.Id) }),
        .. marketCase.Regions.Select(each => each.Id).Append(Region.System).Select(id => (TermKind.RegionReserve, id)),
        .. marketCase.Branches.Select(each => (TermKind.Flow, each.Id)),
        .. marketCase.DcLines.SelectMany(each => new[] { (TermKind.DcFlow, each.Id), (TermKind.DcLoss, each.Id) }),
        .. marketCase.Loads.Select(each => (TermKind.Load, each.Id)),
    ];

    /// <summary>A set that the run cannot honour, as under the merit order, is left out whole, and staff are alerted.</summary>
    public MarketCase With(IEnumerable<ConstraintSet> sets)
    {
        var entered = marketCase;
        foreach (var set in sets.Where(set => set.Overlaps(run.Start, run.End())).OrderBy(set => set.Id, StringComparer.Ordinal))
        {
            var timed = new Timed<ConstraintSet>(set, set.Start, set.End, set.PeriodMinutes);
            var periods = new PeriodValues<bool>([.. Enumerable.Range(0, run.Periods).Select(t =>
                (set.Overlaps(run.StartOf(t), run.StartOf(t + 1)), Math.Max(0, timed.PeriodAt(run.StartOf(t)))))]);
            var widened = entered with
            {
                Constraints =
                    [.. entered.Constraints, .. set.Constraints.Select(each => Laid(set, each, periods)).Where(each => Acts(set, each))],
                Variables = [.. entered.Variables, .. set.Variables.Select(each => Laid(set, each, periods))],
            };
            var check = new FieldChecks([], run.Periods);
            ConstraintChecks.Check(check, widened);
            DesignChecks.Check(check, widened);
            if (check.Problems is [var problem, ..])
            {
                notes.Add(new(AlertKinds.OrderWithoutEffect, set.Id, null, $"The constraint set '{set.Id}' is left out. {problem}"));
            }
            else
            {
                entered = widened;
            }
        }

        return entered;
    }

    /// <param name="applies">Whether the set is in force in each period.</param>
    private static Series? Laid(Series? series, PeriodValues<bool> applies, double otherwise) =>
        series is { } own ? applies.Of(inForce => inForce ? own : otherwise) : default(Series?);

    private static ConstraintVariable Laid(ConstraintSet set, ConstraintVariable variable, PeriodValues<bool> applies) => variable with
    {
        Id = set.NameInRun(variable.Id),
        Min = Laid(variable.Min, applies, 0)!.Value,
        Max = Laid(variable.Max, applies, 0),
    };

    private OperatorConstraint Laid(ConstraintSet set, OperatorConstraint constraint, PeriodValues<bool> applies) => new()
    {
        Id = set.NameInRun(constraint.Id),
        Terms = [.. constraint.Terms.Where(IsPresent).Select(term => term with
        {
            Of = term.Kind == TermKind.Variable ? set.NameInRun(term.Of) : term.Of,
            Factor = Laid(term.Factor, applies, 0)!.Value,
        })],
        Min = Laid(constraint.Min, applies, 0),
        Max = Laid(constraint.Max, applies, 0),
        Penalty = Laid(constraint.Penalty, applies, 0),
        PenaltySteps = [.. constraint.PenaltySteps.Select(step =>
            new PenaltyStep { UpToMw = Laid(step.UpToMw, applies, 0)!.Value, Price = Laid(step.Price, applies, 0)!.Value })],
    };

    private bool IsPresent(ConstraintTerm term) => term.Kind == TermKind.Variable
        || (present.Contains((term.Kind, term.Of)) && (term.Product is null || marketCase.Products.Any(each => each.Id == term.Product)));

    private bool Acts(ConstraintSet set, OperatorConstraint constraint)
    {
        if (constraint.Terms.Count == 0)
        {
            notes.Add(new(AlertKinds.OrderWithoutEffect, set.Id, null, $"Nothing that constraint '{constraint.Id}' names is in the run."));
        }

        return constraint.Terms.Count > 0;
    }
}
