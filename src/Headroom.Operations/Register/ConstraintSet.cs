namespace Headroom.Operations;

/// <summary>
/// The operator's own constraints, with the variables that they share. In a run each is named <c>SET/ID</c>, so sets cannot interfere.
/// </summary>
public sealed record ConstraintSet : StaffOrder
{
    /// <summary>The length of the periods that its lists are given for.</summary>
    public double PeriodMinutes { get; init; } = 60;

    public required IReadOnlyList<OperatorConstraint> Constraints { get; init; }

    public IReadOnlyList<ConstraintVariable> Variables { get; init; } = [];

    internal string NameInRun(string id) => $"{Id}/{id}";

    private protected override void Check(FieldChecks check, MarketRegister register)
    {
        TimeChecks.Periods(Start, 1, PeriodMinutes);
        var periods = (int)Math.Min(int.MaxValue, Math.Ceiling((End - Start).TotalMinutes / PeriodMinutes));
        var entered = register.Outline(periods) with { Constraints = Constraints, Variables = Variables };
        ConstraintChecks.Check(check with { Periods = periods }, entered);
        DesignChecks.Check(check, entered);
        check.Require(Constraints.Count > 0, "constraints", "needs at least one constraint.");
        check.Require(!Id.Contains('/', StringComparison.Ordinal), "id", "must not hold '/', which parts it from a constraint's own id.");
        foreach (var id in Constraints.Select(constraint => constraint.Id).Concat(Variables.Select(variable => variable.Id)))
        {
            check.Id("constraints", NameInRun(id));
        }
    }
}
