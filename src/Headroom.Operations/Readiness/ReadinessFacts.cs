namespace Headroom.Operations;

/// <summary>What the readiness check reads. It judges the day whose day-ahead gate comes next.</summary>
public sealed record ReadinessFacts(MarketState State, DateTimeOffset Now)
{
    public DateOnly Day { get; } = Timetable.FirstDay(State.Register.RulebookOn(State.Register.DayOf(Now)), Now);

    /// <summary>With resources and loads as they stand on <see cref="Day"/>.</summary>
    public MarketRegister Register => State.Register.On(Day);

    public Rulebook Rulebook => State.Register.RulebookOn(Day);

    public CreditAccounts Accounts { get; init; } = CreditAccounts.None;

    public RightsRegister Rights { get; init; } = new();
}
