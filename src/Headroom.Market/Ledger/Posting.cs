namespace Headroom.Market;

/// <summary>
/// What one settlement of a trading day adds to the ledger, all at once or not at all. Its lines sum to exactly 0, and hold only the
/// difference from the day's earlier versions.
/// </summary>
/// <param name="Version">Counted from 1 within the day.</param>
/// <param name="Reason">Why the day was settled again, in words for the coordinators.</param>
public sealed record Posting(DateOnly Day, int Version, string Reason, IReadOnlyList<LedgerLine> Lines)
{
    /// <summary>The version that takes a day's books from what was posted to what is due, or null when they already agree.</summary>
    public static Posting? Next(DateOnly day, IReadOnlyList<Posting> earlier, IEnumerable<LedgerLine> due, string reason) =>
        Next(day, earlier, due, reason, monthly: false);

    /// <summary>The same for a month's contracts, which are posted on its last day and leave that day's own lines alone.</summary>
    public static Posting? NextMonthly(DateOnly lastDay, IReadOnlyList<Posting> earlier, IEnumerable<LedgerLine> due, string reason) =>
        Next(lastDay, earlier, due, reason, monthly: true);

    /// <summary>One statement for each coordinator that has a line, in order of id.</summary>
    public IReadOnlyList<Statement> Statements() =>
    [
        .. Lines.Where(line => !line.Party.IsAccount)
            .GroupBy(line => line.Party.Id)
            .OrderBy(lines => lines.Key, StringComparer.Ordinal)
            .Select(lines => new Statement(lines.Key, Day, Version, Reason, [.. lines])),
    ];

    private static Posting? Next(DateOnly day, IReadOnlyList<Posting> earlier, IEnumerable<LedgerLine> due, string reason, bool monthly)
    {
        var posted = earlier.SelectMany(posting => posting.Lines)
            .Where(line => line.Stage != SettlementStage.Entry && line.Stage == SettlementStage.Month == monthly);
        var version = earlier.Select(posting => posting.Version).DefaultIfEmpty().Max() + 1;
        return Ledger.Difference(posted, due) is { Count: > 0 } lines ? new Posting(day, version, reason, lines) : null;
    }
}

/// <summary>A coordinator's own part of a <see cref="Posting"/>.</summary>
public sealed record Statement(string Coordinator, DateOnly Day, int Version, string Reason, IReadOnlyList<LedgerLine> Lines)
{
    /// <summary>What this version bills: positive when paid to the coordinator.</summary>
    public decimal Total() => Lines.Sum(line => line.Amount);
}
