using Headroom.Audit;
using Headroom.Settlement;

namespace Headroom.Operations;

/// <summary>The lines by which a month's close leaves the operator its fee and nothing else. docs/month-end.md states the rules.</summary>
public static class MonthClose
{
    /// <summary>
    /// Whether a month has them: its rulebook sets a fee, or the term of some issue of rights has begun by its end. Rights that are ended
    /// later still count, or demand would have to pay back what it had been returned.
    /// </summary>
    /// <param name="month">Its first day.</param>
    public static bool Applies(MarketRegister market, RightsRegister rights, DateOnly month) =>
        market.RulebookOn(month).Settlement.FeePerMwh is not null
        || rights.Issues.Any(issue => issue.State == RightsState.Issued && InvoicedMonth.Of(issue.Term.FirstDay) <= month);

    /// <summary>The first day of each month from that of one day, as far as they have ended by another.</summary>
    public static IEnumerable<DateOnly> Months(DateOnly? from, DateOnly through)
    {
        for (var month = from is { } day ? InvoicedMonth.Of(day) : through.AddDays(1); month.AddMonths(1) <= through.AddDays(1);)
        {
            yield return month;
            month = month.AddMonths(1);
        }
    }

    public static string Reason(DateOnly month) => $"The close of {month:yyyy-MM}";

    /// <param name="month">Its first day.</param>
    /// <param name="balances">Account → what the month's days have left in it.</param>
    /// <param name="contracts">The month's other lines, which may leave something in an account too.</param>
    /// <returns>Those lines and the ones that close the month, or else why they are held.</returns>
    public static (IReadOnlyList<LedgerLine> Lines, Alert? Held) Lines(
        MarketRegister market,
        DateOnly month,
        RightsHoldings holdings,
        IReadOnlyDictionary<string, decimal> balances,
        IReadOnlyDictionary<string, double> demandMwh,
        IReadOnlyList<LedgerLine> contracts)
    {
        var rulebook = market.RulebookOn(month);
        var record = new MonthRecord
        {
            Start = rulebook.Day(month).Start,
            End = rulebook.Day(month.AddMonths(1)).Start,
            DemandMwh = demandMwh,
            Balances = balances.Concat(Ledger.ByAccount(contracts)).GroupBy(account => account.Key)
                .ToDictionary(same => same.Key, same => same.Sum(account => account.Value)),
            Purchases = holdings.Purchases(rulebook, month),
            FeePerMwh = rulebook.Settlement.FeePerMwh ?? 0,
        };
        var lines = MonthEnd.Lines(record);
        return BillAudit.CheckMonth(record, lines) is [var finding, ..]
            ? ([], new Alert(AlertKinds.BillHeld, $"{month:yyyy-MM}", $"{Reason(month)} failed the audit, and is held. {finding}"))
            : ([.. contracts, .. lines], null);
    }
}
