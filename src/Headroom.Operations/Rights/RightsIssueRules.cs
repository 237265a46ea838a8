namespace Headroom.Operations;

/// <summary>What an auction or an allotment must respect, and the network that it is tested on.</summary>
internal static class RightsIssueRules
{
    private const int LongestId = 64, MostYears = 10;

    /// <returns>The rules that it is to keep.</returns>
    public static RightsRules Check(MarketRegister market, string id, RightsOffering offering, DateTimeOffset now)
    {
        var rules = Check(market, id, offering.Term, now);
        var dayAheadGate = DayAheadGate(market, offering.Term.FirstDay);
        var check = new FieldChecks([], Periods: 1);
        check.Require(offering.Gate > now, "gate", $"{offering.Gate:u} has passed, so no bid could be sent.");
        check.Require(
            offering.Gate <= dayAheadGate,
            "gate",
            $"{offering.Gate:u} must be no later than {dayAheadGate:u}, the first day's day-ahead gate, or bidders would know its prices.");
        check.Between("limitShare", offering.LimitShare, 0, 1);
        check.ThrowIfAny();
        return rules;
    }

    /// <returns>The rules that it is to keep.</returns>
    public static RightsRules Check(MarketRegister market, string id, RightsTerm term, DateTimeOffset now)
    {
        var check = new FieldChecks([], Periods: 1);
        CheckId(check, "id", id);
        check.Member("term.hours", term.Hours);
        check.Date("term.firstDay", term.FirstDay);
        check.Date("term.lastDay", term.LastDay);
        check.ThrowIfAny();

        var shortest = RightsTerm.MonthFrom(term.FirstDay);
        var longest = term.FirstDay.AddYears(MostYears).AddDays(-1);
        check.Require(
            term.LastDay >= shortest && term.LastDay <= longest,
            "term.lastDay",
            $"{term.LastDay:O} must be from {shortest:O} to {longest:O}: a term is a month or more, and at most {MostYears} years.");
        var gate = DayAheadGate(market, term.FirstDay);
        check.Require(gate > now, "term.firstDay", $"the day-ahead gate for {term.FirstDay:O} passed at {gate:u}. Choose a later day.");
        check.ThrowIfAny();

        market.LatestNetwork();
        return market.RulebookOn(term.FirstDay) is { Rights: { } rules, Rules.Energy: not EnergyMarket.Exchange }
            ? rules
            : throw new RefusalException(
                Refusal.WrongState, $"The rulebook for {term.FirstDay:O} has no rights, or no congestion prices. Amend it first.");
    }

    public static void CheckId(FieldChecks check, string field, string id)
    {
        check.NewId(field, id);
        check.Require(
            id.Length <= LongestId && !id.Contains(RightsIssue.Separator, StringComparison.Ordinal),
            field,
            $"must have at most {LongestId} characters, and no '{RightsIssue.Separator}'.");
    }

    /// <summary>With no bids yet, on the network that is in effect when the term begins.</summary>
    public static RightsCase EmptyCase(MarketRegister market, RightsIssue issue)
    {
        var rulebook = market.RulebookOn(issue.Term.FirstDay);
        var start = rulebook.Day(issue.Term.FirstDay).Start;
        var grid = market.NetworkAt(start)!.Value.ToCase(rulebook, periods: 1) with { Rules = rulebook.Rules };
        return RightsCase.On(grid, issue.LimitShare);
    }

    private static DateTimeOffset DayAheadGate(MarketRegister market, DateOnly day) =>
        market.RulebookOn(day).Runs(day).First(run => run.Timeframe == Timeframe.DayAhead).Gate;
}
