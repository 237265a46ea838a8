using Headroom.Settlement;

namespace Headroom.Operations;

/// <summary>What is added to a day's books, given the versions that they already have.</summary>
public static class Postings
{
    /// <summary>A day-ahead run's posting, if it has been made.</summary>
    public static Posting? Find(Run run, IEnumerable<Posting> earlier) => earlier.FirstOrDefault(known => known.Reason == Reason(run));

    public static Posting DayAhead(MarketRegister register, SettledRun settled, IReadOnlyList<Posting> earlier)
    {
        var run = settled.Sealed.Run;
        var rules = register.RulebookOn(run.Day).Settlement;
        var lines = DayAheadSettlement.Lines(settled.Sealed.Case, settled.Result.Result, run.Start, rules);
        return new Posting(run.Day, earlier.Count + 1, Reason(run), lines);
    }

    /// <summary>The difference between the whole day's bill and what stands. Null if there is none.</summary>
    public static Posting? WholeDay(DayInputs inputs, string reason, IReadOnlyList<Posting> earlier) =>
        Posting.Next(inputs.Date, earlier, DailyBill.Lines(inputs.ToRecord()), reason);

    private static string Reason(Run run) => $"Day-ahead run {run.Id}";
}
