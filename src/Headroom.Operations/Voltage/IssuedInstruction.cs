namespace Headroom.Operations;

/// <summary>A voltage instruction with the terms on which it was given.</summary>
/// <param name="Sequence">Puts instructions in order of issue.</param>
/// <param name="End">Earlier than the instruction's if staff have ended it, and its start if they have struck it out.</param>
public sealed record IssuedInstruction(
    VoltageInstruction Instruction, long Sequence, DateTimeOffset Start, DateTimeOffset End, ReactiveTerms Terms)
{
    /// <summary>Those that bind some of a day, in order of issue.</summary>
    /// <param name="coordinator">Only those of the units that it has on that day. Null is all.</param>
    public static IReadOnlyList<IssuedInstruction> On(
        MarketRegister register, DateOnly date, IEnumerable<IssuedInstruction> issued, string? coordinator = null)
    {
        var day = register.Rulebooks[0].Day(date);
        var units = register.On(date).Resources.Where(unit => unit.Coordinator == (coordinator ?? unit.Coordinator))
            .Select(unit => unit.Id).ToHashSet();
        return
        [
            .. issued.Where(one => one.Start < one.End && one.Start < day.End && day.Start < one.End && units.Contains(one.Terms.Resource))
                .OrderBy(one => one.Sequence),
        ];
    }

    /// <param name="strikeOut">It was a mistake, so even the time that has passed is neither paid nor charged.</param>
    public IssuedInstruction Ended(DateTimeOffset now, bool strikeOut) =>
        this with { End = strikeOut || now < Start ? Start : now < End ? now : End };

    /// <summary>The id of <see cref="Derate"/>.</summary>
    public string OrderId() => $"voltage-{StoredJson.Digest(Instruction.Id)}";

    /// <summary>What keeps the runs that have not closed within its limit on real power, if it has one.</summary>
    public UnitOutage? Derate(DateTimeOffset now) => Instruction.MaxMw is not { } maxMw || End <= Start || End <= now ? null : new()
    {
        Id = OrderId(),
        Resource = Terms.Resource,
        Start = Start,
        End = End,
        MaxMw = maxMw,
        Reason = $"Voltage instruction '{Instruction.Id}'",
    };

    /// <summary>The days whose bills it has borne on so far.</summary>
    public IEnumerable<DateOnly> DaysToBill(MarketRegister register, DateTimeOffset now) =>
        register.DaysOf(Start, Instruction.End < now ? Instruction.End : now);

    public string NoticeKey() => $"voltage/{Sequence}/{End:O}";

    public Notice ToNotice() => new(
        End == Start ? $"{Title()} is withdrawn." : End < Instruction.End ? $"{Title()} ends at {End:u}." : Describe());

    public string Describe()
    {
        FormattableString what = Instruction.Mvar is { } mvar
            ? (FormattableString)$"{(mvar < 0 ? "absorb" : "supply")} {Math.Abs(mvar)} Mvar"
            : $"hold {Instruction.VoltagePu} per unit, within {Terms.Band.SupplyMvar} Mvar supplied and {Terms.Band.AbsorbMvar} absorbed";
        var limit = Instruction.MaxMw is { } maxMw ? FormattableString.Invariant($", at no more than {maxMw} MW") : "";
        return $"{Title()}: {FormattableString.Invariant(what)}{limit}, from {Start:u} to {End:u}.";
    }

    private string Title() => $"Voltage instruction '{Instruction.Id}' for '{Terms.Resource}'";
}
