namespace Headroom.Operations;

/// <summary>Staff tell a unit what voltage to hold, or how many Mvar to give. Where two overlap, the later one holds.</summary>
public sealed record VoltageInstruction
{
    private const int LongestDays = 92;

    public required string Id { get; init; }

    public required string Resource { get; init; }

    /// <summary>Null is at once.</summary>
    public DateTimeOffset? Start { get; init; }

    public required DateTimeOffset End { get; init; }

    /// <inheritdoc cref="VoltageDuty.VoltagePu"/>
    public double? VoltagePu { get; init; }

    /// <inheritdoc cref="VoltageDuty.Mvar"/>
    public double? Mvar { get; init; }

    /// <inheritdoc cref="VoltageDuty.MaxMw"/>
    public double? MaxMw { get; init; }

    /// <summary>Why, for the record.</summary>
    public required string Reason { get; init; }

    /// <summary>Fixes its terms, so that no later offer or registration changes what it costs. Sent again, it is as it was.</summary>
    /// <param name="issued">Every instruction so far.</param>
    /// <exception cref="InputException">With every problem found.</exception>
    public IssuedInstruction Issue(
        MarketRegister register, IReadOnlyList<IssuedInstruction> issued, IEnumerable<ReactiveOffer> offers,
        IEnumerable<Contract> contracts, DateTimeOffset now)
    {
        if (issued.FirstOrDefault(known => known.Instruction.Id == Id) is { } same)
        {
            return same.Instruction == this
                ? same
                : throw new RefusalException(Refusal.Conflict, $"'{Id}' is the id of another voltage instruction. Choose a new one.");
        }

        var start = Start ?? now;
        var check = new FieldChecks([], Periods: 1);
        check.NewId("id", Id);
        check.Span(start, End);
        check.Require(start >= now, "start", $"{start:u} has passed, so it could not be followed. Leave it out to start at once.");
        check.Require((End - start).TotalDays <= LongestDays, "end", $"is more than {LongestDays} days after the start.");
        check.ThrowIfAny();

        var day = register.DayOf(start);
        ReactiveTerms.RulesOn(register, day);
        var terms = ReactiveTerms.On(register, day, offers, contracts).FirstOrDefault(unit => unit.Resource == Resource)
            ?? throw new InputException("resource", $"no physical resource '{Resource}' is registered on {day:O}.");
        CheckFigures(check, terms, register.Resources.First(unit => unit.Id == Resource));
        return new IssuedInstruction(this, issued.Select(one => one.Sequence).DefaultIfEmpty().Max() + 1, start, End, terms);
    }

    private void CheckFigures(FieldChecks check, ReactiveTerms terms, Registration unit)
    {
        check.Require((VoltagePu is null) != (Mvar is null), "mvar", "give either voltagePu or mvar.");
        check.Between("voltagePu", VoltagePu, 0.5, 1.5);
        check.SignedMw("mvar", Mvar);
        if (Mvar is { } mvar && Math.Abs(mvar) > terms.Band.Towards(mvar) + terms.Offered.Towards(mvar) + FieldChecks.Rounding(mvar))
        {
            check.Refuse(
                "mvar", $"{mvar} is beyond the {terms.Band.Towards(mvar)} Mvar that '{Resource}' owes "
                + $"and the {terms.Offered.Towards(mvar)} more that it offers.");
        }

        check.Require(MaxMw is null || unit.Kind == ResourceKind.Generator, "maxMw", "applies only to a generator.");
        check.Require(
            MaxMw is null || (MaxMw > 0 && MaxMw <= unit.CapacityMw), "maxMw", $"{MaxMw} must be above 0 and at most {unit.CapacityMw}.");
        check.ThrowIfAny();
    }
}
