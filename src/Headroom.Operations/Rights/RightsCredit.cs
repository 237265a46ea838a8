namespace Headroom.Operations;

/// <summary>
/// What a coordinator could lose on its rights and its bids for them: on each MW and hour, the price without its sign and the rulebook's
/// reference price. One who pays for a right may get nothing back, and one who is paid to take it may owe more than that.
/// </summary>
public static class RightsCredit
{
    public static Pledge OfBids(MarketRegister market, RightsIssue auction, IEnumerable<RightBid> bids) =>
        Of(market, auction, bids.Select(bid => (bid.Mw, bid.Price, IsSale: bid.Sells is not null)));

    /// <param name="own">What the issue gave the coordinator, if anything.</param>
    public static Pledge OfRights(MarketRegister market, RightsIssue issue, IEnumerable<IssuedRight> own) =>
        Of(market, issue, own.Select(right => (right.Mw, right.Price, IsSale: right.Sells is not null)));

    /// <summary>The greater of two pledges for the same issue.</summary>
    public static Pledge Greater(Pledge one, Pledge other) => one.Dollars.Values.Sum() >= other.Dollars.Values.Sum() ? one : other;

    /// <summary>Whether its bids are left out at the gate. They passed when they were sent, but its limit may have fallen since.</summary>
    public static bool Bars(CreditReport credit) => credit.Account.Suspended || credit.Exposure > credit.Account.Limit;

    /// <summary>A month counts whole until it has closed, since only then is the price of its rights billed.</summary>
    private static Pledge Of(MarketRegister market, RightsIssue issue, IEnumerable<(double Mw, double Price, bool IsSale)> positions)
    {
        var rulebook = market.RulebookOn(issue.Term.FirstDay);
        var reference = (CreditCalendar.RulesOf(market, issue.Term.FirstDay) ?? new CreditRules()).RightPrice;
        var perHour = positions.Sum(each => each.Mw * (each.IsSale ? Math.Max(0, -each.Price) : Math.Abs(each.Price) + reference));
        var months = issue.InForce().Days().Where(_ => perHour > 0).GroupBy(InvoicedMonth.Of);
        return new Pledge($"rights{RightsIssue.Separator}{issue.Id}", months.ToDictionary(
            month => month.Key.AddMonths(1).AddDays(rulebook.Settlement.InvoiceDays),
            month => Money.Cents((decimal)(perHour * month.Sum(day => issue.HoursOn(rulebook, day))))));
    }
}
