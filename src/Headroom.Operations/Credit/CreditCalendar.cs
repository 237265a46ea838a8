namespace Headroom.Operations;

/// <summary>What credit reads of a market at one moment: its reference prices, and which days and runs are still to be settled.</summary>
public sealed class CreditCalendar
{
    private readonly HashSet<DateOnly> awaited;

    public CreditCalendar(MarketState market, DateTimeOffset now)
    {
        Register = market.Register;
        Now = now;
        Today = Register.DayOf(now);
        Rules = RulesOf(Register, Today) ?? new CreditRules();
        LiveRuns = [.. market.Calendar.Live.Select(live => live.Run)];
        awaited = [.. market.Calendar.Bills.Select(bill => bill.Day), .. LiveRuns.Select(LastDayOf)];
    }

    public MarketRegister Register { get; }

    public DateTimeOffset Now { get; }

    public DateOnly Today { get; }

    public CreditRules Rules { get; }

    public IReadOnlyList<Run> LiveRuns { get; }

    public DateOnly FirstUnbilledDay => awaited.Append(Today).Min();

    /// <summary>Those of a day or, if it has none, of an amendment that is to bring them in.</summary>
    public static CreditRules? RulesOf(MarketRegister register, DateOnly day) =>
        register.RulebookOn(day).Credit ?? register.Rulebooks[^1].Credit;

    /// <summary>Whether a day has yet to end, or to be billed with its meters.</summary>
    public bool IsUnbilled(DateOnly day) => day >= Today || awaited.Contains(day);

    internal DateOnly LastDayOf(Run run) => Register.DayOf(run.BindingEnd().AddTicks(-1));

    internal decimal PriceOf(Risk risk) => (decimal)(risk switch
    {
        Risk.Supply => Rules.SupplyPrice,
        Risk.Demand => Rules.DemandPrice,
        Risk.Obligation => Rules.ObligationPrice,
        _ => Rules.VirtualPrice,
    });
}
