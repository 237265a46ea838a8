using Headroom.Audit;
using Headroom.Settlement;

namespace Headroom.Operations;

/// <summary>What a settlement came to: a posting, or nothing to post, or the reason for which it is held.</summary>
public sealed record BillOutcome(Posting? Posting, string? HeldFor = null)
{
    public static Alert HeldAlert(DateOnly day, string cause) => new(
        AlertKinds.BillHeld,
        $"{day:O}",
        $"The bill for {day:O} is held, and other days go on. {cause} Mend or exclude what is at fault, and bill the day again.");
}

/// <summary>What is added to a day's books, given the versions that they already have. Nothing is, unless it passes the audit.</summary>
public static class Postings
{
    private const int MostFindings = 5;
    private const string DayAheadReason = "Day-ahead run ";

    /// <summary>A day-ahead run's posting, if it has been made.</summary>
    public static Posting? Find(Run run, IEnumerable<Posting> earlier) => earlier.FirstOrDefault(known => known.Reason == Reason(run));

    /// <summary>Whether it comes from an entry in an account, and so does not follow from the day's record.</summary>
    public static bool IsEntry(Posting posting) => posting.Lines is [{ Stage: SettlementStage.Entry }, ..];

    public static bool IsDayAhead(Posting posting) => posting.Reason.StartsWith(DayAheadReason, StringComparison.Ordinal);

    public static BillOutcome DayAhead(MarketRegister register, SettledRun settled, IReadOnlyList<Posting> earlier) => Held(() =>
    {
        var run = settled.Sealed.Run;
        var rules = register.RulebookOn(run.Day).Settlement;
        var lines = DayAheadSettlement.Lines(settled.Sealed.Case, settled.Result.Result, run.Start, rules);
        return Failure(BillAudit.CheckDayAhead(settled.Sealed.Case, settled.Result.Result, run.Start, lines, rules))
            ?? new BillOutcome(new Posting(run.Day, earlier.Count + 1, Reason(run), [.. lines.Select(Storable)]));
    });

    /// <summary>The difference between the whole day's bill and what stands.</summary>
    public static BillOutcome WholeDay(DayInputs inputs, DueBill bill, IReadOnlyList<Posting> earlier) => Held(() =>
    {
        var record = inputs.ToRecord();
        var lines = DailyBill.Lines(record);
        return (bill.DespiteAudit ? null : Failure(BillAudit.Check(record, lines)))
            ?? new BillOutcome(Posting.Next(inputs.Date, earlier, lines.Select(Storable), bill.Reason));
    });

    private static string Reason(Run run) => DayAheadReason + run.Id;

    private static BillOutcome? Failure(IReadOnlyList<Finding> findings) => findings.Count == 0
        ? null
        : new BillOutcome(null, $"It failed the audit, with {findings.Count} findings: {string.Join(' ', findings.Take(MostFindings))}");

    /// <summary>Settlement is a pure function, so what fails once would fail however often it were tried.</summary>
    private static BillOutcome Held(Func<BillOutcome> settle)
    {
        try
        {
            return settle();
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            return new BillOutcome(null, $"It could not be worked out: {error.Message}");
        }
    }

    /// <summary>0.1.0 took ids with a NUL, which PostgreSQL cannot store. The ledger shows its symbol.</summary>
    private static LedgerLine Storable(LedgerLine line) =>
        line.Subject.Contains('\0', StringComparison.Ordinal) || line.Product.Contains('\0', StringComparison.Ordinal)
            ? line with { Subject = line.Subject.Replace('\0', '␀'), Product = line.Product.Replace('\0', '␀') }
            : line;
}
