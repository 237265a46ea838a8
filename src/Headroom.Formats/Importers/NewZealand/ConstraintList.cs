using Headroom.Market;

namespace Headroom.Formats;

/// <summary>Collects one interval's constraints and variables.</summary>
internal sealed class ConstraintList
{
    private readonly Dictionary<string, int> uses = [];

    public List<OperatorConstraint> Constraints { get; } = [];

    public List<ConstraintVariable> Variables { get; } = [];

    /// <summary>From 0 up.</summary>
    public TermSum Variable(string id, double? most = null) => Add(new() { Id = id, Max = most is { } mw ? mw : default(Series?) });

    public TermSum Binary(string id) => Add(new() { Id = id, Binary = true });

    public void AtMost(string id, TermSum left, TermSum right) => Between(id, left - right, null, 0, SpdPenalties.Definition);

    public void Equal(string id, TermSum left, TermSum right) => Between(id, left - right, 0, 0, SpdPenalties.Definition);

    /// <summary>One that has no bound, or nothing to act on, is left out.</summary>
    public void Between(string id, TermSum sum, double? least, double? most, double penalty, IReadOnlyList<PenaltyStep>? steps = null)
    {
        ConstraintTerm[] terms =
        [
            .. sum.Terms.GroupBy(term => (term.Kind, term.Of, term.Product))
                .Select(same => same.First() with { Factor = same.Sum(term => term.Factor[0]) })
                .Where(term => term.Factor[0] != 0),
        ];
        if (terms is [] || (least ?? most) is null)
        {
            return;
        }

        Series? Bound(double? bound) => bound is { } mw ? Math.Clamp(mw - sum.Constant, -CaseLimits.Mw, CaseLimits.Mw) : default(Series?);
        uses[id] = uses.GetValueOrDefault(id) + 1;
        Constraints.Add(new OperatorConstraint
        {
            Id = uses[id] == 1 ? id : $"{id} ({uses[id]})",
            Terms = terms,
            Min = Bound(least),
            Max = Bound(most),
            Penalty = penalty,
            PenaltySteps = steps ?? [],
        });
    }

    private TermSum Add(ConstraintVariable variable)
    {
        Variables.Add(variable);
        return TermSum.Of(TermKind.Variable, variable.Id);
    }
}
