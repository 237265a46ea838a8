using Headroom.Audit.Bills;
using Headroom.Market;
using Headroom.Settlement;

namespace Headroom.Audit;

/// <summary>
/// Checks a bill line by line against the record that it follows from, with none of the code that made it. It takes the runs' awards
/// and prices as given: <see cref="ResultAudit"/> checks those.
/// </summary>
public static class BillAudit
{
    /// <summary>Everything wrong with the bill of a whole trading day.</summary>
    /// <param name="lines">All that stand for the day, in any order. Those of a month's contracts are passed over.</param>
    public static IReadOnlyList<Finding> Check(DayRecord day, IEnumerable<LedgerLine> lines) => Check(day, lines, DueBill.OfDay);

    /// <summary>Everything wrong with the posting of one day-ahead run, which is settled by itself on scheduled demand.</summary>
    /// <param name="start">When its first period starts.</param>
    /// <param name="rules">Null takes those that the case records, or else the defaults.</param>
    public static IReadOnlyList<Finding> CheckDayAhead(
        MarketCase marketCase, MarketResult result, DateTimeOffset start, IEnumerable<LedgerLine> lines, SettlementRules? rules = null) =>
        Check(DueBill.DayOf(marketCase, result, start, rules), lines, run => DueBill.OfRun(run).Due);

    /// <summary>Everything wrong with the lines that share a default or an adjustment among coordinators.</summary>
    /// <param name="charges">Of each coordinator that takes a share, over the days that count.</param>
    public static IReadOnlyList<Finding> CheckShares(
        decimal cost, IReadOnlyDictionary<string, IReadOnlyList<ChargeTotal>> charges, IReadOnlyList<LedgerLine> lines)
    {
        var findings = new Findings();
        SharedCost.Check(cost, charges, lines, findings);
        return findings.ToList();
    }

    /// <summary>Everything wrong with the lines that close a month: auction charges, the return to demand and the operator's fee.</summary>
    public static IReadOnlyList<Finding> CheckMonth(MonthRecord month, IEnumerable<LedgerLine> lines)
    {
        var findings = new Findings();
        MonthLines.Check(month, [.. lines], findings);
        return findings.ToList();
    }

    private static IReadOnlyList<Finding> Check(DayRecord day, IEnumerable<LedgerLine> lines, Func<DayRecord, DueLines> workOut)
    {
        var findings = new Findings();
        if (DayShape.Holds(day, findings))
        {
            var ofTheDay = lines.Where(line => line.Stage is not (SettlementStage.Month or SettlementStage.Entry));
            LedgerComparison.Check(ofTheDay, workOut(day), new TimeRange(day.Start, day.End), findings);
        }

        return findings.ToList();
    }
}
